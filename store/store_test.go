package store_test

import (
	"errors"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"guildhall/e2e/harness/pgtest"
	"guildhall/internal/domain/core"
	"guildhall/store"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m.Run)) }

func open(t *testing.T, url string) *store.Store {
	t.Helper()
	db, err := store.Open(t.Context(), url)
	require.NoError(t, err)
	t.Cleanup(db.Close)
	return db
}

func TestSeveralProcessesCanMigrateAtOnce(t *testing.T) {
	url := pgtest.NewDatabase(t)
	var starts errgroup.Group
	for range 6 {
		starts.Go(func() error {
			db, err := store.Open(t.Context(), url)
			if err == nil {
				db.Close()
			}
			return err
		})
	}
	require.NoError(t, starts.Wait())
}

func TestNewerDataIsRefused(t *testing.T) {
	url := pgtest.NewDatabase(t)
	open(t, url)
	pgtest.Exec(t, url, `UPDATE guildhall_schema_version SET version = version + 1`)
	_, err := store.Open(t.Context(), url)
	assert.ErrorContains(t, err, "run a newer Guildhall")
}

func TestTheOutboxServesTheNearestDeadlineFirst(t *testing.T) {
	url := pgtest.NewDatabase(t)
	db, now := open(t, url), time.Now()
	task := func(id int64) core.Ref { return core.Ref{Kind: core.KindTask, ID: id} }
	deadlines := map[int64]time.Time{1: {}, 2: now.Add(time.Hour), 3: now.Add(time.Second), 4: now.Add(time.Minute)}
	for id, deadline := range deadlines {
		subject := store.SubjectProgress{Subject: task(id), Progress: core.Progress{Version: 1, Deadline: deadline}}
		require.NoError(t, db.QueueRecheck(t.Context(), subject))
	}
	lease := func(limit int, linger time.Duration) (ids []int64) {
		leased, err := db.LeaseOutbox(t.Context(), store.Lease{
			Limit: limit, For: time.Hour, Linger: linger, Urgent: now.Add(5 * time.Second),
		})
		require.NoError(t, err)
		for _, row := range leased {
			ids = append(ids, row.Subject.ID)
		}
		return ids
	}
	assert.Equal(t, []int64{3}, lease(10, time.Hour), "only an urgent row skips the lingering")
	assert.Equal(t, []int64{4, 2}, lease(2, 0))
	assert.Equal(t, []int64{1}, lease(10, 0), "leased rows go to nobody else")

	pgtest.Exec(t, url, `UPDATE outbox SET version = 2 WHERE subject_id = 4`)
	require.NoError(t, db.MarkSent(t.Context(), task(4), 1))
	require.NoError(t, db.MarkSent(t.Context(), task(2), 1))
	assert.Equal(t, []int64{4}, lease(10, 0), "a change made during the send is sent next")
}

func TestAnyFailureOnALostConnectionCountsAsUnreachable(t *testing.T) {
	url := pgtest.NewDatabase(t)
	db, unexplained := open(t, url), errors.New("no more results in batch")
	const cutOtherConnections = `
		SELECT pg_terminate_backend(pid, 10000)
		FROM pg_stat_activity
		WHERE datname = current_database() AND pid <> pg_backend_pid()`
	err := db.Transact(t.Context(), func(tx *store.Tx) error {
		pgtest.Exec(t, url, cutOtherConnections)
		assert.Error(t, tx.LockRoster(t.Context(), 1))
		return unexplained
	})
	assert.True(t, store.Unreachable(err), err)
	assert.False(t, store.Unreachable(db.Transact(t.Context(), func(*store.Tx) error { return unexplained })))
}
