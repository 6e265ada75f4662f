package store_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness/pgtest"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/store"
)

func TestASearchFindsTheStartOfAWord(t *testing.T) {
	db := open(t, pgtest.NewDatabase(t))
	poster := insertPoster(t, db)
	for _, text := range []string{"Write Prisma documentation", "Analyse the HTML/CSS theme", "Port to C, in Zürich"} {
		task, err := market.FirstClaimDraft{Capability: "work", Spec: text}.Task()
		require.NoError(t, err)
		_, err = post(t, db, poster, task)
		require.NoError(t, err)
	}
	for words, want := range map[string][]core.TaskID{
		"pris":            {1},
		"PRIS docu":       {1},
		"documenta":       {1},
		"documented":      {1},
		"analy":           {2},
		"them":            {2},
		"css":             {2},
		"html/cs":         {2},
		"Züri":            {3},
		"c":               {3},
		"risma":           nil,
		"pris theme":      nil,
		"work -prisma":    {3, 2},
		`"prisma write"`:  nil,
		"prisma or theme": {2, 1},
		`':* & \ |`:       nil,
	} {
		page, err := db.ListedTasks(t.Context(), store.TaskFilter{Words: words}, store.Window{Limit: 5})
		require.NoError(t, err)
		var found []core.TaskID
		for _, listed := range page {
			found = append(found, listed.Task.ID)
		}
		assert.Equal(t, want, found, words)
	}
}
