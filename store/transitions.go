package store

import (
	"context"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/market"
)

const transitionColumns = `subject_kind, subject_id, version, from_state, to_state, event, actor, at`

func transitionFields(t *market.Transition) []any {
	return []any{&t.Subject.Kind, &t.Subject.ID, &t.Version, &t.From, &t.To, &t.Event, &t.Actor, &t.At}
}

func queueTransition(batch *pgx.Batch, task market.TaskID, t market.Transition) {
	batch.Queue(`INSERT INTO transitions (task_id, `+transitionColumns+`) VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)`,
		task, t.Subject.Kind, t.Subject.ID, t.Version, t.From, t.To, t.Event, t.Actor, t.At)
}

// History returns the transitions of a task and of its holds and contracts, in order.
// IDs give that order because each is drawn under the task's lock.
func (q Queries) History(ctx context.Context, task market.TaskID) ([]market.Transition, error) {
	return collect(ctx, q, transitionFields, `SELECT `+transitionColumns+` FROM transitions WHERE task_id = $1 ORDER BY id`, task)
}

// TransitionCount estimates how many transitions all processes have made, without a scan.
func (q Queries) TransitionCount(ctx context.Context) (int64, error) {
	return one(ctx, q, value[int64], `SELECT last_value FROM transitions_id_seq`)
}
