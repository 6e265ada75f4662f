package store

import (
	"context"
	"time"

	"guildhall/internal/domain/identity"
)

// Spend uses a quota once for a key, unless it has run out.
func (t *Tx) Spend(ctx context.Context, quota identity.Quota, key string, now time.Time) error {
	name := quota.Name + " " + key
	if err := t.lockName(ctx, name); err != nil {
		return err
	}
	const usesSince = `SELECT used_at FROM quota_uses WHERE quota = $1 AND used_at > $2 ORDER BY 1`
	uses, err := collect(ctx, t.Queries, value[time.Time], usesSince, name, now.Add(-quota.Window))
	if err != nil {
		return err
	}
	if err := quota.Allows(uses, now); err != nil {
		return err
	}
	_, err = t.db.Exec(ctx, `INSERT INTO quota_uses VALUES ($1, $2)`, name, now)
	return err
}
