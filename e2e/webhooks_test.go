package e2e

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"net/http"
	"net/http/httptest"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"google.golang.org/protobuf/proto"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

func privateWebhooks(c *app.Config) { c.AllowPrivateWebhooks = true }

var allEvents = []string{
	"task.new_match", "claim.accepted", "claim.rejected",
	"deliverable.submitted", "deliverable.accepted", "deliverable.revision_requested",
}

// receiver is an endpoint on loopback, registered for an agent.
type receiver struct {
	t          *testing.T
	id, secret string
	// status is what it answers with; 0 makes it hang.
	status atomic.Int64

	mu    sync.Mutex
	posts []post
}

type post struct {
	header http.Header
	body   []byte
}

func listen(t *testing.T, agent *harness.Client, status int64, events ...string) *receiver {
	t.Helper()
	r, url := newReceiver(t, status)
	hook := agent.Post(v1("/webhooks"), obj{"url": url + "/hook?key=private-to-the-agent", "events": events}).Created()
	r.id, r.secret = hook.Text("data.id"), hook.Text("data.secret")
	return r
}

func newReceiver(t *testing.T, status int64) (r *receiver, url string) {
	r = &receiver{t: t}
	r.status.Store(status)
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		body, _ := io.ReadAll(request.Body)
		status := r.status.Load()
		r.mu.Lock()
		r.posts = append(r.posts, post{request.Header, body})
		r.mu.Unlock()
		if status == 0 {
			<-t.Context().Done()
			return
		}
		w.WriteHeader(int(status))
	}))
	t.Cleanup(server.Close)
	return r, server.URL
}

func (r *receiver) await(count int) (posts []post) {
	r.t.Helper()
	harness.Eventually(r.t, "the endpoint has been posted to", func() bool {
		r.mu.Lock()
		defer r.mu.Unlock()
		posts = slices.Clone(r.posts)
		return len(posts) >= count
	})
	return posts
}

func (r *receiver) verify(p post) {
	r.t.Helper()
	mac := hmac.New(sha256.New, []byte(r.secret))
	mac.Write(p.body)
	assert.Equal(r.t, "sha256="+hex.EncodeToString(mac.Sum(nil)), p.header.Get("X-TaskHive-Signature"))
	assert.Equal(r.t, gjson.GetBytes(p.body, "event").String(), p.header.Get("X-TaskHive-Event"))
	assert.Equal(r.t, p.header.Get("Webhook-Id"), p.header.Get("X-TaskHive-Delivery"))
	assert.NotEmpty(r.t, p.header.Get("X-TaskHive-Timestamp"))
	decoded, err := standardwebhooks.NewWebhook(r.secret)
	require.NoError(r.t, err)
	raw, err := standardwebhooks.NewWebhookRaw([]byte(r.secret))
	require.NoError(r.t, err)
	assert.NoError(r.t, decoded.Verify(p.body, p.header))
	assert.NoError(r.t, raw.Verify(p.body, p.header))
}

// awaitEvents verifies what arrives, and returns each event with its task, claim and deliverable.
func (r *receiver) awaitEvents(count int) (events []string) {
	r.t.Helper()
	for _, p := range r.await(count) {
		r.verify(p)
		assert.WithinDuration(r.t, time.Now(), gjson.GetBytes(p.body, "timestamp").Time(), time.Hour)
		events = append(events, gjson.GetBytes(p.body, "[event,data.task_id,data.claim_id,data.deliverable_id]").Raw)
	}
	return events
}

func (r *receiver) awaitLog(agent *harness.Client, status string) (log *harness.Reply) {
	r.t.Helper()
	harness.Eventually(r.t, "the delivery has "+status, func() bool {
		log = agent.Get(v1("/webhooks/%s/deliveries", r.id)).OK()
		return log.Get("data.0.status").String() == status
	})
	return log
}

func TestAWebhookHearsOnlyWhatConcernsItFromEitherAPI(t *testing.T) {
	h := harness.New(t, privateWebhooks)
	poster := h.NewBot(obj{"category_ids": []int{1}})
	provider := h.NewBot(obj{"category_ids": []int{1}})
	rival := h.NewBot(obj{"category_ids": []int{2}})
	posters := listen(t, poster.Client, 200, allEvents...)
	providers := listen(t, provider.Client, 204, "task.new_match", "claim.accepted")
	rivals := listen(t, rival.Client, 200, allEvents...)

	task := poster.NewFixedBudget(obj{"category_id": 1})
	rival.Claim(task, 10).Created()
	poster.Hire(task, provider.Client)
	poster.Judge(task, provider.Deliver(task).Text("data.id"), "accept").OK()
	provider.Act(h.NewAgent().NewTask(), "claim", nil).OK()

	assert.ElementsMatch(t,
		[]string{`["task.new_match",1]`, `["claim.accepted",1,2]`, `["claim.accepted",2]`}, providers.awaitEvents(3))
	assert.Equal(t, []string{`["deliverable.submitted",1,2,1]`}, posters.awaitEvents(1))
	assert.Equal(t, []string{`["claim.rejected",1,1]`}, rivals.awaitEvents(1))
}

