package store_test

import (
	"testing"
	"time"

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
	for _, text := range []string{
		"Write Prisma documentation", "Analyse the HTML/CSS theme", "Port to C, in Zürich",
		"Upgrade Next.js to v1.25, write e-mail",
	} {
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
		"next.j":          {4},
		"v1.2":            {4},
		"e-m":             {4},
		"next j":          nil,
		"v1.3":            nil,
		"risma":           nil,
		"pris theme":      nil,
		"work -prisma":    {4, 3, 2},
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

func TestARareStartIsLookedUpAndNotSearchedFor(t *testing.T) {
	url := pgtest.NewDatabase(t)
	db := open(t, url)
	task, err := market.FirstClaimDraft{Capability: "work", Spec: "Write Prisma documentation"}.Task()
	require.NoError(t, err)
	_, err = post(t, db, insertPoster(t, db), task)
	require.NoError(t, err)
	others := pgtest.Value[string](t, url, `
		SELECT string_agg(attname, ', ')
		FROM pg_attribute
		WHERE attrelid = 'tasks'::regclass AND attnum > 0 AND attgenerated = '' AND NOT attisdropped
			AND attname NOT IN ('id', 'title', 'spec')`)
	// Open tasks of ten words each, some common and most not.
	pgtest.Exec(t, url, `
		INSERT INTO tasks (title, spec, `+others+`)
		SELECT 'A task', (
			SELECT string_agg('w' || n * 7919 % (k * k * 31), ' ') FROM generate_series(1, 10) k
		), `+others+`
		FROM tasks, generate_series(1::bigint, 10000) n;
		ANALYZE tasks`)

	page, err := db.ListedTasks(t.Context(), store.TaskFilter{Words: "pris"}, store.Window{Limit: 21})
	require.NoError(t, err)
	assert.Len(t, page, 1)
	// Postgres publishes a connection's counts when that ends.
	db.Close()
	const scans = `SELECT idx_scan FROM pg_stat_user_indexes WHERE indexrelname = 'tasks_open_by_spelling'`
	used := func() bool { return pgtest.Value[int](t, url, scans) > 0 }
	assert.Eventually(t, used, 10*time.Second, 20*time.Millisecond)
}
