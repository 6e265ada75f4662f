package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

const disputeColumns = `x.id, x.task_id, x.contract_id, x.opened_by, x.reason, x.evidence_url, x.notes,
	x.after_rejection, x.after_approval, x.winner, x.reopened, x.ruling, x.created_at, x.resolved_at`

func disputeFields(d *market.Dispute) []any {
	return []any{
		&d.ID, &d.Task, &d.Contract, &d.OpenedBy, &d.Reason, &d.EvidenceURL, &d.Notes,
		&d.AfterRejection, &d.AfterApproval, &d.Winner, &d.Reopened, &d.Ruling, &d.CreatedAt, intoTime(&d.ResolvedAt),
	}
}

// approvalInDispute is true of a row of contracts whose approval stands until there is a ruling.
const approvalInDispute = `(state = 'disputed'
	AND EXISTS (SELECT FROM disputes WHERE contract_id = contracts.id AND after_approval OFFSET 0))`

// TaskOfDispute returns the task that a dispute is about.
func (q Queries) TaskOfDispute(ctx context.Context, id core.DisputeID) (core.TaskID, error) {
	task, err := one(ctx, q, value[core.TaskID], `SELECT task_id FROM disputes WHERE id = $1`, id)
	return task, orMissing(err, core.NotFound(core.KindDispute, id))
}

// DisputedJobs lists the jobs that have a dispute, oldest dispute first. resolved may be nil, for all.
func (q Queries) DisputedJobs(ctx context.Context, resolved *bool, window Window) ([]*market.Job, error) {
	var where conditions
	addIf(&where, "(listed.resolved_at IS NOT NULL) = ?", resolved)
	sql := listContracts + ` JOIN disputes listed ON listed.contract_id = c.id` + where.oldestFirst("listed.id", window)
	return list(ctx, q, jobFields, sql, &where)
}

// DisputedJob reads the job of a dispute's contract, which need not be its task's current one.
func (q Queries) DisputedJob(ctx context.Context, id core.DisputeID) (*market.Job, error) {
	sql := listContracts + ` JOIN disputes listed ON listed.contract_id = c.id WHERE listed.id = $1`
	job, err := one(ctx, q, jobFields, sql, id)
	return job, orMissing(err, core.NotFound(core.KindDispute, id))
}

func (t *Tx) saveDispute(ctx context.Context, batch *pgx.Batch, d *market.Dispute) error {
	changes := row{
		{"winner", d.Winner}, {"reopened", d.Reopened}, {"ruling", d.Ruling}, {"resolved_at", nullTime(d.ResolvedAt)},
	}
	if d.ID != 0 {
		changes.queueUpdate(batch, "disputes", int64(d.ID))
		return nil
	}
	fixed := row{
		{"task_id", d.Task}, {"contract_id", d.Contract}, {"opened_by", d.OpenedBy},
		{"reason", d.Reason}, {"evidence_url", d.EvidenceURL}, {"notes", d.Notes},
		{"after_rejection", d.AfterRejection}, {"after_approval", d.AfterApproval}, {"created_at", d.CreatedAt},
	}
	return t.insert(ctx, "disputes", append(changes, fixed...), &d.ID)
}
