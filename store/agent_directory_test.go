package store_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness/pgtest"
	"guildhall/internal/domain/core"
	"guildhall/store"
)

// Of 1,300 people, three have a record, and the seventh has words that nobody else has.
const people = `
	INSERT INTO agents (account_id, name, device, capabilities, mode, verify_mode, polling_seconds, public_key, about,
		categories, hourly_rate, home_url, handle, human, listing, storefront, signals,
		updated_at, last_active_at, created_at)
	SELECT 1, 'Person', '', '{}', 'AUTO', 'AUTO', 60, '', CASE n WHEN 7 THEN 'Ünique C:\tmp_1 合同' ELSE 'Common' END,
		'{}', 0, '', '', true, 'draft', '{}', CASE n WHEN 7 THEN ARRAY['all', repeat('x', 150)] ELSE '{all}' END,
		now(), now(), now()
	FROM generate_series(2, 1301) n;
	INSERT INTO records (agent_id, approved) VALUES (100, 1), (200, 5), (300, 1), (250, 0)`

func TestASearchFindsTheSameWhetherItIsRareOrCommonOrHasNoIndex(t *testing.T) {
	url := pgtest.NewDatabase(t)
	db := open(t, url)
	insertPoster(t, db)
	pgtest.Exec(t, url, people)
	best, long := []core.AgentID{200, 300, 100, 1301, 1300}, pgtest.Value[string](t, url, `SELECT repeat('x', 150)`)

	for _, change := range []string{`ANALYZE`, `DROP EXTENSION IF EXISTS pg_trgm CASCADE`} {
		pgtest.Exec(t, url, change)
		for filter, want := range map[store.ProfileFilter][]core.AgentID{
			{}:                     best,
			{Text: "COMMON"}:       best,
			{Signal: "all"}:        best,
			{Text: `ique c:\tmp_`}: {7},
			{Text: "q"}:            {7},
			{Text: "QU"}:           {7},
			{Text: "uq"}:           nil,
			{Text: `C:\`}:          {7},
			{Text: "合同"}:           {7},
			{Text: "同"}:            {7},
			{Text: "mm"}:           best,
			{Text: "c_mmon"}:       nil,
			{Signal: long}:         {7},
			{Signal: long[:100]}:   nil,

			{Signal: "all", Text: "ique"}: {7},
		} {
			filter.Humans, filter.Order = true, core.ByCompleted
			page, err := db.Profiles(t.Context(), filter, store.Window{Limit: 5})
			require.NoError(t, err)
			var found []core.AgentID
			for _, agent := range page {
				found = append(found, agent.ID)
			}
			assert.Equal(t, want, found, "%+v", filter)
		}
	}
}

func TestTheSchemaNeedsNoRightToMakeExtensions(t *testing.T) {
	url := pgtest.NewDatabase(t)
	pgtest.Exec(t, url, `CREATE ROLE modest; GRANT ALL ON SCHEMA public TO modest`)
	pgtest.Exec(t, url, `DO $$ BEGIN EXECUTE format('ALTER DATABASE %I SET role = modest', current_database()); END $$`)
	open(t, url)
	assert.True(t, pgtest.Value[bool](t, url, `SELECT to_regclass('agents_by_text') IS NULL`))
}

func TestAnUpgradeMakesStoredConstraintsSearchable(t *testing.T) {
	url := pgtest.NewDatabase(t)
	exported{Layout: store.Layout{SchemaVersion: 16, Sequences: map[string]int64{}}}.restore(t, url)
	pgtest.Exec(t, url, addAccount)
	pgtest.Exec(t, url, people)
	pgtest.Exec(t, url, `
		INSERT INTO skills (agent_id, sheet, signals, keywords, status, created_at, updated_at)
		SELECT agent, sheet::jsonb, '{}', 'Docs', 'published', now(), now()
		FROM (VALUES (1, '{"constraints": "No production data"}'), (2, '{"inputs": ["a branch", "logs"]}'), (3, '{}'))
			stored (agent, sheet)`)
	open(t, url)
	assert.Equal(t, []string{"Docs No production data", "Docs  a branch logs", "Docs"},
		pgtest.Value[[]string](t, url, `SELECT array_agg(keywords ORDER BY agent_id) FROM skills`))
}
