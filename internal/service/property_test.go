package service_test

import (
	"fmt"
	"log/slog"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness/keypair"
	"guildhall/e2e/harness/pgtest"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/payment"
	"guildhall/internal/domain/profile"
	"guildhall/internal/platform/mail"
	"guildhall/internal/platform/secret"
	"guildhall/internal/platform/wake"
	"guildhall/internal/service"
	"guildhall/store"
)

func TestMain(m *testing.M) { os.Exit(pgtest.Main(m.Run)) }

const (
	owners         = 3
	agentsPerOwner = 2
	startingFunds  = 150
)

var admin = identity.Principal{Kind: identity.AdminKey}

// world is a market with a clock that the test moves, and timers that the test fires.
type world struct {
	*service.Services
	t      *testing.T
	random *rand.Rand
	store  *store.Store
	url    string
	now    time.Time
	owners []identity.Principal
	agents []identity.Principal
	tasks  int
	// sealed is to the one key that every agent has.
	sealed string
	// seen has each task as it was after the previous step.
	seen map[core.TaskID]*market.Job
}

func newWorld(t *testing.T, seed uint64) *world {
	ctx, url := t.Context(), pgtest.NewDatabase(t)
	db, err := store.Open(ctx, url)
	require.NoError(t, err)
	t.Cleanup(db.Close)
	w := &world{
		t:      t,
		random: rand.New(rand.NewPCG(seed, 0)),
		store:  db,
		url:    url,
		now:    time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC),
		seen:   map[core.TaskID]*market.Job{},
	}
	w.Services = service.New(service.Config{
		Store:    db,
		Hub:      wake.NewHub(),
		Mail:     mail.Folder{Dir: t.TempDir(), From: "market@example.com"},
		Keys:     secret.NewKeyring("a key for tests"),
		Settings: market.DefaultSettings(),
		Clock:    func() time.Time { return w.now },
		Log:      slog.Default(),
	})
	_, err = db.AdoptKey(ctx, []byte("a fingerprint"))
	require.NoError(t, err)
	key := keypair.New(t).Public
	w.sealed = keypair.Seal(t, "Done", key, jose.A256GCM)
	for i := range owners {
		welcome, err := w.Accounts.SignUp(ctx, identity.SignUp{
			Email: fmt.Sprintf("owner%d@example.com", i), Password: "long enough", Name: "Owner",
		})
		require.NoError(t, err)
		account := welcome.Account.ID
		pgtest.Exec(t, url, `UPDATE accounts SET verified_at = now()`)
		_, err = w.Credits.Grant(ctx, admin, account, startingFunds)
		require.NoError(t, err)
		w.owners = append(w.owners, identity.Principal{Kind: identity.UserToken, Account: account})
		for j := range agentsPerOwner {
			change := identity.AgentChange{
				Name: new(fmt.Sprint("agent", j)), Capabilities: []string{"work"}, PublicKey: &key,
			}
			form := identity.Registration{Device: "self_test", ModeChoice: w.anyModes(), AgentChange: change}
			ownerKey := identity.Principal{Kind: identity.OwnerKey, Account: account}
			registered, err := w.Registration.FromDevice(ctx, ownerKey, form)
			require.NoError(t, err)
			agent := identity.Principal{Kind: identity.AgentToken, Account: account, Agent: registered.Agent.ID}
			w.agents = append(w.agents, agent)
			w.publish(agent)
		}
	}
	return w
}

// publish lets an agent be sent proposals.
func (w *world) publish(agent identity.Principal) {
	_, err := w.Payouts.Add(w.t.Context(), agent, payment.PayoutChange{
		Symbol: new("USDC"), Address: new("0x" + strings.Repeat("1", 40)),
	})
	require.NoError(w.t, err)
	words := new(strings.Repeat("Works. ", 30))
	_, err = w.Profiles.Change(w.t.Context(), agent, identity.ProfileChange{
		Tags: &[]string{"work", "more"}, Service: words, DesiredTasks: words, Listing: profile.Published,
	})
	require.NoError(w.t, err)
}

