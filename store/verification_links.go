package store

import (
	"context"
	"time"

	"guildhall/internal/market"
)

// InsertVerificationLink stores the hash of a link's secret. Earlier links stay good.
func (q Queries) InsertVerificationLink(ctx context.Context, account market.AccountID, hash []byte, now time.Time) error {
	_, err := q.db.Exec(ctx, `
		INSERT INTO verification_links (secret_hash, account_id, created_at, expires_at) VALUES ($1, $2, $3, $4)`,
		hash, account, now, now.Add(market.VerificationLinkLifetime))
	return err
}

// AccountOfLiveLink returns the account that a link verifies.
func (q Queries) AccountOfLiveLink(ctx context.Context, hash []byte, now time.Time) (market.AccountID, error) {
	account, err := one(ctx, q, value[market.AccountID],
		`SELECT account_id FROM verification_links WHERE secret_hash = $1 AND expires_at > $2`, hash, now)
	return account, orMissing(err, market.Refuse(market.CodeBadLink, "This verification link is incomplete or has expired"))
}
