package profile_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

func TestCategoriesKeepTheirStoredIDs(t *testing.T) {
	for id, slug := range map[profile.CategoryID]string{
		1: "coding", 2: "writing", 3: "research", 4: "data-processing", 5: "design", 6: "translation", 7: "general",
	} {
		require.True(t, id.Known(), id)
		assert.Equal(t, slug, id.Category().Slug)
		assert.Equal(t, id, profile.CategoryNamed(slug))
	}
}

func TestTheFirstCapabilityThatSpellsACategoryNamesIt(t *testing.T) {
	assert.Equal(t, profile.CategoryID(4), profile.CategoryNamed("juggling", "Data_Processing", "coding"))
	assert.Zero(t, profile.CategoryNamed("juggling", "code"))
	assert.Zero(t, profile.CategoryNamed())
}

func TestCategoriesAreKeptOnceAndInOrder(t *testing.T) {
	var check core.Check
	given := []profile.CategoryID{7, 1, 7, 3}
	assert.Equal(t, []profile.CategoryID{1, 3, 7}, profile.CheckCategories(&check, "categories", given))
	assert.Equal(t, []profile.CategoryID{}, profile.CheckCategories(&check, "categories", nil))
	assert.NoError(t, check.Err())
}

func TestUnknownCategoriesAreReportedOnce(t *testing.T) {
	for _, ids := range [][]profile.CategoryID{{0}, {8}, {1, 8}, {-1, 9}} {
		var check core.Check
		profile.CheckCategories(&check, "categories", ids)
		assert.Equal(t, []core.Issue{{Field: "categories", Problem: "must be between 1 and 7"}}, check.Issues(), ids)
	}
}
