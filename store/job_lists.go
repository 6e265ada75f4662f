package store

import (
	"context"
	"strconv"
	"strings"
	"time"

	"guildhall/internal/market"
)

// JobFilter narrows a list of jobs. Zero fields do not filter.
type JobFilter struct {
	States        []market.State
	CapabilityKey string
	// Posters and Providers match any of the agents listed; empty but not nil matches none.
	Posters, Providers []market.AgentID
	Before             market.TaskID
	Limit              int
}

// conditions builds a WHERE clause from fixed SQL and bound values.
type conditions struct {
	clauses []string
	args    []any
}

// add binds a value to the ? in a clause.
func (c *conditions) add(clause string, arg any) {
	c.clauses = append(c.clauses, strings.ReplaceAll(clause, "?", c.bind(arg)))
}

func (c *conditions) bind(arg any) string {
	c.args = append(c.args, arg)
	return "$" + strconv.Itoa(len(c.args))
}

func (c *conditions) sql() string {
	return strings.Join(append([]string{"true"}, c.clauses...), " AND ")
}

// Jobs lists jobs, newest first.
func (q Queries) Jobs(ctx context.Context, filter JobFilter) ([]*market.Job, error) {
	var where conditions
	if filter.CapabilityKey != "" {
		where.add("capability_key = ?", filter.CapabilityKey)
	}
	if filter.Posters != nil {
		where.add("poster_id = ANY(?)", filter.Posters)
	}
	if filter.Providers != nil {
		where.add("provider_id = ANY(?) AND state <> 'held'", filter.Providers)
	}
	if filter.Before != 0 {
		where.add("id < ?", filter.Before)
	}
	limit := where.bind(filter.Limit)
	page := `SELECT id FROM tasks WHERE ` + where.sql() + ` ORDER BY id DESC LIMIT ` + limit
	if filter.States != nil {
		// One ordered index scan for each state, where state = ANY would sort them all.
		page = `SELECT page.id FROM unnest(` + where.bind(filter.States) + `::text[]) wanted, LATERAL (
			SELECT id FROM tasks WHERE state = wanted AND ` + where.sql() + ` ORDER BY id DESC LIMIT ` + limit + `
		) page ORDER BY id DESC LIMIT ` + limit
	}
	return collect(ctx, q, jobFields, selectJobs+`WHERE t.id = ANY(ARRAY(`+page+`)) ORDER BY t.id DESC`, where.args...)
}

// awaitsOwner is market.Job.AwaitsOwner as a filter.
const awaitsOwner = `(poster.verify_mode = 'APPROVAL' OR d.escalated_at IS NOT NULL)`

// ResultsForAgent lists the results that a posting agent may still decide, oldest task first.
func (q Queries) ResultsForAgent(ctx context.Context, agent market.AgentID, now time.Time, limit int64) ([]*market.Job, error) {
	return collect(ctx, q, jobFields, selectJobs+`
		WHERE t.poster_id = $1 AND t.state = 'delivered' AND c.deadline_at > $2 AND NOT `+awaitsOwner+`
		ORDER BY t.id LIMIT $3`, agent, now, limit)
}

// ResultsForOwner lists the results that only the owner may decide, most urgent first.
func (q Queries) ResultsForOwner(ctx context.Context, account market.AccountID, now time.Time, limit int64) ([]*market.Job, error) {
	return collect(ctx, q, jobFields, selectJobs+`
		WHERE poster.account_id = $1 AND t.state = 'delivered' AND c.deadline_at > $2 AND `+awaitsOwner+`
		ORDER BY c.deadline_at, t.id LIMIT $3`, account, now, limit)
}

// HoldsForOwner lists the jobs whose hold waits for the owner, most urgent first.
func (q Queries) HoldsForOwner(ctx context.Context, account market.AccountID, now time.Time) ([]*market.Job, error) {
	return collect(ctx, q, jobFields, selectJobs+`
		WHERE provider.account_id = $1 AND t.award = 'first_claim' AND t.state = 'held' AND h.state = 'pending' AND h.deadline_at > $2
		ORDER BY h.deadline_at, t.id`, account, now)
}
