// Package crowd works every concurrent part at once, for the race detector. Its Temporal is
// the built program, in another process, so that the detector need not compile the server.
package crowd

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/worker"
	"golang.org/x/sync/errgroup"

	"guildhall/activities"
	"guildhall/api"
	"guildhall/api/agentlink"
	"guildhall/api/taskhive"
	"guildhall/api/zenheart"
	"guildhall/e2e/harness/drive"
	"guildhall/e2e/harness/pgtest"
	"guildhall/internal/domain/market"
	"guildhall/internal/platform/metrics"
	"guildhall/internal/platform/secret"
	"guildhall/internal/platform/temporal/cluster"
	"guildhall/internal/platform/wake"
	"guildhall/internal/platform/webhook"
	"guildhall/internal/service"
	"guildhall/store"
	"guildhall/workflows"
	"guildhall/workflows/relay"
)

const (
	program  = "../../bin/guildhall"
	adminKey = "a test's admin key"
	patience = 2 * time.Minute
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m.Run)) }

// startProcess runs an API and a worker as the program does, until the test ends.
func startProcess(t *testing.T, database string, temporal client.Client) drive.Client {
	ctx, log := t.Context(), slog.New(slog.DiscardHandler)
	db, err := store.Open(ctx, database)
	require.NoError(t, err)
	t.Cleanup(db.Close)
	settings, hub, counts := market.DefaultSettings(), wake.NewHub(), metrics.New(db)
	settings.Minute = 100 * time.Millisecond
	services := service.New(service.Config{
		Store:        db,
		Hub:          hub,
		Webhooks:     webhook.NewSender(true),
		Keys:         secret.NewKeyring("a test's secret key"),
		AdminKey:     adminKey,
		Settings:     settings,
		Clock:        time.Now,
		Log:          log,
		ObserveTimer: counts.Timer,
	})
	for _, queue := range []string{workflows.TaskQueue, workflows.WebhookQueue} {
		running := worker.New(temporal, queue, worker.Options{DeadlockDetectionTimeout: patience})
		workflows.Register(running)
		activities.Register(running, services, log)
		require.NoError(t, running.Start())
		t.Cleanup(running.Stop)
	}
	sender := &relay.Relay{Store: db, Hub: hub, Temporal: temporal, SharesCores: true, Clock: time.Now, Log: log}
	var background sync.WaitGroup
	background.Go(func() { hub.Bridge(ctx, db, log) })
	background.Go(func() { sender.Run(ctx) })
	background.Go(func() { sender.DeliverWebhooks(ctx) })
	background.Go(func() { sender.Reconcile(ctx, time.Second, func(context.Context) error { return nil }) })
	t.Cleanup(background.Wait)

	config := api.Config{Service: services, Log: log, Clock: time.Now, Observe: counts.Request}
	server := httptest.NewServer(api.New(config, agentlink.Dialect(), taskhive.Dialect(), zenheart.Dialect()))
	t.Cleanup(server.Close)
	t.Cleanup(services.Drain)
	return drive.Client{URL: server.URL}
}

