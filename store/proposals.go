package store

import (
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

var proposalColumns = `p.id, p.task_id, p.message, p.reason, p.expires_at, p.created_at,
	p.state, p.version, p.deadline_at, p.changed_at, ` + party("target")

func proposalFields(p *market.Proposal) []any {
	return slices.Concat(
		[]any{&p.ID, &p.Task, &p.Message, &p.Reason, intoTime(&p.ExpiresAt), &p.CreatedAt},
		progressFields(&p.Progress),
		partyFields(&p.Target),
	)
}

// TaskOfProposal returns the task that a proposal is for.
func (q Queries) TaskOfProposal(ctx context.Context, id core.ProposalID) (core.TaskID, error) {
	task, err := one(ctx, q, value[core.TaskID], `SELECT task_id FROM proposals WHERE id = $1`, id)
	return task, orMissing(err, core.NotFound(core.KindProposal, id))
}

// ProposedJobs lists the jobs whose proposals an agent sent, received, or if side is empty, either.
func (q Queries) ProposedJobs(
	ctx context.Context, agent core.AgentID, side market.Side, state core.State, window Window,
) ([]*market.Job, error) {
	var where conditions
	addIf(&where, "state = ?", state)
	page := where.eitherSide("proposals", "target_id", agent, side, window)
	sql := listJobs + `
		JOIN proposals listed ON listed.task_id = t.id
		WHERE listed.id = ANY(ARRAY(` + page + `))
		ORDER BY listed.id DESC`
	return list(ctx, q, jobFields, sql, &where)
}

// OverdueProposals lists an agent's proposals, sent or received, whose timers are late.
func (q Queries) OverdueProposals(ctx context.Context, agent core.AgentID, now time.Time) ([]core.ProposalID, error) {
	const sql = `
		SELECT id
		FROM proposals
		WHERE state = 'pending' AND deadline_at <= $2 AND $1 IN (poster_id, target_id)`
	return collect(ctx, q, value[core.ProposalID], sql, agent, now)
}

func (t *Tx) saveProposal(ctx context.Context, batch *pgx.Batch, job *market.Job) error {
	p := job.Proposal
	changes := append(progressRow(p.Progress), column{"reason", p.Reason})
	if p.ID != 0 {
		changes.queueUpdate(batch, "proposals", int64(p.ID))
		return nil
	}
	// Its task is new too, and still in the batch.
	if err := t.db.SendBatch(ctx, batch).Close(); err != nil {
		return err
	}
	*batch = pgx.Batch{}
	fixed := row{
		{"task_id", p.Task}, {"poster_id", job.Poster.Agent}, {"target_id", p.Target.Agent}, {"message", p.Message},
		{"expires_at", nullTime(p.ExpiresAt)}, {"created_at", p.CreatedAt},
	}
	return t.insert(ctx, "proposals", append(changes, fixed...), &p.ID)
}
