package store

import (
	"context"
	"time"

	"guildhall/internal/domain/identity"
)

// logRetention is how long finished webhook deliveries, credentials that have ended, and notifications that were read are kept.
const logRetention = 30 * 24 * time.Hour

// Each rule names the rows that nobody needs once $1, a time that is keep ago, has passed them.
var pruneRules = []struct {
	table, stale string
	keep         time.Duration
}{
	{"quota_uses", "used_at < $1", identity.Renames.Window},
	{"idempotency_records", "created_at < $1", identity.IdempotencyLifetime},
	{"dispatches", "state <> 'pending' AND round_at < $1", logRetention},
	// A direct message is reached only through its notification.
	{"letters", "id IN (SELECT subject_id FROM notifications WHERE read_at < $1 AND subject_kind = 'dm')", logRetention},
	{"notifications", "read_at < $1", logRetention},
	{"links", "expires_at < $1", time.Hour},
	{"credentials", "least(expires_at, revoked_at) < $1", logRetention},
}

// Prune deletes what has outlived its use, a little at a time so that it holds no long locks.
func (s *Store) Prune(ctx context.Context, now time.Time) error {
	for _, rule := range pruneRules {
		for deleted := int64(1); deleted > 0; {
			tag, err := s.db.Exec(ctx, `DELETE FROM `+rule.table+` WHERE ctid = ANY(ARRAY(
				SELECT ctid FROM `+rule.table+` WHERE `+rule.stale+` LIMIT 1000 FOR UPDATE SKIP LOCKED))`, now.Add(-rule.keep))
			if err != nil {
				return err
			}
			deleted = tag.RowsAffected()
		}
	}
	return nil
}