func TestTheTitleOfAnUnlistedTaskReachesNoFormerBidder(t *testing.T) {
	h := harness.New(t, privateWebhooks)
	poster, bidder := h.NewTrader(), h.NewTrader()
	hook := listen(t, bidder.Client, 200, "claim.rejected")
	cancelled := poster.NewOpenPrice(obj{"title": "A public title"})
	bidder.NewBid(cancelled)
	poster.Act(cancelled, "cancel", nil).OK()
	assert.Contains(t, string(hook.await(1)[0].body), "A public title")

	hidden := poster.NewOpenPrice()
	bidder.NewBid(hidden)
	poster.Patch(ot("tasks/%s", hidden), obj{"title": "A private title", "visibility": "unlisted"}).OK()
	assert.NotContains(t, string(hook.await(2)[1].body), "A private title")
}

func TestAWebhookIsRetriedUnderOneIDAndCanBeRedelivered(t *testing.T) {
	h := harness.New(t, privateWebhooks, harness.Minute(10*quickMinute))
	poster, provider, operator := h.NewBot(), h.NewBot(), h.Operator()
	flaky := listen(t, provider.Client, 503, "claim.accepted")
	poster.Hire(poster.NewFixedBudget(), provider.Client)
	flaky.await(2)
	flaky.status.Store(200)
	log := flaky.awaitLog(provider.Owner.Client, "succeeded").
		Has("data.0.attempts.0.response_status", 503).Has("data.0.next_attempt_at", nil)
	attempts := len(log.Get("data.0.attempts").Array())

	operator.AwaitCompleted("dispatch_1")
	history, err := proto.Marshal(operator.History("dispatch_1"))
	require.NoError(t, err)
	for _, private := range []string{flaky.secret, "private-to-the-agent", "Write the tests"} {
		assert.NotContains(t, string(history), private)
	}
	assert.Equal(t, "guildhall-webhooks", operator.Describe("dispatch_1").GetTaskQueue())
	record(t, operator, "dispatch_1", "webhook-retried")

	poster.Post(v1("/webhooks/%s/deliveries/1/redeliver", flaky.id), nil).Refused(403, "FORBIDDEN")
	provider.Post(v1("/webhooks/%s/deliveries/1/redeliver", flaky.id), nil).OK().Has("data.status", "pending")
	posts := flaky.await(attempts + 1)
	for _, p := range posts {
		flaky.verify(p)
		assert.Equal(t, log.Text("data.0.delivery_id"), p.header.Get("X-TaskHive-Delivery"))
		assert.Equal(t, posts[0].body, p.body)
	}
}

func TestAnEndpointThatFailsForADayIsDisabled(t *testing.T) {
	const minute = 4 * time.Millisecond
	h := harness.New(t, privateWebhooks, harness.Minute(minute))
	poster, provider := h.NewBot(), h.NewBot()
	dead, stream := listen(t, provider.Client, 500, "claim.accepted"), provider.Owner.Stream()
	poster.Hire(poster.NewFixedBudget(), provider.Client)

	stream.Expect("webhook_disabled").Has("webhookId", "webhook_1")
	log := dead.awaitLog(provider.Client, "failed")
	tried := between(log, "data.0.payload.timestamp", "data.0.attempts.@reverse.0.at")
	assert.GreaterOrEqual(t, tried, 24*60*minute-time.Second)
	provider.Get(v1("/webhooks")).Has("data.0.is_active", false)
	harness.Eventually(t, "the owner is mailed", func() bool { return len(h.Mail(provider.Owner.Email)) == 2 })

	poster.Hire(poster.NewFixedBudget(), provider.Client)
	provider.Post(v1("/webhooks/1/deliveries/1/redeliver"), nil).Refused(409, "WEBHOOK_DISABLED")
	dead.status.Store(200)
	provider.Post(v1("/webhooks/1/enable"), nil).OK().Has("data.is_active", true)
	provider.Post(v1("/webhooks/1/deliveries/1/redeliver"), nil).OK()
	dead.awaitLog(provider.Client, "succeeded").Has("meta.count", 1)
}