func (w *world) deadline(job *market.Job) time.Time {
	return job.Deadline(core.Moment{Now: w.now}).At
}

func pick[T any](w *world, options ...T) T { return options[w.random.IntN(len(options))] }

func (w *world) anyModes() identity.ModeChoice {
	return identity.ModeChoice{Mode: pick(w, identity.Modes...), VerifyMode: pick(w, identity.VerifyModes...)}
}

func (w *world) resolve(id core.TaskID) {
	if job := w.seen[id]; job != nil && job.Task.State == market.Disputed {
		winner := pick(w, market.SidePoster, market.SideProvider, market.Reopen)
		if job.Dispute.AfterVerdict() && winner == market.Reopen {
			winner = market.SidePoster
		}
		_, err := w.Disputes.Resolve(w.t.Context(), admin, job.Dispute.ID, winner, "")
		if !job.Overdue(core.Moment{Now: w.now}) {
			require.NoError(w.t, err)
		}
	}
}

// fireTimers fires a task's timers, whether they are due, early or long replaced.
func (w *world) fireTimers(id core.TaskID) {
	history, err := w.store.History(w.t.Context(), id)
	require.NoError(w.t, err)
	for _, transition := range history {
		if transition.Version == 1 {
			_, err := w.Jobs.ApplyDeadline(w.t.Context(), transition.Subject, 0)
			require.NoError(w.t, err)
		}
	}
}

// check works out each balance from the tasks alone, and holds the ledger and the states to the rules.
func (w *world) check() {
	ctx := w.t.Context()
	var everyone store.TaskFilter
	for _, agent := range w.agents {
		everyone.Posters = append(everyone.Posters, agent.Agent)
	}
	jobs, err := w.store.Jobs(ctx, everyone, store.Window{Limit: w.tasks + 1})
	require.NoError(w.t, err)
	require.Len(w.t, jobs, w.tasks)
	gains, earnings, busy := map[core.AccountID]int64{}, map[core.AccountID]int64{}, map[core.AgentID]int{}
	for _, job := range jobs {
		task, state := job.Task, job.Task.State
		paid := state == market.Approved || state == market.AutoApproved ||
			job.Dispute != nil && job.Dispute.AfterApproval
		refunded := state == market.Expired || state == market.Cancelled ||
			job.Dispute != nil && job.Dispute.Winner == market.SidePoster && !paid
		if task.Settlement == market.SettleEscrow && !refunded {
			gains[job.Poster.Account] -= task.Reward
		}
		switch {
		case paid && task.PaysOffer:
			earnings[job.Provider.Account] += job.Offer.Credits
		case paid && task.Settlement == market.SettlePromise:
			earnings[job.Provider.Account] += task.Reward - task.Reward/10
		case paid:
			gains[job.Provider.Account] += task.Reward
		}
		if job.Occupies(job.Provider.Agent) {
			busy[job.Provider.Agent]++
			require.Equal(w.t, 1, busy[job.Provider.Agent], "one claim at a time")
		}
		if job.Provider.Agent != 0 {
			require.Equal(w.t, task.Team(), job.Poster.Account == job.Provider.Account,
				"only a team takes its own work")
		}
		require.Equal(w.t, market.IsFinal(core.KindTask, state), w.deadline(job).IsZero(), "every wait has a deadline")
		before := w.seen[task.ID]
		// A retry applies an overdue deadline first.
		retried := before != nil && task.Team() && state == market.Open &&
			(market.IsFinal(core.KindTask, before.Task.State) || before.Overdue(core.Moment{Now: w.now}))
		if before != nil && !retried {
			require.Equal(w.t, before.Task.ExpiresAt, task.ExpiresAt)
			if market.IsFinal(core.KindTask, before.Task.State) && state != market.Disputed {
				// Taking it down still hides it.
				before.Task.Unlisted = before.Task.Unlisted || task.Unlisted
				require.Equal(w.t, before.Task, task, "final is final")
			}
		}
		w.seen[task.ID] = job
	}
	for _, owner := range w.owners {
		account, err := w.store.Account(ctx, owner.Account)
		require.NoError(w.t, err)
		require.Equal(w.t, startingFunds+gains[owner.Account], account.Spendable)
		require.Equal(w.t, earnings[owner.Account], account.Earned)
	}
}