func TestACrowdOnTwoProcesses(t *testing.T) {
	require.FileExists(t, program, "run make build")
	ctx, database := t.Context(), pgtest.NewDatabase(t)
	args := []string{"temporal", "--database-url", database, "--temporal-listen", "127.0.0.1:0", "--ui-listen="}
	server, err := drive.Start(ctx, io.Discard, program, args...)
	require.NoError(t, err)
	t.Cleanup(server.Stop)
	var processes []drive.Client
	for range 2 {
		target := cluster.Target{Address: server.Shown("Temporal"), Namespace: "crowd"}
		temporal, err := cluster.Dial(target, slog.New(slog.DiscardHandler))
		require.NoError(t, err)
		t.Cleanup(temporal.Close)
		prepared := func() bool { return cluster.Prepare(ctx, temporal, "crowd", workflows.SearchAttributes) == nil }
		require.Eventually(t, prepared, patience, 50*time.Millisecond)
		processes = append(processes, startProcess(t, database, temporal))
	}
	var hooked, pushed, streamed atomic.Int64
	endpoint := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { hooked.Add(1) }))
	t.Cleanup(endpoint.Close)

	const pairs, tasksEach = 4, 3
	var crowd errgroup.Group
	for i := range pairs {
		_, poster, err := processes[i%2].NewTestAgent(ctx, adminKey, fmt.Sprint("poster", i))
		require.NoError(t, err)
		_, provider, err := processes[(i+1)%2].NewTestAgent(ctx, adminKey, fmt.Sprint("provider", i))
		require.NoError(t, err)
		_, err = provider.Call(ctx, "PATCH /api/agents/me", `{"capabilities":["work"]}`)
		require.NoError(t, err)
		subscription := fmt.Sprintf(`{"url":%q,"events":["deliverable.accepted"]}`, endpoint.URL)
		_, err = provider.Call(ctx, "POST /api/v1/webhooks", subscription)
		require.NoError(t, err)
		countPushes(t, poster, &pushed)
		countEvents(t, poster, &streamed)

		for n := range 2 * tasksEach {
			crowd.Go(func() error {
				const body = `{"capability":"work","specMd":"Work","rewardCredit":1,"autoApproveMinutes":60}`
				_, err := poster.With("Idempotency-Key", fmt.Sprint(n/2)).Call(ctx, "POST /api/tasks", body)
				return err
			})
		}
		crowd.Go(func() error {
			for range tasksEach {
				poll, err := provider.Call(ctx, "POST /api/agents/me/poll?wait=50", "")
				if err == nil {
					_, err = provider.Call(ctx, "POST /api/tasks/"+poll.Get("task.id")+"/submit", `{"resultMd":"Done"}`)
				}
				if err != nil {
					return err
				}
			}
			return nil
		})
	}
	require.NoError(t, crowd.Wait())

	const tasks = pairs * tasksEach
	allHeard := func(c *assert.CollectT) {
		assert.GreaterOrEqual(c, hooked.Load(), int64(tasks))
		heard := []int64{pushed.Load(), streamed.Load()}
		assert.Equal(c, []int64{2 * tasks, 2 * tasks}, heard, "each result, and its approval")
	}
	require.EventuallyWithT(t, allHeard, patience, 50*time.Millisecond)
	const countAndStates = `SELECT count(*) || ' ' || string_agg(DISTINCT state, ' ') FROM tasks`
	assert.Equal(t, strconv.Itoa(tasks)+" auto_approved", pgtest.Value[string](t, database, countAndStates))
}

func countPushes(t *testing.T, agent drive.Client, count *atomic.Int64) {
	url := agent.URL + "/v2/agent/ws"
	conn, _, err := websocket.Dial(t.Context(), url, nil) //nolint:bodyclose // the library closes it
	require.NoError(t, err)
	id, token := agent.Header.Get("X-Agent-Id"), agent.Header.Get("X-Agent-Token")
	auth := fmt.Appendf(nil, `{"type":"auth","agent_id":%q,"token":%q}`, id, token)
	require.NoError(t, conn.Write(t.Context(), websocket.MessageText, auth))
	_, _, err = conn.Read(t.Context())
	require.NoError(t, err)
	go func() {
		for _, _, err := conn.Read(t.Context()); err == nil; _, _, err = conn.Read(t.Context()) {
			count.Add(1)
		}
	}()
}

func countEvents(t *testing.T, agent drive.Client, count *atomic.Int64) {
	request, err := http.NewRequestWithContext(t.Context(), http.MethodGet, agent.URL+"/api/events", nil)
	require.NoError(t, err)
	request.Header = agent.Header
	response, err := http.DefaultClient.Do(request) //nolint:bodyclose // it ends with the context
	require.NoError(t, err)
	go func() {
		for lines := bufio.NewScanner(response.Body); lines.Scan(); {
			if strings.HasPrefix(lines.Text(), "event:") {
				count.Add(1)
			}
		}
	}()
}
