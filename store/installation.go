package store

import (
	"bytes"
	"context"
)

// AdoptKey records the fingerprint of the first secret key that it sees, and reports
// whether this one is the same.
func (q Queries) AdoptKey(ctx context.Context, fingerprint []byte) (bool, error) {
	const sql = `
		INSERT INTO installation (key_fingerprint)
		VALUES ($1)
		ON CONFLICT (only_row) DO UPDATE SET only_row = true
		RETURNING key_fingerprint`
	var stored []byte
	err := q.db.QueryRow(ctx, sql, fingerprint).Scan(&stored)
	return bytes.Equal(stored, fingerprint), err
}
