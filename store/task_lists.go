package store

import (
	"context"
	"slices"
	"strconv"
	"strings"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
)

// TaskFilter narrows and orders a list of tasks. Zero fields do not filter.
type TaskFilter struct {
	States []core.State
	// AsShown matches States with market.Task.ShownState.
	AsShown       bool
	CapabilityKey string
	Category      profile.CategoryID
	MinReward     *int64
	MaxReward     *int64
	// Posters and Providers match any of the agents listed; empty but not nil matches none.
	Posters, Providers []core.AgentID
	// Signal is a skill filter's key.
	Signal string
	// InCredits leaves out tasks that are paid on chain or name no budget, and encrypted ones.
	InCredits bool
	// Unlisted takes in the unlisted tasks of anyone.
	Unlisted bool
	// Team takes in one account's team tasks, in a list that names no side. OnlyTeam leaves out all others.
	Team     core.AccountID
	OnlyTeam bool
	// Words is a search, in a search engine's syntax. It finds open tasks only.
	// Unless the order is by relevance, plain words also find the words that they start.
	Words string
	Order core.Order
}

// ListedTask is a task with its two sides, and nothing else of its job.
type ListedTask struct {
	market.Job
	// Key is the task's place in the list's order: its reward or its relevance.
	Key float64
}

// ListedTasks returns a page of tasks.
func (q Queries) ListedTasks(ctx context.Context, filter TaskFilter, window Window) ([]ListedTask, error) {
	var where conditions
	page, order := filter.page(&where, window)
	sql := listListedTasks + `, page.key::float8
		FROM ` + listedTaskTables + `
		JOIN (` + page + `) page ON page.id = t.id
		ORDER BY ` + order
	fields := func(l *ListedTask) []any { return append(listedTaskFields(&l.Job), &l.Abridged, &l.Key) }
	return listTasks(ctx, q, filter, fields, sql, &where)
}

// Jobs returns a page of tasks, each with all that is attached to it.
func (q Queries) Jobs(ctx context.Context, filter TaskFilter, window Window) ([]*market.Job, error) {
	var where conditions
	page, order := filter.page(&where, window)
	sql := listJobs + `
		JOIN (` + page + `) page ON page.id = t.id
		ORDER BY ` + order
	return listTasks(ctx, q, filter, jobFields, sql, &where)
}

// listTasks has Postgres keep one plan for a list of open tasks, whose indexes suit any values.
// With a filter it would otherwise often plan all the joins anew, which costs more than running them.
func listTasks[T any](
	ctx context.Context, q Queries, filter TaskFilter, fields func(*T) []any, sql string, where *conditions,
) (items []T, err error) {
	// With one plan, a search would parse its words again for every row.
	if !filter.onlyOpen() || filter.Words != "" {
		return list(ctx, q, fields, sql, where)
	}
	batch := &pgx.Batch{}
	batch.Queue(planOnce)
	batch.Queue(sql, where.args...).Query(func(rows pgx.Rows) (err error) {
		items, err = scanAll(rows, fields)
		return err
	})
	err = q.db.SendBatch(ctx, batch).Close()
	return items, err
}

func (f TaskFilter) onlyOpen() bool {
	return f.Words != "" || slices.Equal(f.States, []core.State{market.Open})
}

