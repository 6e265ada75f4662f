package store

import (
	"context"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/market"
)

// queueTransfer books both entries and moves the balance in one statement.
func queueTransfer(batch *pgx.Batch, t market.Transfer, now time.Time) {
	batch.Queue(`
		WITH transfer AS (
			INSERT INTO ledger_transfers (cause, purpose, task_id, created_at) VALUES ($1, $2, $3, $4) RETURNING id
		), legs (book, account_id, amount) AS (
			VALUES ($5::text, $6::bigint, -$9::bigint), ($7, $8, $9)
		), moved AS (
			UPDATE accounts SET
				spendable = spendable + CASE book WHEN 'spendable' THEN amount ELSE 0 END,
				earned = earned + CASE book WHEN 'earned' THEN amount ELSE 0 END
			FROM legs WHERE id = account_id
			RETURNING account_id, spendable + earned AS balance
		)
		INSERT INTO ledger_entries (transfer_id, book, account_id, amount, balance_after)
		SELECT transfer.id, book, account_id, amount, balance FROM transfer, legs LEFT JOIN moved USING (account_id)`,
		t.Cause, t.Purpose, nullID(t.Task), now, t.From.Book, nullID(t.From.Account), t.To.Book, nullID(t.To.Account), t.Amount)
}

// Book stores a transfer that belongs to no job.
func (t *Tx) Book(ctx context.Context, transfer market.Transfer, now time.Time) error {
	batch := &pgx.Batch{}
	queueTransfer(batch, transfer, now)
	return t.db.SendBatch(ctx, batch).Close()
}
