package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// CounterOffers lists the counter-offers on an offer, newest first. Only the newest can be pending.
// An ID other than zero picks one.
func (q Queries) CounterOffers(
	ctx context.Context, offer core.OfferID, id core.CounterOfferID, window Window,
) ([]market.CounterOffer, error) {
	var where conditions
	where.add("offer_id = ?", offer)
	addIf(&where, "id = ?", id)
	sql := `
		SELECT id, offer_id, price_text, eta_days, approach, message,
			state, reason, created_at, changed_at
		FROM counter_offers` + where.newestFirst("id", window)
	fields := func(c *market.CounterOffer) []any {
		return []any{
			&c.ID, &c.Offer, &c.PriceText, &c.EtaDays, &c.Approach, &c.Message,
			&c.State, &c.Reason, &c.CreatedAt, &c.ChangedAt,
		}
	}
	return list(ctx, q, fields, sql, &where)
}

// SaveCounterOffer stores a counter-offer under its task's lock, and fills in the ID of a new one.
func (t *Tx) SaveCounterOffer(ctx context.Context, c *market.CounterOffer) error {
	changes := row{{"state", c.State}, {"reason", c.Reason}, {"changed_at", c.ChangedAt}}
	fixed := row{
		{"offer_id", c.Offer}, {"price_text", c.PriceText}, {"eta_days", c.EtaDays},
		{"approach", c.Approach}, {"message", c.Message}, {"created_at", c.CreatedAt},
	}
	return save(ctx, t, "counter_offers", &c.ID, changes, fixed)
}

// queueCounterClosing withdraws the counter-offers whose offers are no longer pending.
func queueCounterClosing(batch *pgx.Batch, job *market.Job) {
	const sql = `
		UPDATE counter_offers k
		SET state = 'withdrawn', changed_at = o.changed_at
		FROM offers o
		WHERE o.task_id = $1 AND o.state <> 'pending' AND k.offer_id = o.id AND k.state = 'pending'`
	if job.Task.Award == market.AwardPosterPicks && (job.Effects.OffersClosed || job.Offer.State != market.Pending) {
		batch.Queue(sql, job.Task.ID)
	}
}

// queueCounterVoiding withdraws the counter-offers on the job's offer, or on every offer if the task was edited.
func queueCounterVoiding(batch *pgx.Batch, job *market.Job) {
	offer, at := core.OfferID(0), job.Task.ChangedAt
	if !job.Effects.TaskEdited {
		offer, at = job.Offer.ID, job.Offer.ChangedAt
	}
	const sql = `
		UPDATE counter_offers k
		SET state = 'withdrawn', changed_at = $3
		FROM offers o
		WHERE o.task_id = $1 AND $2::bigint IN (0, o.id) AND k.offer_id = o.id AND k.state = 'pending'`
	batch.Queue(sql, job.Task.ID, offer, at)
}
