package store

import (
	"github.com/jackc/pgx/v5"

	"guildhall/internal/market"
)

const deliveryColumns = `d.id, d.contract_id, d.number, d.content, d.feedback, d.escalated_at, d.created_at`

func deliveryFields(d *market.Delivery) []any {
	return []any{&d.ID, &d.Contract, &d.Number, &d.Content, &d.Feedback, intoTime(&d.EscalatedAt), &d.CreatedAt}
}

func queueDelivery(batch *pgx.Batch, d *market.Delivery) {
	if d.ID != 0 {
		batch.Queue(`UPDATE deliveries SET feedback = $2, escalated_at = $3 WHERE id = $1`, d.ID, d.Feedback, nullTime(d.EscalatedAt))
		return
	}
	batch.Queue(`INSERT INTO deliveries (contract_id, number, content, feedback, created_at) VALUES ($1, $2, $3, '', $4) RETURNING id`,
		d.Contract, d.Number, d.Content, d.CreatedAt).QueryRow(func(row pgx.Row) error { return row.Scan(&d.ID) })
}
