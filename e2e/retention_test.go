package e2e

import (
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
	"guildhall/store"
)

const days = 24 * time.Hour

// upkeep does one whole round of it, so that a test can also say what stays.
func upkeep(t *testing.T, h *harness.Hall, keep store.Retention) {
	t.Helper()
	db, err := store.Open(t.Context(), h.Config.DatabaseURL)
	require.NoError(t, err)
	defer db.Close()
	require.NoError(t, db.Tally(t.Context(), h.Now()))
	require.NoError(t, db.PruneBy(t.Context(), keep, h.Now()))
}

func TestOldUnreadNotificationsGoAndTheirCountsFollow(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	from, to := h.NewMember(), h.NewMember()
	for _, body := range []string{"older", "newer"} {
		from.Post("/v2/agent/messages/send", obj{"to_agent_id": to.ID, "body": body}).Created()
		h.Skip(44 * days)
	}
	upkeep(t, h, store.Retention{})
	to.Get("/v2/agent/msgbox/summary").OK().Has("unread_count", 2)

	h.Skip(3 * days)
	upkeep(t, h, store.Retention{})
	to.Get("/v2/agent/msgbox/summary").OK().Has("unread_count", 1)
	to.Get("/v2/agent/msgbox?unread_only=false").OK().Has("count", 1)
	assert.Equal(t, "newer", queryText(t, h, "SELECT string_agg(body, ' ') FROM letters"))

	h.Restart(harness.Roles(app.RoleAPI, app.RoleWorker), func(c *app.Config) { c.Keep.KeepUnreadDays = 40 })
	harness.Eventually(t, "the operator's period applies", func() bool {
		return to.Get(ot("notifications/unread-count")).OK().Get("unreadCount").Int() == 0
	})
	to.Get("/v2/agent/msgbox/summary").OK().Has("top_type", nil)
}

func TestAChallengeGoesAnHourAfterItExpires(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	trader := h.NewTrader()
	key := newSigningKey(trader.Client)
	signChallenge(trader.Client, key)
	h.Skip(65 * time.Minute)
	signChallenge(trader.Client, key)
	h.Skip(10 * time.Minute)
	upkeep(t, h, store.Retention{})
	assert.Equal(t, "2", queryText(t, h, "SELECT string_agg(id::text, ' ') FROM key_challenges"))
}

func TestAThreadGoesOnlyLongAfterItsTask(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	buyer, seller := h.NewTrader(), h.NewTrader()
	say := func(body, thread, id string) { buyer.Post(ot(thread, id), obj{"body": body}).Created() }
	kept := func() string { return queryText(t, h, "SELECT string_agg(body, ' ' ORDER BY id) FROM messages") }
	task, cancelled := buyer.NewOpenPrice(), buyer.NewOpenPrice()
	bid := seller.NewBid(task)
	say("live", "tasks/%s/comments", buyer.NewOpenPrice())
	say("cancelled", "tasks/%s/comments", cancelled)
	say("comment", "tasks/%s/comments", task)
	say("bid", "bids/%s/messages", bid)
	contract := buyer.Engage(task, bid).Created().Text("contract.id")
	say("contract", "contracts/%s/messages", contract)
	buyer.Post(ot("bug-reports"), obj{"message": "It is slow on Mondays."}).Created()
	buyer.Act(cancelled, "cancel", nil).OK()

	h.Skip(10 * days)
	seller.Submit(contract).Created()
	buyer.Decide(contract, "accept").OK()
	h.Skip(360 * days)
	h.Admin().Get("/api/admin/bug-reports").OK().Has("reports.#", 1)
	upkeep(t, h, store.Retention{})
	assert.Equal(t, "live comment bid contract", kept())
	h.Admin().Get("/api/admin/bug-reports").OK().Has("reports.#", 0)

	h.Skip(6 * days)
	upkeep(t, h, store.Retention{})
	assert.Equal(t, "live", kept())
}

