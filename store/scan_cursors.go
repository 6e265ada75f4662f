package store

import (
	"context"

	"guildhall/internal/domain/payment"
)

// ScanCursor returns the last block scanned for a router. The first call sets it to first.
func (q Queries) ScanCursor(ctx context.Context, router payment.Router, first uint64) (uint64, error) {
	return one(ctx, q, value[uint64], `
		INSERT INTO scan_cursors AS c VALUES ($1, $2, $3) ON CONFLICT (chain_id, router) DO UPDATE SET block = c.block RETURNING block`,
		router.ChainID, router.Address, first)
}

// AdvanceScanCursor never moves it back.
func (q Queries) AdvanceScanCursor(ctx context.Context, router payment.Router, block uint64) error {
	_, err := q.db.Exec(ctx, `UPDATE scan_cursors SET block = $3 WHERE chain_id = $1 AND router = $2 AND block < $3`, router.ChainID, router.Address, block)
	return err
}