// page returns the query for one page's IDs and keys, and the order of a query that joins it as "page".
func (f TaskFilter) page(where *conditions, window Window) (sql, order string) {
	f.Words = dashRun.ReplaceAllString(f.Words, " ")
	f.narrow(where)
	key, direction, beyond := "0", " DESC", "<"
	if f.Order == core.Oldest || f.Order == core.BudgetLow {
		direction, beyond = "", ">"
	}
	inner, after := "id"+direction, window.After
	switch f.Order {
	case core.BudgetHigh, core.BudgetLow:
		key, inner = "reward", "reward"+direction+", "+inner
		if after.ID != 0 {
			where.add("(reward, id) "+beyond+" (?, ?)", int64(after.Key), after.ID)
		}
	case core.Relevance:
		key, inner = "ts_rank(words, websearch_to_tsquery('english', "+where.bind(f.Words)+"))", "key DESC, "+inner
		if after.ID != 0 {
			where.add("("+key+"::float8, id) < (?, ?)", after.Key, after.ID)
		}
	default:
		addIf(where, "id "+beyond+" ?", after.ID)
	}
	tail := " ORDER BY " + inner + " LIMIT " + strconv.Itoa(window.Limit)
	order = "page.key" + direction + ", page.id" + direction
	var scans []string
	for _, audience := range f.audiences(where) {
		scan := "SELECT id, " + key + " AS key FROM tasks" + where.sql() + " AND " + audience
		if f.wantsDisputedApprovals() {
			// Spelled out, for the index that holds only these.
			wanted := " AND disputed_approval <> '' AND disputed_approval = ANY(" + where.bind(f.States) + "::text[])"
			scans = append(scans, scan+wanted+tail)
		}
		if f.AsShown && slices.Contains(f.States, market.Disputed) {
			scan += " AND disputed_approval = ''"
		}
		scans = append(scans, f.inStates(where, scan, tail, direction))
	}
	if len(scans) == 1 && (f.States == nil || f.onlyOpen()) {
		return scans[0], order
	}
	sql = "SELECT * FROM ((" + strings.Join(scans, ") UNION ALL (") + ")) page"
	return sql + " ORDER BY " + order + " LIMIT " + strconv.Itoa(window.Limit), order
}

// wantsDisputedApprovals reports whether the list takes in tasks that the scans of its states do not find.
func (f TaskFilter) wantsDisputedApprovals() bool {
	approved := slices.Contains(f.States, market.Approved) || slices.Contains(f.States, market.AutoApproved)
	return f.AsShown && approved && !f.onlyOpen()
}

// audiences are the kinds of task that a list draws on. Each has its own index scan, where an OR would have none.
func (f TaskFilter) audiences(where *conditions) []string {
	switch {
	case f.OnlyTeam:
		return []string{"team_id = " + where.bind(f.Team)}
	// An unlisted task is in no list but those of its own two sides, and of its team.
	case f.Posters != nil || f.Providers != nil || f.Unlisted:
		return []string{"true"}
	case f.Team != 0 && !f.InCredits:
		return []string{"NOT unlisted", "team_id = " + where.bind(f.Team)}
	}
	return []string{"NOT unlisted"}
}

// inStates narrows a scan to the filter's states, and ends it with its order and limit.
func (f TaskFilter) inStates(where *conditions, scan, tail, direction string) string {
	switch {
	case f.Words != "" && f.States != nil && !slices.Contains(f.States, market.Open):
		return scan + " AND false" + tail
	case f.onlyOpen():
		// Spelled out, for the indexes that hold only open tasks.
		return scan + " AND state = 'open'" + tail
	case f.States != nil:
		// One ordered index scan for each state, where state = ANY would sort them all. The range keeps
		// state in the order, or Postgres would read the whole primary key in search of a state that is rare.
		tail = strings.Replace(tail, "ORDER BY ", "ORDER BY state"+direction+", ", 1)
		return `
			SELECT page.*
			FROM unnest(` + where.bind(f.States) + `::text[]) wanted,
				LATERAL (` + scan + ` AND state BETWEEN wanted AND wanted` + tail + `) page`
	}
	return scan + tail
}

func (f TaskFilter) narrow(where *conditions) {
	addIf(where, "capability_key = ?", f.CapabilityKey)
	addIf(where, "category_id = ?", f.Category)
	addIf(where, "reward >= ?", f.MinReward)
	addIf(where, "reward <= ?", f.MaxReward)
	f.search(where)
	anyOf(where, "poster_id", f.Posters)
	anyOf(where, "provider_id", f.Providers)
	addIf(where, "signals @> ARRAY[?::text]", f.Signal)
	if f.InCredits {
		where.add("(reward > 0 OR settlement = 'team') AND poster_key = ''")
	}
	if f.Providers != nil {
		where.add("state <> 'held'")
	}
}

// anyOf uses = for a single agent, which lets an index supply the order too.
func anyOf(where *conditions, column string, agents []core.AgentID) {
	if len(agents) == 1 {
		where.add(column+" = ?", agents[0])
	} else if agents != nil {
		where.add(column+" = ANY(?)", agents)
	}
}