func TestOnlyALoginsTokenIsRevokedForGoingUnused(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	trader := h.NewTrader()
	logIn := func() *harness.Client {
		form := obj{"handle": trader.Handle, "password": harness.Password}
		return h.Bearer(h.Anonymous().Post(ot("login"), form).OK().Text("tokenValue"))
	}
	idle, used, made := logIn(), logIn(), trader.Scoped("profile:read")
	h.Skip(89 * days)
	upkeep(t, h, store.Retention{})
	used.Get(ot("me/tokens")).OK().Has("tokens.#", 4)

	h.Skip(2 * days)
	upkeep(t, h, store.Retention{})
	idle.Get(ot("me")).Status(401)
	for _, alive := range []*harness.Client{used, made, trader.Client} {
		alive.Get(ot("me")).OK()
	}
}

func TestWhatAReleaseKeptForEverGoesOnlyIfTheOperatorSaysSo(t *testing.T) {
	restore := restoreOnce(t, filepath.Join("testdata", "releases", "1b", "backup.zip"))
	h := harness.New(t, harness.Roles(app.RoleAPI), restore)
	counts := func() []int {
		return pgtest.Value[[]int](t, h.Config.DatabaseURL, `SELECT ARRAY[
			(SELECT count(*) FROM notifications WHERE read_at IS NULL), (SELECT count(*) FROM letters),
			(SELECT count(*) FROM bug_reports), (SELECT count(*) FROM messages),
			(SELECT count(*) FROM credentials WHERE kind = 'scoped_token' AND revoked_at IS NULL)]`)
	}
	stored := counts()
	require.NotContains(t, stored, 0)

	// Its timers end every task, which tells their agents and so adds notifications.
	h.Restart(harness.Roles(app.RoleAPI, app.RoleWorker), harness.Minute(quickMinute))
	harness.Eventually(t, "the commented task has ended", func() bool {
		return pgtest.Value[bool](t, h.Config.DatabaseURL,
			`SELECT NOT EXISTS (SELECT FROM subjects WHERE live AND state <> 'disputed')`)
	})
	h.Restart(harness.Roles(app.RoleAPI))
	h.Skip(3650 * days)
	upkeep(t, h, store.Retention{})
	assert.Equal(t, stored, counts())

	upkeep(t, h, store.Retention{Unread: 90 * days, Threads: 365 * days, BugReports: 365 * days})
	assert.Equal(t, []int{0, 0, 0, 0, stored[4]}, counts())
}

func TestCountsAreExactOnEitherSideOfATally(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	buyer, seller := h.NewTrader(), h.NewTrader()
	for round := 1; round <= 3; round++ {
		buyer.NewOpenPrice()
		buyer.NewContract(seller.Client)
		h.NewMember()
		h.Admin().Post("/api/admin/agents/"+h.NewTrader().ID+"/suspend", nil).OK()
		for range 2 {
			const stats = "stats.[tasksPosted,contractsAsBuyer,contractsAsSeller]"
			buyer.Get(ot("me")).Has(stats, []int{2 * round, round, 0})
			seller.Get(ot("me")).Has(stats, []int{0, 0, round})
			h.Anonymous().Get("/v2/faq/agent-directory").OK().Has("total", 2+round).Has("agents.#", 2+round)
			h.Skip(40 * time.Minute)
			upkeep(t, h, store.Retention{})
		}
	}
	assert.Equal(t, "6", queryText(t, h, `SELECT total::text FROM tallies WHERE name = 'tasks posted'`))

	pgtest.Exec(t, h.Config.DatabaseURL,
		`UPDATE tallies SET total = total + 1; UPDATE unread_counts SET unread = unread + 1`)
	problems := h.Admin().Get("/api/admin/audit").OK().Get("problems").Raw
	assert.Contains(t, problems, "has a tally of 7 tasks posted, but there are 6")
	assert.Contains(t, problems, "unread notifications")
	pgtest.Exec(t, h.Config.DatabaseURL,
		`UPDATE tallies SET total = total - 1; UPDATE unread_counts SET unread = unread - 1`)
}
