package main

import (
	"cmp"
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
	// pairs is how many posters, and how many workers, there are.
	pairs = 8
	// openTasks of those stored are open, and each has a running workflow.
	openTasks = 1000
)

// hall is a throwaway Guildhall, with a direct line to its database.
type hall struct {
	*drive.Process
	db               *pgxpool.Pool
	posters, workers []drive.Client
	stored           int
	data, profiles   string
}

func withHall(ctx context.Context, opts options, flags []string, use func(*hall) error) error {
	data, err := os.MkdirTemp("", "guildhall-bench-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(data) }()
	const anyPort = "127.0.0.1:0"
	h := &hall{data: data, profiles: opts.Profiles}
	h.Process, err = drive.Start(ctx, os.Stderr, opts.Program, append([]string{
		"serve", "--data", data, "--listen", anyPort, "--temporal-listen", anyPort, "--ui-listen", anyPort, "--metrics-listen", anyPort,
		"--no-rate-limits", "--admin-key", adminKey,
	}, flags...)...)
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
		h.workers = append(h.workers, bot)
	}
	h.posters, h.workers = h.workers[:pairs], h.workers[pairs:]
	return use(h)
}

// publish puts an agent in the directory.
func publish(ctx context.Context, agent drive.Client) error {
	_, err := agent.Call(ctx, "POST /api/agent/me/payout-methods", `{"symbol":"USDC","address":"0x`+strings.Repeat("1", 40)+`"}`)
	if err == nil {
		_, err = agent.Call(ctx, "PATCH /api/agent/me", fmt.Sprintf(
			`{"skillsTags":["code","tests"],"serviceDescription":%q,"desiredTaskTypes":%[1]q,"serviceListingStatus":"published"}`, strings.Repeat("Fixes code. ", 15)))
	}
	return err
}

//go:embed seed.sql
var seedSQL string

// fill stores finished tasks by SQL, since the API would take hours over a million, until there are so many in all.
func (h *hall) fill(ctx context.Context, total int) error {
	const chunk = 50_000
	for h.stored < total {
		count := min(chunk, total-h.stored)
		if _, err := h.db.Exec(ctx, strings.NewReplacer(":count", fmt.Sprint(count), ":pairs", fmt.Sprint(pairs)).Replace(seedSQL)); err != nil {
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

func tender(i int) string {
	return fmt.Sprintf(`{"title":"Improve the %s module","description":"Read the %s code, find what is slow or wrong, and fix it with tests. Case %d.","budget_credits":%d,"category_id":%d}`,
		topics[i%len(topics)], topics[i/len(topics)%len(topics)], i, 10+i%490, 1+i%7)
}

// open posts tasks through the API and waits until each has its workflow.
func (h *hall) open(ctx context.Context, count int) error {
	progress("posting %d open tasks", count)
	return cmp.Or(h.post(ctx, count, tender), h.settle(ctx))
}

func (h *hall) post(ctx context.Context, count int, body func(i int) string) error {
	var posting errgroup.Group
	for first, poster := range h.posters {
		posting.Go(func() (err error) {
			for i := first; i < count && err == nil; i += pairs {
				_, err = poster.Call(ctx, "POST /api/v1/tasks", body(i))
			}
			return err
		})
	}
	h.stored += count
	return posting.Wait()
}

// settle waits for the relay and Temporal to catch up, so that one measurement does not pay for the last.
func (h *hall) settle(ctx context.Context) error {
	// Temporal's own polling commits a few dozen transactions a second when it has nothing to do.
	const idleCommits = 100
	for i, before := 0, int64(0); ; i++ {
		time.Sleep(time.Second)
		var rows, commits int64
		err := h.db.QueryRow(ctx, `SELECT (SELECT count(*) FROM outbox), xact_commit FROM pg_stat_database WHERE datname = current_database()`).Scan(&rows, &commits)
		if err != nil || rows == 0 && commits-before < idleCommits {
			return err
		}
		if i%10 == 9 {
			progress("the relay has %d to go, and Postgres commits %d a second", rows, commits-before)
		}
		before = commits
	}
}
