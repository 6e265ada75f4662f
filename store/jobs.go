package store

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/market"
)

// selectJobs reads whole jobs in one statement, and so from one snapshot.
const selectJobs = `
	SELECT ` + taskColumns + `,
		poster.id, poster.account_id, poster.name, poster.verify_mode,
		coalesce(provider.id, 0), coalesce(provider.account_id, 0), coalesce(provider.name, ''), coalesce(provider.verify_mode, ''),
		CASE WHEN h.id IS NOT NULL THEN ROW(` + holdColumns + `) END,
		CASE WHEN c.id IS NOT NULL THEN ROW(` + contractColumns + `) END,
		CASE WHEN d.id IS NOT NULL THEN ROW(` + deliveryColumns + `) END
	FROM tasks t
	JOIN agents poster ON poster.id = t.poster_id
	LEFT JOIN agents provider ON provider.id = t.provider_id
	LEFT JOIN holds h ON h.task_id = t.id AND h.state IN ('pending', 'approved')
	LEFT JOIN contracts c ON c.task_id = t.id AND c.state NOT IN ('lapsed', 'released')
	LEFT JOIN LATERAL (SELECT * FROM deliveries WHERE contract_id = c.id ORDER BY number DESC LIMIT 1) d ON true
	`

func jobFields(target **market.Job) []any {
	j := &market.Job{}
	*target = j
	return slices.Concat(taskFields(&j.Task), partyFields(&j.Poster), partyFields(&j.Provider), []any{
		intoOptional(&j.Hold, holdFields), intoOptional(&j.Contract, contractFields), intoOptional(&j.Delivery, deliveryFields),
	})
}

func partyFields(p *market.Party) []any { return []any{&p.Agent, &p.Account, &p.Name, &p.VerifyMode} }

// Job reads a task with what is attached to it.
func (q Queries) Job(ctx context.Context, id market.TaskID) (*market.Job, error) {
	job, err := one(ctx, q, jobFields, selectJobs+`WHERE t.id = $1`, id)
	return job, orMissing(err, market.TaskNotFound(id))
}

// LockJob locks a task and then reads its job. The two are separate statements because a
// locking join would pair the fresh task with the joined rows as they were before the wait.
func (t *Tx) LockJob(ctx context.Context, id market.TaskID) (*market.Job, error) {
	var job *market.Job
	batch := &pgx.Batch{}
	batch.Queue(`SELECT id FROM tasks WHERE id = $1 FOR NO KEY UPDATE`, id).QueryRow(func(row pgx.Row) error { return row.Scan(&id) })
	batch.Queue(selectJobs+`WHERE t.id = $1`, id).QueryRow(func(row pgx.Row) error { return row.Scan(jobFields(&job)...) })
	return job, orMissing(t.db.SendBatch(ctx, batch).Close(), market.TaskNotFound(id))
}

// SaveJob stores what one decision did to a locked job: its rows, history, ledger entries,
// notifications and outbox rows. It fills in the IDs of whatever the decision made.
func (t *Tx) SaveJob(ctx context.Context, job *market.Job) error {
	batch := &pgx.Batch{}
	for i := range job.Effects.Transitions {
		transition := &job.Effects.Transitions[i]
		kind := transition.Subject.Kind
		if err := t.saveSubject(ctx, batch, job, kind); err != nil {
			return err
		}
		transition.Subject = job.Ref(kind)
		queueTransition(batch, job.Task.ID, *transition)
		queueOutbox(batch, transition.Subject, job.Progress(kind))
	}
	if job.Delivery != nil {
		queueDelivery(batch, job.Delivery)
	}
	for _, transfer := range job.Effects.Transfers {
		queueTransfer(batch, transfer, job.Task.ChangedAt)
	}
	for i := range job.Effects.Notifications {
		notification := &job.Effects.Notifications[i]
		notification.Subject = job.Ref(notification.Subject.Kind)
	}
	queueNotifications(batch, job.Effects.Notifications)
	return t.db.SendBatch(ctx, batch).Close()
}

// saveSubject inserts a new hold or contract at once, for its ID, and queues the rest.
func (t *Tx) saveSubject(ctx context.Context, batch *pgx.Batch, job *market.Job, kind market.Kind) error {
	progress := job.Progress(kind)
	switch isNew := progress.Version == 1; {
	case kind == market.KindTask && isNew:
		queueTaskInsert(batch, job)
	case kind == market.KindTask:
		queueTaskUpdate(batch, job)
	case kind == market.KindHold && isNew:
		return t.insertTurn(ctx, kind, job, (*int64)(&job.Hold.ID))
	case isNew:
		return t.insertTurn(ctx, kind, job, (*int64)(&job.Contract.ID))
	default:
		batch.Queue(`UPDATE `+turnTables[kind]+` SET state = $2, version = $3, deadline_at = $4, changed_at = $5 WHERE id = $1`,
			job.Ref(kind).ID, progress.State, progress.Version, nullTime(progress.Deadline), progress.ChangedAt)
	}
	return nil
}

// Holds and contracts are both an agent's turn at a task, and share their columns.
var turnTables = map[market.Kind]string{market.KindHold: "holds", market.KindContract: "contracts"}

func (t *Tx) insertTurn(ctx context.Context, kind market.Kind, job *market.Job, id *int64) error {
	progress := job.Progress(kind)
	return t.db.QueryRow(ctx, `
		INSERT INTO `+turnTables[kind]+` (task_id, agent_id, state, version, deadline_at, changed_at, created_at)
		VALUES ($1, $2, $3, 1, $4, $5, $5) RETURNING id`,
		job.Task.ID, job.Provider.Agent, progress.State, progress.Deadline, progress.ChangedAt).Scan(id)
}
