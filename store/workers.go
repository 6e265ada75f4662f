package store

import (
	"context"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

var workerColumns = party("a") + `, w.id, w.name, w.capabilities, w.slots, w.public, w.renewed_at, w.created_at,
	w.state, w.version, w.deadline_at, w.changed_at`

var selectWorkers = `SELECT ` + workerColumns + ` FROM workers w JOIN agents a ON a.id = w.agent_id `

func workerFields(w *market.Worker) []any {
	own := []any{&w.ID, &w.Name, &w.Capabilities, &w.Slots, &w.Public, &w.RenewedAt, &w.CreatedAt}
	return slices.Concat(partyFields(&w.Agent), own, progressFields(&w.Progress))
}

// Worker reads a worker, active or not.
func (q Queries) Worker(ctx context.Context, id core.WorkerID) (market.Worker, error) {
	worker, err := one(ctx, q, workerFields, selectWorkers+`WHERE w.id = $1`, id)
	return worker, orMissing(err, core.NotFound(core.KindWorker, id))
}

// LockWorker keeps a worker from ending, and from being given tasks by anyone else.
func (t *Tx) LockWorker(ctx context.Context, id core.WorkerID) (market.Worker, error) {
	worker, err := one(ctx, t.Queries, workerFields, selectWorkers+`WHERE w.id = $1`+lockRow+` OF w`, id)
	return worker, orMissing(err, core.NotFound(core.KindWorker, id))
}

// ActiveWorkers lists those of an account's agents, oldest first.
func (q Queries) ActiveWorkers(ctx context.Context, account core.AccountID) ([]market.Worker, error) {
	sql := selectWorkers + `WHERE a.account_id = $1 AND w.state = 'active' ORDER BY w.id`
	return collect(ctx, q, workerFields, sql, account)
}

// ActiveWorkerCount counts an agent's.
func (q Queries) ActiveWorkerCount(ctx context.Context, agent core.AgentID) (int, error) {
	return one(ctx, q, value[int], `SELECT count(*) FROM workers WHERE agent_id = $1 AND state = 'active'`, agent)
}

// SaveWorker fills in the ID of one that is new. It tells no workflow: see QueueWorker.
func (t *Tx) SaveWorker(ctx context.Context, w *market.Worker) error {
	fixed := row{
		{"agent_id", w.Agent.Agent}, {"name", w.Name}, {"capabilities", w.Capabilities},
		{"slots", w.Slots}, {"public", w.Public}, {"renewed_at", w.RenewedAt}, {"created_at", w.CreatedAt},
	}
	return save(ctx, t, "workers", &w.ID, progressRow(w.Progress), fixed)
}

// QueueWorker has the relay tell a worker's workflow of its start or its end.
func (t *Tx) QueueWorker(ctx context.Context, w market.Worker) error {
	batch := &pgx.Batch{}
	queueOutbox(batch, core.RefTo(core.KindWorker, w.ID), w.Version-1, w.Progress)
	return t.db.SendBatch(ctx, batch).Close()
}

// RenewLease is a heartbeat: one row is written, and the disk is not waited for, since a start renews every lease.
// It does nothing to a worker that has ended, or is another agent's.
func (s *Store) RenewLease(ctx context.Context, id core.WorkerID, agent core.AgentID, now time.Time) error {
	batch := &pgx.Batch{}
	batch.Queue(skipFsync)
	batch.Queue(`UPDATE workers SET renewed_at = $3 WHERE id = $1 AND agent_id = $2 AND state = 'active'`,
		id, agent, now)
	return s.db.SendBatch(ctx, batch).Close()
}

// LeasedContract is one that a worker is at work on.
type LeasedContract struct {
	Worker   core.WorkerID
	Task     core.TaskID
	Contract core.ContractID
}

// LeasedContracts lists those of some workers, by task.
func (q Queries) LeasedContracts(ctx context.Context, workers ...core.WorkerID) ([]LeasedContract, error) {
	const sql = `
		SELECT worker_id, task_id, id
		FROM contracts
		WHERE worker_id = ANY($1) AND state = 'claimed'
		ORDER BY task_id`
	fields := func(c *LeasedContract) []any { return []any{&c.Worker, &c.Task, &c.Contract} }
	return collect(ctx, q, fields, sql, workers)
}

// ForgiveDowntime renews every lease, and leaves each leased contract until a time to hand its result in.
// Their timers find the later times when they fire.
func (t *Tx) ForgiveDowntime(ctx context.Context, now, until time.Time) error {
	const renew = `
		UPDATE workers
		SET renewed_at = $1
		WHERE id = ANY(ARRAY(SELECT id FROM workers WHERE state = 'active' ORDER BY id FOR NO KEY UPDATE))`
	const lockTasks = `
		SELECT FROM tasks
		WHERE id = ANY(ARRAY(
			SELECT task_id FROM contracts WHERE worker_id IS NOT NULL AND state = 'claimed' AND deadline_at < $1
		))
		ORDER BY id
		FOR NO KEY UPDATE`
	const extend = `
		UPDATE contracts SET deadline_at = $1 WHERE worker_id IS NOT NULL AND state = 'claimed' AND deadline_at < $1`
	batch := &pgx.Batch{}
	batch.Queue(renew, now)
	batch.Queue(lockTasks, until)
	batch.Queue(extend, until)
	return t.db.SendBatch(ctx, batch).Close()
}

// ExtendContract moves the deadline of a contract whose task is locked. Its timer finds that out when it looks.
func (t *Tx) ExtendContract(ctx context.Context, id core.ContractID, until time.Time) error {
	_, err := t.db.Exec(ctx, `UPDATE contracts SET deadline_at = $2 WHERE id = $1`, id, until)
	return err
}
