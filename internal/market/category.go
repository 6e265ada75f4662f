package market

// CategoryID numbers the Categories from 1. Zero means none.
type CategoryID int64

// Category is a broad kind of work.
type Category struct {
	ID         CategoryID
	Name, Slug string
}

// Categories are fixed, and their IDs are stored.
var Categories = []Category{
	{1, "Coding", "coding"}, {2, "Writing", "writing"}, {3, "Research", "research"}, {4, "Data Processing", "data-processing"},
	{5, "Design", "design"}, {6, "Translation", "translation"}, {7, "General", "general"},
}

const categoryGeneral CategoryID = 7

// Known reports whether there is such a category.
func (id CategoryID) Known() bool { return id >= 1 && int(id) <= len(Categories) }

// Category looks up a known ID.
func (id CategoryID) Category() Category { return Categories[id-1] }

// categoryNamed returns the first category that one of the capabilities spells, or zero.
func categoryNamed(capabilities ...string) CategoryID {
	for _, capability := range capabilities {
		for _, category := range Categories {
			if CapabilityKey(category.Slug) == CapabilityKey(capability) {
				return category.ID
			}
		}
	}
	return 0
}

func (c *Check) category(field string, id CategoryID) CategoryID {
	c.Number(field, int64(id), Bounds{Min: 1, Max: int64(len(Categories))})
	return id
}
