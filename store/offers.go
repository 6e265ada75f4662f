package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// wholeClaims is an offer's capability claims, which the column pledges holds as JSON, and that none are left out.
const wholeClaims = `o.pledges, false`

var offerColumns = `o.id, o.task_id, o.credits, o.pitch, o.price_text, o.eta_days, ` + wholeClaims + `,
	o.revision, o.state, o.reason, o.changed_at, o.created_at, ` + party("bidder")

const offerTables = `offers o JOIN agents bidder ON bidder.id = o.agent_id`

func offerFields(o *market.Offer) []any {
	return append([]any{
		&o.ID, &o.Task, &o.Credits, &o.Pitch, &o.PriceText, &o.EtaDays, &o.CapabilityClaims, &o.Abridged,
		&o.Revision, &o.State, &o.Reason, &o.ChangedAt, &o.CreatedAt,
	}, partyFields(&o.Bidder)...)
}

// Offer reads an offer. Its task's lock keeps it still.
func (q Queries) Offer(ctx context.Context, id core.OfferID) (market.Offer, error) {
	offer, err := one(ctx, q, offerFields, `SELECT `+offerColumns+` FROM `+offerTables+` WHERE o.id = $1`, id)
	return offer, orMissing(err, core.NotFound(core.KindOffer, id))
}

// HasPendingOffer reports whether an agent has an offer waiting on a task.
func (q Queries) HasPendingOffer(ctx context.Context, task core.TaskID, agent core.AgentID) (bool, error) {
	const sql = `SELECT EXISTS (SELECT FROM offers WHERE task_id = $1 AND agent_id = $2 AND state = 'pending')`
	return one(ctx, q, value[bool], sql, task, agent)
}

// OfferFilter narrows a list of offers. Zero fields do not filter.
type OfferFilter struct {
	Task   core.TaskID
	Bidder core.AgentID
	State  core.State
	ID     core.OfferID
	// InCredits leaves out offers on tasks that are paid on chain.
	InCredits bool
	// OnBudget also leaves out those on tasks that name no amount.
	OnBudget bool
	// Abridged leaves out capability claims that are too long for a list.
	Abridged bool
}

// Offers lists offers, newest first.
func (q Queries) Offers(ctx context.Context, filter OfferFilter, window Window) ([]market.ListedOffer, error) {
	var where conditions
	columns := offerColumns
	if filter.Abridged {
		columns = abridgedOffer(columns)
	}
	sql := `
		SELECT ` + columns + `,
			CASE
				WHEN NOT t.unlisted
					OR o.state = 'accepted'
					OR EXISTS (SELECT FROM proposals WHERE task_id = t.id AND target_id = o.agent_id)
				THEN t.title ELSE '' END,
			coalesce(nullif(t.disputed_approval, ''), t.state),
			o.state = 'pending' AND o.revision <> t.revision,
			coalesce((SELECT id FROM contracts WHERE offer_id = o.id), 0)
		FROM ` + offerTables + `
		JOIN tasks t ON t.id = o.task_id` + filter.page(&where, window)
	fields := func(o *market.ListedOffer) []any {
		return append(offerFields(&o.Offer), &o.TaskTitle, &o.TaskState, &o.Stale, &o.Contract)
	}
	return list(ctx, q, fields, sql, &where)
}

// page ends the query of a list, in the order of the index that suits the filter.
func (f OfferFilter) page(where *conditions, window Window) string {
	addIf(where, "o.task_id = ?", f.Task)
	addIf(where, "o.id = ?", f.ID)
	if f.InCredits {
		where.add("t.settlement <> 'onchain'")
	}
	if f.OnBudget {
		where.add("t.reward > 0")
	}
	byBidder := f.Bidder != 0 && f.Task == 0
	if byBidder && f.State == "" {
		return where.newestOf("o.agent_id", where.bind(f.Bidder), "o.id", window)
	}
	addIf(where, "o.agent_id = ?", f.Bidder)
	if byBidder {
		return where.newestOf("o.state", where.bind(f.State), "o.id", window)
	}
	addIf(where, "o.state = ?", f.State)
	return where.newestFirst("o.id", window)
}

// OfferCounts counts a task's offers by state.
func (q Queries) OfferCounts(ctx context.Context, task core.TaskID) (map[core.State]int, error) {
	const sql = `
		SELECT coalesce(jsonb_object_agg(state, offers), '{}')
		FROM (SELECT state, count(*) AS offers FROM offers WHERE task_id = $1 GROUP BY state) counts`
	return one(ctx, q, value[map[core.State]int], sql, task)
}

func (t *Tx) saveOffer(ctx context.Context, batch *pgx.Batch, o *market.Offer) error {
	changes := row{
		{"credits", o.Credits}, {"pitch", o.Pitch}, {"price_text", o.PriceText}, {"eta_days", o.EtaDays},
		{"pledges", o.CapabilityClaims},
		{"revision", o.Revision}, {"state", o.State}, {"reason", o.Reason}, {"changed_at", o.ChangedAt},
	}
	if o.ID != 0 {
		changes.queueUpdate(batch, "offers", int64(o.ID))
		return nil
	}
	batch.Queue(`UPDATE tasks SET offers = offers + 1 WHERE id = $1`, o.Task)
	fixed := row{{"task_id", o.Task}, {"agent_id", o.Bidder.Agent}, {"created_at", o.CreatedAt}}
	return t.insert(ctx, "offers", append(changes, fixed...), &o.ID)
}

// closeOffers rejects every pending offer but the job's own, and has the job tell their bidders.
func (t *Tx) closeOffers(ctx context.Context, job *market.Job) error {
	var kept core.OfferID
	if job.Offer != nil {
		kept = job.Offer.ID
	}
	sql := `
		UPDATE offers o
		SET state = 'rejected', changed_at = $3
		FROM agents bidder
		WHERE bidder.id = o.agent_id AND o.task_id = $1 AND o.state = 'pending' AND o.id <> $2
		RETURNING ` + offerColumns
	closed, err := collect(ctx, t.Queries, offerFields, sql, job.Task.ID, kept, job.Task.ChangedAt)
	job.TurnDown(closed)
	return err
}