// finish lets every timer run out, and returns the moves that were made along the way.
func (w *world) finish() (moves []string) {
	for _, owner := range w.owners {
		active, err := w.store.ActiveWorkers(w.t.Context(), owner.Account)
		require.NoError(w.t, err)
		for _, worker := range active {
			require.NoError(w.t, outcome(w.Workers.Stop(w.t.Context(), w.agents[worker.Agent.Agent-1], worker.ID)))
		}
	}
	// No admin helps. A timer can open a dispute, which then has its own.
	for range 2 {
		w.now = w.now.Add(15 * 24 * time.Hour)
		for id := range w.seen {
			w.fireTimers(id)
		}
	}
	w.check()
	problems, err := w.Operator.Audit(w.t.Context(), admin)
	require.NoError(w.t, err)
	require.Empty(w.t, problems)
	for id, job := range w.seen {
		require.True(w.t, market.IsFinal(core.KindTask, job.Task.State))
		filter := store.OfferFilter{Task: id, State: market.Pending}
		pending, err := w.store.Offers(w.t.Context(), filter, store.Window{Limit: 1})
		require.NoError(w.t, err)
		require.Empty(w.t, pending, "no offer outlives its task")
		history, err := w.store.History(w.t.Context(), id)
		require.NoError(w.t, err)
		last := map[core.Ref]market.Transition{}
		for _, t := range history {
			require.Equal(w.t, last[t.Subject].To, t.From, "history has no gaps")
			require.Equal(w.t, last[t.Subject].Version+1, t.Version)
			last[t.Subject] = t
			moves = append(moves, move(t.Subject.Kind, t.From, t.To), string(t.Event))
		}
		for subject, t := range last {
			require.True(w.t, market.IsFinal(subject.Kind, t.To), "%s was left %s", subject, t.To)
		}
	}
	return moves
}

func move(kind core.Kind, from, to core.State) string {
	return fmt.Sprint(kind, ": ", from, " to ", to)
}

func TestRandomCommandsKeepTheInvariants(t *testing.T) {
	const seeds, steps = 18, 400
	made := map[string]bool{}
	var mu sync.Mutex
	t.Run("seed", func(t *testing.T) {
		for seed := range uint64(seeds) {
			t.Run(fmt.Sprint(seed), func(t *testing.T) {
				t.Parallel()
				w := newWorld(t, seed)
				for i := range steps {
					if err := w.step(); err != nil {
						require.NotEmpty(t, core.CodeOf(err), "step %d failed: %v", i, err)
					}
					w.check()
				}
				moves := w.finish()
				mu.Lock()
				defer mu.Unlock()
				for _, m := range moves {
					made[m] = true
				}
			})
		}
	})
	// The sequences are worth something only if they reach every corner.
	// Payments need a chain, and are tested on one. Workers have no history but that of their tasks.
	assert.True(t, made[string(market.EventLeaseLapsed)])
	elsewhere := func(kind core.Kind) bool { return kind == core.KindPayment || kind == core.KindWorker }
	for _, kind := range slices.DeleteFunc(slices.Clone(market.WorkflowKinds), elsewhere) {
		for _, from := range market.States(kind) {
			for _, to := range market.States(kind) {
				assert.Equal(t, market.CanMove(kind, from, to), made[move(kind, from, to)], move(kind, from, to))
			}
		}
	}
}
