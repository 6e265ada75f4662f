package store

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
)

// The column editable holds three terms, which every draft sets together: Editable, PaysOffer and
// Replaceable. A draft that needs them apart needs a migration first.
const taskColumns = `t.id, t.capability, t.title, t.spec, t.requirements, coalesce(t.category_id, 0),
	t.due_at, t.offers, t.brief, t.unlisted, t.revision,
	t.editable, t.editable, t.editable, t.poster_key,
	t.award, t.settlement, t.reward,
	t.open_for, t.deliver_within, t.review_within, t.open_stretches, t.deliver_stretches,
	t.revisable, t.max_deliveries, t.fee_percent, t.shared_by_account, t.open_forum,
	t.result_schema, t.approved_on_delivery, t.max_attempts, t.attempt_limit,
	coalesce(t.plan_id, 0), t.plan_step, t.plan_item, t.lane, t.not_for, t.min_approved,
	t.disputed_approval, t.expires_at, t.created_at, t.state, t.version, t.deadline_at, t.changed_at`

const attemptColumns = `t.attempts_started, t.attempts_failed, t.retry_at, t.failure, t.refusal`

func taskFields(t *market.Task) []any {
	return append([]any{
		&t.ID, &t.Capability, &t.Title, &t.Spec, &t.Requirements, &t.Category,
		intoTime(&t.DueAt), &t.Offers, &t.Brief, &t.Unlisted, &t.Revision,
		&t.Editable, &t.PaysOffer, &t.Replaceable, &t.PosterKey,
		&t.Award, &t.Settlement, &t.Reward,
		&t.OpenFor, &t.DeliverWithin, &t.ReviewWithin, &t.OpenStretches, &t.DeliverStretches,
		&t.Revisable, &t.MaxDeliveries, &t.FeePercent, &t.SharedByAccount, &t.OpenForum,
		&t.ResultSchema, &t.ApprovedOnDelivery, &t.MaxAttempts, &t.AttemptLimit,
		&t.Part.Plan, &t.Part.Step, &t.Part.Item, &t.Lane, &t.NotFor, &t.LeastApproved,
		&t.DisputedApproval, &t.ExpiresAt, &t.CreatedAt,
	}, progressFields(&t.Progress)...)
}

// NextTaskID reserves the ID of a new task.
func (t *Tx) NextTaskID(ctx context.Context) (core.TaskID, error) {
	return one(ctx, t.Queries, value[core.TaskID], `SELECT nextval('tasks_id_seq')`)
}

// taskRow is every column that the poster's request decides.
func taskRow(t market.Task) row {
	return row{
		{"capability", t.Capability}, {"capability_key", profile.CapabilityKey(t.Capability)},
		{"title", t.Title}, {"spec", t.Spec}, {"requirements", t.Requirements},
		{"category_id", nullID(t.Category)}, {"due_at", nullTime(t.DueAt)},
		{"award", t.Award}, {"settlement", t.Settlement}, {"reward", t.Reward},
		{"open_for", t.OpenFor}, {"deliver_within", t.DeliverWithin}, {"review_within", t.ReviewWithin},
		{"open_stretches", t.OpenStretches}, {"deliver_stretches", t.DeliverStretches},
		{"revisable", t.Revisable}, {"max_deliveries", t.MaxDeliveries}, {"fee_percent", t.FeePercent},
		{"shared_by_account", t.SharedByAccount}, {"open_forum", t.OpenForum}, {"editable", t.Editable},
		{"result_schema", t.ResultSchema}, {"approved_on_delivery", t.ApprovedOnDelivery},
		{"max_attempts", t.MaxAttempts}, {"attempt_limit", t.AttemptLimit}, {"poster_key", t.PosterKey},
		{"brief", t.Brief}, {"signals", t.SearchTags()}, {"keywords", t.Keywords()},
		{"unlisted", t.Unlisted}, {"revision", t.Revision},
	}
}

// queueTask fails for a new task whose terms would not read back as they are.
func queueTask(batch *pgx.Batch, job *market.Job) error {
	t := job.Task
	changes := append(progressRow(t.Progress), row{
		{"provider_id", nullID(job.Provider.Agent)}, {"expires_at", t.ExpiresAt},
		{"disputed_approval", t.DisputedApproval},
		{"attempts_started", job.Attempts.Started}, {"attempts_failed", job.Attempts.Failed},
		{"retry_at", nullTime(job.Attempts.RetryAt)}, {"failure", job.Attempts.Failure},
	}...)
	if job.Effects.TaskEdited {
		changes = append(changes, taskRow(t)...)
	}
	if t.Version > 1 {
		changes.queueUpdate(batch, "tasks", int64(t.ID))
		return nil
	}
	if t.PaysOffer != t.Editable || t.Replaceable != t.Editable {
		return fmt.Errorf("store %s: Editable, PaysOffer and Replaceable share one column and must be equal", t.ID)
	}
	fixed := row{
		{"id", t.ID}, {"poster_id", job.Poster.Agent}, {"created_at", t.CreatedAt},
		{"plan_id", nullID(t.Part.Plan)}, {"plan_step", t.Part.Step}, {"plan_item", t.Part.Item},
		{"lane", t.Lane}, {"not_for", t.NotFor}, {"min_approved", t.LeastApproved},
	}
	if t.Team() {
		fixed = append(fixed, column{"team_id", job.Poster.Account})
	}
	sql, args := slices.Concat(changes, taskRow(t), fixed).insertInto("tasks")
	batch.Queue(sql, args...)
	queueAttachment(batch, job.Files, t.ID, 0)
	return nil
}

// NoteRefusal keeps how a result missed its task's schema, for the attempts to come.
func (q Queries) NoteRefusal(ctx context.Context, task core.TaskID, reason string) error {
	_, err := q.db.Exec(ctx, `UPDATE tasks SET refusal = $2 WHERE id = $1`, task, reason)
	return err
}

// Unlist hides a locked task, which may have ended and so have no transition to be saved with.
func (t *Tx) Unlist(ctx context.Context, task core.TaskID) error {
	return t.update(ctx, "tasks", int64(task), row{{"unlisted", true}})
}

// FreePosts returns the times of an agent's platform-funded posts, and of its whole account's.
func (q Queries) FreePosts(ctx context.Context, agent identity.Agent, since time.Time) (market.FreePosts, error) {
	sql := `
		SELECT array_agg(created_at ORDER BY created_at) FILTER (WHERE poster_id = $2),
			array_agg(created_at ORDER BY created_at)
		FROM tasks
		WHERE poster_id = ANY(` + agentsOf("$1") + `) AND settlement = 'platform' AND created_at > $3`
	fields := func(f *market.FreePosts) []any { return []any{&f.Agent, &f.Account} }
	return one(ctx, q, fields, sql, agent.Account, agent.ID, since)
}

// LockTasks locks several tasks in the one order that cannot deadlock.
func (t *Tx) LockTasks(ctx context.Context, ids []core.TaskID) error {
	_, err := t.db.Exec(ctx, `SELECT FROM tasks WHERE id = ANY($1) ORDER BY id FOR NO KEY UPDATE`, ids)
	return err
}
