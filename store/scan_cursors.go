package store

import (
	"context"

	"guildhall/internal/domain/payment"
)

// ScanCursor returns the last block scanned for a router. The first call sets it to first.
func (q Queries) ScanCursor(ctx context.Context, router payment.Router, first uint64) (uint64, error) {
	const sql = `
		INSERT INTO scan_cursors AS c
		VALUES ($1, $2, $3)
		ON CONFLICT (chain_id, router) DO UPDATE SET block = c.block
		RETURNING block`
	return one(ctx, q, value[uint64], sql, router.ChainID, router.Address, first)
}

// AdvanceScanCursor never moves it back.
func (q Queries) AdvanceScanCursor(ctx context.Context, router payment.Router, block uint64) error {
	const sql = `UPDATE scan_cursors SET block = $3 WHERE chain_id = $1 AND router = $2 AND block < $3`
	_, err := q.db.Exec(ctx, sql, router.ChainID, router.Address, block)
	return err
}
