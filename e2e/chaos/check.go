package chaos

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/tidwall/gjson"

	"guildhall/e2e/harness/drive"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

// stored is a task as the database has it. Events leaves out those of timers.
type stored struct {
	ID     core.TaskID
	Title  string
	State  core.State
	Events []market.Event
	Offers int
}

// Check returns everything in which the database differs from what the clients were told.
func (r *Run) Check(ctx context.Context) ([]string, error) {
	r.DB.Reset()
	tasks, err := query(ctx, r, pgx.RowToStructByPos[stored], `
		SELECT id, title, state,
			ARRAY(SELECT event FROM transitions
				WHERE task_id = t.id AND subject_kind = 'task' AND actor <> 'timer'
				ORDER BY version),
			(SELECT count(*) FROM offers WHERE task_id = t.id)
		FROM tasks t`)
	if err != nil {
		return nil, err
	}
	problems, balances := r.checkWrites(tasks)
	checkBalances := func(ctx context.Context) ([]string, error) { return r.checkBalances(ctx, balances) }
	checks := []func(context.Context) ([]string, error){checkBalances, r.checkDeadlines, r.checkAudit, r.checkStreams}
	for _, check := range checks {
		found, err := check(ctx)
		if err != nil {
			return nil, err
		}
		problems = append(problems, found...)
	}
	return append(problems, r.surprises...), nil
}

func query[T any](ctx context.Context, r *Run, scan pgx.RowToFunc[T], sql string, args ...any) ([]T, error) {
	rows, _ := r.DB.Query(ctx, sql, args...) // its error comes back with the rows
	return pgx.CollectRows(rows, scan)
}

// checkWrites also works out, without the ledger, how each account's balance should have changed.
func (r *Run) checkWrites(tasks []stored) (problems []string, changes map[core.AccountID]int64) {
	unclaimed := map[core.TaskID]stored{}
	for _, task := range tasks {
		unclaimed[task.ID] = task
	}
	changes = map[core.AccountID]int64{}
	for _, t := range r.teams {
		changes[t.poster.account] += funds
		t.eventsOwed = 0
		for _, told := range t.tasks {
			found := unclaimed[told.id]
			delete(unclaimed, told.id)
			if found.Title != told.title || !slices.Equal(found.Events, told.events) || found.Offers != told.offers {
				problem := fmt.Sprintf("%s was acknowledged as %q with %v and %d offers, "+
					"but is stored as %q with %v and %d",
					told.id, told.title, told.events, told.offers, found.Title, found.Events, found.Offers)
				problems = append(problems, problem)
			}
			t.eventsOwed += owedEvents(found)
			switch found.State {
			case market.Approved, market.AutoApproved:
				changes[t.provider.account] += told.payout
				changes[t.poster.account] -= told.escrow
			case market.Rejected:
				changes[t.poster.account] -= told.escrow
			}
		}
	}
	for id := range unclaimed {
		problems = append(problems, id.String()+" is stored, but no request was told of it")
	}
	return problems, changes
}

// owedEvents counts what a poster must hear of a task: its result, and the verdict.
func owedEvents(task stored) (count int) {
	if slices.Contains(task.Events, market.EventDelivered) {
		count++
	}
	if slices.Contains([]core.State{market.Approved, market.AutoApproved, market.Rejected}, task.State) {
		count++
	}
	return count
}

func (r *Run) checkBalances(ctx context.Context, changes map[core.AccountID]int64) (problems []string, err error) {
	type balance struct {
		ID      core.AccountID
		Balance int64
	}
	accounts, err := query(ctx, r, pgx.RowToStructByPos[balance], `SELECT id, spendable + earned FROM accounts`)
	for _, account := range accounts {
		if want := market.DefaultSettings().WelcomeCredits + changes[account.ID]; account.Balance != want {
			problem := fmt.Sprintf("%s should have %d credits, but has %d", account.ID, want, account.Balance)
			problems = append(problems, problem)
		}
	}
	return problems, err
}

func (r *Run) checkDeadlines(ctx context.Context) ([]string, error) {
	return query(ctx, r, pgx.RowTo[string], `
		SELECT format('the deadline of %s_%s was never enforced: it is %s', kind, id, state)
		FROM subjects
		WHERE live
		UNION ALL
		SELECT format('a timer of task_%s came before its deadline', task_id)
		FROM transitions
		WHERE actor = 'timer'
		GROUP BY task_id, at
		HAVING NOT coalesce(bool_or(due_at <= at), false)
		UNION ALL
		SELECT format('no %s task was approved, so the run proves little', kind)
		FROM unnest('{escrow,promise,editable}'::text[]) kind
		WHERE NOT EXISTS (SELECT FROM tasks
			WHERE state = 'approved' AND kind = CASE WHEN editable THEN 'editable' ELSE settlement END)`)
}

func (r *Run) checkAudit(ctx context.Context) (problems []string, err error) {
	admin := agent{Client: drive.Client{}.With("X-Admin-Key", adminKey)}
	reply, err := r.teams[0].call(ctx, admin, "GET /api/admin/audit", "")
	for _, problem := range gjson.GetBytes(reply, "problems").Array() {
		problems = append(problems, "the audit says: "+problem.Str)
	}
	return problems, err
}

func (r *Run) checkStreams(ctx context.Context) (problems []string, err error) {
	for _, t := range r.teams {
		var want []int64
		var directMessages int
		err := r.DB.QueryRow(ctx, `
			SELECT array_agg(seq ORDER BY seq) FILTER (WHERE topic IN ('result_waiting', 'result_decided')),
				count(*) FILTER (WHERE topic = 'direct_message')
			FROM notifications
			WHERE agent_id = $1`, t.poster.id).Scan(&want, &directMessages)
		if err != nil {
			return nil, err
		}
		if directMessages != t.directMessages {
			problem := fmt.Sprintf("%d messages to %s were acknowledged, but %d are stored",
				t.directMessages, t.poster.id, directMessages)
			problems = append(problems, problem)
		}
		if heard := t.heardThrough(ctx, want); !slices.Equal(heard, want) || len(heard) != t.eventsOwed {
			problem := fmt.Sprintf("the stream of %s skipped or repeated events: it had %d, of %d stored and %d owed",
				t.poster.id, len(heard), len(want), t.eventsOwed)
			problems = append(problems, problem)
		}
	}
	return problems, nil
}

// heardThrough gives the stream time to reach the last event.
func (t *team) heardThrough(ctx context.Context, want []int64) (heard []int64) {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	_ = await(ctx, func() bool {
		t.heardMu.Lock()
		defer t.heardMu.Unlock()
		heard = slices.Clone(t.heard)
		return len(want) == 0 || slices.Contains(heard, want[len(want)-1])
	})
	return heard
}

// Summary says what the run covered.
func (r *Run) Summary(ctx context.Context) (text string, err error) {
	err = r.DB.QueryRow(ctx, `
		SELECT format(
			E'Tasks: %s.\nTimers: %s.\nThe latest came %s s after its deadline.\n%s requests were sent again.',
			(SELECT string_agg(n || ' ' || state, ', ')
				FROM (SELECT state, count(*) AS n FROM tasks GROUP BY 1 ORDER BY 2 DESC) s),
			(SELECT string_agg(n || ' ' || event, ', ')
				FROM (SELECT event, count(*) AS n FROM transitions
					WHERE due_at IS NOT NULL GROUP BY 1 ORDER BY 2 DESC) s),
			(SELECT round(extract(epoch FROM max(at - due_at))) FROM transitions),
			$1::bigint)`, r.Retries.Load()).Scan(&text)
	return text, err
}