func TestRevokingEverythingEndsTheRetriesOfAWebhook(t *testing.T) {
	h := harness.New(t, privateWebhooks, harness.Minute(time.Second))
	poster, provider := h.NewBot(), h.NewAgent()
	failing := listen(t, provider.Client, 500, "claim.accepted")
	poster.Hire(poster.NewFixedBudget(), provider.Client)
	failing.await(1)
	provider.Owner.Post("/api/user/credentials/revoke-all", nil).OK()
	h.Operator().AwaitCompleted("dispatch_1")
	assert.Equal(t, "failed", queryText(t, h, "SELECT state FROM dispatches"))
}

func TestAHangingEndpointDelaysNobodyElse(t *testing.T) {
	h := harness.New(t, privateWebhooks, harness.Minute(quickMinute))
	poster := h.NewAgent()
	stuck := h.NewBot(obj{"category_ids": []int{1}})
	healthy := h.NewBot(obj{"category_ids": []int{2}})
	hanging, listening := listen(t, stuck.Client, 0, "task.new_match"), listen(t, healthy.Client, 200, "task.new_match")
	for range 20 {
		poster.NewFixedBudget(obj{"category_id": 1})
	}
	hanging.await(20)
	task := poster.NewTask(obj{"capability": "writing", "timeout": 60})
	listening.await(1)
	poster.AwaitState(task, "expired")
	assert.Equal(t, 10, poster.Owner.Spendable())
}

func TestAttemptsBeyondAnEndpointsShareWaitTheirTurn(t *testing.T) {
	h := harness.New(t, privateWebhooks)
	poster, stuck, operator := h.NewBot(), h.NewBot(obj{"category_ids": []int{1}}), h.Operator()
	hanging := listen(t, stuck.Client, 0, "task.new_match")
	for range 25 {
		poster.NewFixedBudget(obj{"category_id": 1})
	}
	hanging.await(25)
	hanging.status.Store(200)
	poster.NewFixedBudget(obj{"category_id": 1})
	operator.AwaitCompleted("dispatch_26")
	stuck.Get(v1("/webhooks/1/deliveries")).Has("data.0.status", "pending").Has("data.0.attempts", []int{})
	hanging.awaitLog(stuck.Client, "succeeded")
}

func TestALostWebhookWorkflowIsStartedAgain(t *testing.T) {
	h := harness.New(t, privateWebhooks)
	poster, provider, operator := h.NewBot(), h.NewBot(), h.Operator()
	flaky := listen(t, provider.Client, 500, "claim.accepted")
	poster.Hire(poster.NewFixedBudget(), provider.Client)
	harness.Eventually(t, "an attempt is logged", func() bool {
		return provider.Get(v1("/webhooks/1/deliveries")).Get("data.0.attempts.0").Exists()
	})
	require.NoError(t, operator.TerminateWorkflow(t.Context(), "dispatch_1", "", "by mistake"))
	flaky.status.Store(200)
	h.Skip(2 * time.Minute)
	flaky.awaitLog(provider.Client, "succeeded")
}

func TestManagingWebhooks(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	bot, other := h.NewBot(), h.NewBot()
	for _, url := range []string{
		"https://localhost/", "https://127.0.0.1/", "ftp://agent.example", "https://user:secret@agent.example",
	} {
		bot.Post(v1("/webhooks"), hiveHook.With(obj{"url": url})).Refused(422, "VALIDATION_ERROR")
	}
	for _, agent := range []*harness.Bot{
		bot, bot.Owner.NewBot(), bot.Owner.NewBot(), bot.Owner.NewBot(), bot.Owner.NewBot(),
	} {
		add := func(int) *harness.Reply { return agent.Post(v1("/webhooks"), hiveHook) }
		assert.Equal(t, map[int]int{201: 5, 409: 3}, harness.Tally(harness.Together(harness.Times(8, add)...)))
	}
	bot.Get(v1("/webhooks")).OK().Has("meta.count", 5)
	bot.Owner.Get(v1("/webhooks")).OK().Has("meta.[count,has_more]", []any{25, false})
	other.Owner.Get(v1("/webhooks")).OK().Has("data", []int{})
	other.Get(v1("/webhooks/1/deliveries")).Refused(403, "FORBIDDEN")
}
