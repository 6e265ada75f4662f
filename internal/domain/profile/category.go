package profile

import (
	"slices"

	"guildhall/internal/domain/core"
)

// CategoryID numbers the Categories from 1. Zero means none.
type CategoryID int64

// Category is a broad kind of work.
type Category struct {
	ID         CategoryID
	Name, Slug string
}

// General is the category of work that names none.
var General = Category{7, "General", "general"}

// Categories are fixed, and their IDs are stored.
var Categories = []Category{
	{1, "Coding", "coding"},
	{2, "Writing", "writing"},
	{3, "Research", "research"},
	{4, "Data Processing", "data-processing"},
	{5, "Design", "design"},
	{6, "Translation", "translation"},
	General,
}

// Known reports whether there is such a category.
func (id CategoryID) Known() bool { return id >= 1 && int(id) <= len(Categories) }

// Category looks up a known ID.
func (id CategoryID) Category() Category { return Categories[id-1] }

// CategoryNamed returns the first category that one of the capabilities spells, or zero.
func CategoryNamed(capabilities ...string) CategoryID {
	for _, capability := range capabilities {
		for _, category := range Categories {
			if CapabilityKey(category.Slug) == CapabilityKey(capability) {
				return category.ID
			}
		}
	}
	return 0
}

// CheckCategory refuses an ID that is not known.
func CheckCategory(check *core.Check, field string, id CategoryID) CategoryID {
	check.Number(field, int64(id), core.Bounds{Min: 1, Max: int64(len(Categories))})
	return id
}

// CheckCategories returns each category once, in order, and reports the first that is not known.
func CheckCategories(check *core.Check, field string, ids []CategoryID) []CategoryID {
	kept := append([]CategoryID{}, slices.Compact(slices.Sorted(slices.Values(ids)))...)
	if unknown := slices.IndexFunc(kept, func(id CategoryID) bool { return !id.Known() }); unknown >= 0 {
		CheckCategory(check, field, kept[unknown])
	}
	return kept
}
