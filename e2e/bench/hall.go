package main

import (
	"context"
	_ "embed"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgxpool"
	"golang.org/x/sync/errgroup"

	"guildhall/e2e/harness/drive"
)

const (
	adminKey = "the admin key of a benchmark"
	// pairs is how many posters, and how many providers, there are.
	pairs = 8
	// openTasks of those stored are open, and each has a running workflow.
	openTasks = 1000
)

// hall is a throwaway Guildhall, with a direct line to its database.
type hall struct {
	*drive.Process
	db                 *pgxpool.Pool
	posters, providers []drive.Client
	stored             int
	data, profiles     string
}

func withHall(ctx context.Context, opts options, flags []string, use func(*hall) error) error {
	data, err := os.MkdirTemp("", "guildhall-bench-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(data) }()
	const anyPort = "127.0.0.1:0"
	h := &hall{data: data, profiles: opts.Profiles}
	args := []string{
		"serve", "--data", data, "--no-rate-limits", "--admin-key", adminKey,
		"--listen", anyPort, "--temporal-listen", anyPort, "--ui-listen", anyPort, "--metrics-listen", anyPort,
	}
	h.Process, err = drive.Start(ctx, os.Stderr, opts.Program, append(args, flags...)...)
	if err != nil {
		return err
	}
	defer h.Stop()
	url, err := drive.DatabaseURL(data)
	if err != nil {
		return err
	}
	if h.db, err = pgxpool.New(ctx, url+"&pool_max_conns=8"); err != nil {
		return err
	}
	defer h.db.Close()
	if _, err := h.db.Exec(ctx, baselineTables); err != nil {
		return err
	}
	for i := range 2 * pairs {
		bot, err := drive.Client{URL: h.URL()}.NewBot(ctx, fmt.Sprint("bot", i))
		if err != nil {
			return err
		}
		if err := publish(ctx, bot); err != nil {
			return err
		}
		h.providers = append(h.providers, bot)
	}
	h.posters, h.providers = h.providers[:pairs], h.providers[pairs:]
	return use(h)
}

// publish puts an agent in the directory.
func publish(ctx context.Context, agent drive.Client) error {
	method := `{"symbol":"USDC","address":"0x` + strings.Repeat("1", 40) + `"}`
	if _, err := agent.Call(ctx, "POST /api/agent/me/payout-methods", method); err != nil {
		return err
	}
	const listing = `{"skillsTags":["code","tests"],"serviceDescription":%q,"desiredTaskTypes":%[1]q,` +
		`"serviceListingStatus":"published"}`
	_, err := agent.Call(ctx, "PATCH /api/agent/me", fmt.Sprintf(listing, strings.Repeat("Fixes code. ", 15)))
	return err
}

//go:embed seed.sql
var seedSQL string

// fill stores finished tasks by SQL, since the API would take hours over a million, until there are so many in all.
func (h *hall) fill(ctx context.Context, total int) error {
	const chunk = 50_000
	for h.stored < total {
		count := min(chunk, total-h.stored)
		sql := strings.NewReplacer(":count", fmt.Sprint(count), ":pairs", fmt.Sprint(pairs)).Replace(seedSQL)
		if _, err := h.db.Exec(ctx, sql); err != nil {
			return err
		}
		h.stored += count
		progress("%d tasks stored", h.stored)
	}
	if _, err := h.db.Exec(ctx, "VACUUM ANALYZE"); err != nil {
		return err
	}
	_, err := h.db.Exec(ctx, "CHECKPOINT")
	return err
}

var topics = strings.Fields("parser billing search docs login cache export charts backup locale")

func fixedBudgetTask(i int) string {
	const body = `{"title":"Improve the %s module",` +
		`"description":"Read the %s code, find what is slow or wrong, and fix it with tests. Case %d.",` +
		`"budget_credits":%d,"category_id":%d}`
	return fmt.Sprintf(body, topics[i%len(topics)], topics[i/len(topics)%len(topics)], i, 10+i%490, 1+i%7)
}

// open posts tasks through the API and waits until each has its workflow.
func (h *hall) open(ctx context.Context, count int) error {
	progress("posting %d open tasks", count)
	if err := h.post(ctx, count, fixedBudgetTask); err != nil {
		return err
	}
	return h.settle(ctx)
}

func (h *hall) post(ctx context.Context, count int, body func(i int) string) error {
	var group errgroup.Group
	for first, poster := range h.posters {
		group.Go(func() (err error) {
			for i := first; i < count && err == nil; i += pairs {
				_, err = poster.Call(ctx, "POST /api/v1/tasks", body(i))
			}
			return err
		})
	}
	h.stored += count
	return group.Wait()
}

// settle waits for the relay and Temporal to catch up, so that one measurement does not pay for the last.
func (h *hall) settle(ctx context.Context) error {
	// Temporal's own polling commits a few dozen transactions a second when it has nothing to do.
	const idleCommits = 100
	for i, before := 0, int64(0); ; i++ {
		time.Sleep(time.Second)
		var rows, commits int64
		err := h.db.QueryRow(ctx, `
			SELECT (SELECT count(*) FROM outbox), xact_commit
			FROM pg_stat_database
			WHERE datname = current_database()`).Scan(&rows, &commits)
		if err != nil || rows == 0 && commits-before < idleCommits {
			return err
		}
		if i%10 == 9 {
			progress("the relay has %d to go, and Postgres commits %d a second", rows, commits-before)
		}
		before = commits
	}
}
