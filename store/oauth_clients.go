package store

import (
	"context"

	"guildhall/internal/domain/oauth"
)

// idleClient is true of a row of oauth_clients c that no connection names.
const idleClient = `NOT EXISTS (SELECT FROM oauth_connections WHERE client_id = c.id)`

// SaveOAuthClient stores or renews a client, and forgets the idle ones that are too many turns behind it.
func (t *Tx) SaveOAuthClient(ctx context.Context, c oauth.Client) error {
	const upsert = `
		INSERT INTO oauth_clients (id, name, redirect_uris, seen_at) VALUES ($1, $2, $3, $4)
		ON CONFLICT (id) DO UPDATE SET turn = excluded.turn, name = $2, redirect_uris = $3, seen_at = $4
		RETURNING turn`
	turn, err := one(ctx, t.Queries, value[int64], upsert, c.ID, c.Name, c.Redirects, c.SeenAt)
	if err != nil {
		return err
	}
	behind := someOf("oauth_clients c", "turn <= $1 AND "+idleClient)
	_, err = t.db.Exec(ctx, `DELETE FROM oauth_clients WHERE `+behind, turn-oauth.MaxIdleClients)
	return err
}

// OAuthClient reads a client.
func (q Queries) OAuthClient(ctx context.Context, id string) (oauth.Client, error) {
	fields := func(c *oauth.Client) []any { return []any{&c.ID, &c.Name, &c.Redirects, &c.SeenAt} }
	client, err := one(ctx, q, fields, `SELECT id, name, redirect_uris, seen_at FROM oauth_clients WHERE id = $1`, id)
	return client, orMissing(err, oauth.UnknownClient())
}
