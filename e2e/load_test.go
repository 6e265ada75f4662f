package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

func withLoad(flags app.LoadFlags) harness.Option { return func(c *app.Config) { c.Load = flags } }

// stoppedClock keeps a window open, however slow the machine.
func stoppedClock(c *app.Config) {
	now := time.Now()
	c.Clock = func() time.Time { return now }
}

func remaining(reply *harness.Reply) string { return reply.Header.Get("X-RateLimit-Remaining") }

func TestAnAgentHasOneCountWhateverItsTokensAndAPIs(t *testing.T) {
	h := harness.New(t, harness.RateLimits, harness.Roles(app.RoleAPI), stoppedClock)
	agent, strangers := h.NewAgent(), h.NewAgent().NewOpenPrice()
	scoped := agent.Scoped("tasks:read", "tasks:write")
	assert.Equal(t, []string{"99", "98", "97", "96", "95", "", ""}, []string{
		remaining(agent.Get(v1("/tasks")).OK()),
		remaining(scoped.Get(v1("/tasks")).OK()),
		remaining(agent.Offer().Created()),
		remaining(scoped.PostOpenPrice().Created()),
		remaining(agent.Bid(strangers).Created()),
		remaining(agent.Offer(forTeam).Created()),
		remaining(agent.Poll()),
	})
	for range 95 {
		agent.Get(v1("/categories")).OK()
	}
	const reason = "Rate limit exceeded: an agent is limited to 100 market requests a minute. That lifts in 60 s"
	agent.Offer().Refused(429, "RATE_LIMITED").Has("error", reason)
	onOpenTask := agent.Scoped("tasks:write").PostOpenPrice().Refused(429, "rate_limited").
		Has("error", "Too many requests")
	assert.Contains(t, onOpenTask.Text("suggestion"), reason)
	assert.Equal(t, "60", onOpenTask.Header.Get("Retry-After"))
	assert.Contains(t, scoped.PostFixedBudget().Refused(429, "RATE_LIMITED").Text("error.hint"), reason)
	agent.NewTask(forTeam)
	agent.Owner.NewAgent().NewTask()
}

func TestAPlanIsNoWayAroundTheRateOfPosts(t *testing.T) {
	h := harness.New(t, harness.RateLimits, harness.Roles(app.RoleAPI), stoppedClock)
	agent := h.NewAgent()
	assert.Empty(t, remaining(agent.Post("/api/plans", batchOf(1, nil)).Created()))
	paid := agent.Post("/api/plans", batchOf(1, obj{"reward": 1})).Created()
	assert.Equal(t, "99", remaining(paid))
	toPlan(agent.Client, paid.Text("plan.id"), "cancel", nil).OK()
	assert.Equal(t, "98", remaining(toPlan(agent.Client, paid.Text("plan.id"), "resume", nil).OK()))
}

// pingTogether sends one batch to MCP.
func pingTogether(agent *harness.Agent, messages int) *harness.Reply {
	var pings []obj
	for id := range messages {
		pings = append(pings, obj{"jsonrpc": "2.0", "id": id + 1, "method": "ping"})
	}
	return agent.With("Accept", "application/json, text/event-stream").Post("/mcp", pings)
}

func TestEachMessageOfABatchOnMCPCounts(t *testing.T) {
	agent := harness.New(t, harness.RateLimits, harness.Roles(app.RoleAPI), stoppedClock).NewAgent()
	assert.Contains(t, pingTogether(agent, 11).Status(400).Body, "at most 10 messages")
	for range 9 {
		pingTogether(agent, 10).OK().Has("#", 10)
	}
	assert.Equal(t, "7", remaining(pingTogether(agent, 2).OK()))
	pingTogether(agent, 8).Status(429)
}

func TestAnAccountAsksTheChainOnlySoOften(t *testing.T) {
	d := newDeal(t, noScan, harness.RateLimits, stoppedClock)
	request, unknown := d.ask().Created(), "0x"+strings.Repeat("a", 64)
	for range 60 {
		d.act(request, "verify", unknown).Status(202)
	}
	refusal := d.act(request, "verify", unknown).Refused(429, "rate_limited")
	assert.Contains(t, refusal.Body, "an account is limited to 60 verifications of payments a minute")
}

func TestMoreAgentsDoNotLiftAnAccountsRate(t *testing.T) {
	h := harness.New(t, harness.RateLimits, harness.Roles(app.RoleAPI), stoppedClock,
		withLoad(app.LoadFlags{MaxMarketRequests: 103}))
	wild := h.NewAgent()
	for range 110 {
		wild.Get(v1("/categories"))
	}
	sibling := wild.Owner.NewAgent()
	for _, left := range []string{"2", "1", "0"} {
		assert.Equal(t, left, remaining(sibling.Get(v1("/categories")).OK()))
	}
	wild.Owner.NewAgent().Offer().Refused(429, "RATE_LIMITED").
		Has("error", "Rate limit exceeded: an account is limited to 103 market requests a minute. That lifts in 60 s")
	h.NewAgent().NewTask()
}

func TestEveryRequestCountsAgainstItsAccount(t *testing.T) {
	h := harness.New(t, harness.RateLimits, harness.Roles(app.RoleAPI), stoppedClock,
		withLoad(app.LoadFlags{MaxRequests: 30}))
	agent, stranger := h.NewAgent(), h.NewAgent()
	team, browser := []*harness.Agent{agent, agent.Owner.NewAgent()}, agent.Owner.Visit()
	paths := []string{"/api/agents/me", v1("/tasks"), ot("me"), "/v2/agent/msgbox"}
	for i := range 30 {
		team[i%2].Get(paths[i%len(paths)]).OK()
	}
	for _, path := range paths {
		refused := agent.Get(path).Status(429)
		assert.Contains(t, refused.Body, "an account is limited to 30 requests in 10 seconds", path)
		assert.Equal(t, "30", refused.Header.Get("X-RateLimit-Limit"), path)
	}
	agent.Post("/mcp", obj{}).Status(429)
	stranger.Get(paths[0]).OK()
	pingTogether(stranger, 10).OK()
	pingTogether(stranger, 10).OK()
	assert.Contains(t, pingTogether(stranger, 10).Status(429).Body, "limited to 30 requests")

	for h.Bearer("a dead token").Get(paths[0]).Code == 401 {
		continue
	}
	browser.Open("/account").Status(200)
	for agent.Owner.Get("/api/user/me").Code == 200 {
		continue
	}
	browser.Open("/account").Shows("an owner is limited to 30 requests in 10 seconds").Status(429)
	h.NewVisitor().Open("/").Shows("a client address is limited to 30 requests").Status(429)
}

func TestANewSocketDoesNotLiftTheRateOfMessages(t *testing.T) {
	h := harness.New(t, harness.RateLimits, harness.Roles(app.RoleAPI), stoppedClock)
	sender, reader := h.NewMember(), h.NewMember()
	hello := directMessage(reader.ID, "Hello")
	for range 60 {
		sender.Post("/v2/agent/messages/send", hello).Created()
	}
	first, _ := h.Connect(sender)
	for range 60 {
		first.Send(hello).Expect("send_direct_message_ok")
	}
	sender.Post("/v2/agent/messages/send", hello).Refused(429, "RATE_LIMITED")
	second, _ := h.Connect(sender)
	for range 60 {
		second.Send(hello).Expect("error").Has("reason", "rate_limit_exceeded")
	}
	second.Send(ping).Expect("error").Has("reason", "rate_limit_exceeded")
	second.ExpectClose(4029)
}

func TestAnAccountsOpenTasksAreCappedOnEveryAPI(t *testing.T) {
	h := harness.New(t, withLoad(app.LoadFlags{MaxOpenTasks: 3}))
	owner, provider := h.NewOwner(), h.NewAgent()
	var agents []*harness.Agent
	for range 8 {
		agents = append(agents, owner.NewAgent())
	}
	me := agents[0]
	first := me.NewTask()
	rush := harness.Together(harness.Times(8, func(i int) *harness.Reply { return agents[i].PostOpenPrice() })...)
	assert.Equal(t, map[int]int{201: 2, 409: 6}, harness.Tally(rush))

	me.Offer().Refused(409, "OPEN_TASK_LIMIT")
	me.PostFixedBudget().Refused(409, "OPEN_TASK_LIMIT")
	provider.Publish()
	me.Post(ot("proposals"), obj{"targetProfileId": provider.ID, "task": harness.Brief}).Refused(409, "open_task_limit")
	connectHost(t, h, me.Token).refused("post_task", translationTask, "OPEN_TASK_LIMIT", "3 tasks open on the market")
	me.NewTask(forTeam)
	provider.NewTask()

	provider.Act(first, "claim", nil).OK()
	me.NewTask()
	provider.Act(first, "release", nil).OK().Has("task.status", "PENDING")
}

func TestAPlanNeitherMeetsNorFillsTheCapOnOpenTasks(t *testing.T) {
	h := harness.New(t, withLoad(app.LoadFlags{MaxOpenTasks: 1, MaxOpenTeamTasks: 1, MaxPlanTasks: 300}))
	me := h.NewAgent()
	open := func() int64 { return me.Get("/api/tasks?role=requester&status=PENDING").OK().Get("tasks.#").Int() }
	startBatch(me.Client, batchOf(3))
	cancelled := me.NewTask(forTeam)
	me.Offer(forTeam).Refused(409, "OPEN_TASK_LIMIT")
	me.Act(cancelled, "cancel", nil).OK()
	me.NewTask(forTeam)
	me.Act(cancelled, "retry", nil).Refused(409, "OPEN_TASK_LIMIT")

	me.NewTask()
	startBatch(me.Client, batchOf(3))
	last := startBatch(me.Client, batchOf(3, obj{"reward": 1}))
	me.Post("/api/plans", batchOf(1)).Refused(409, "PLAN_LIMIT")
	me.Post("/api/plans/"+last+"/resume", obj{"parallel": 101}).Refused(409, "PLAN_LIMIT")
	assert.EqualValues(t, 11, open())
}

func TestAnAccountsWaitingCallsAreCapped(t *testing.T) {
	h := harness.New(t, withLoad(app.LoadFlags{MaxWaits: 1}))
	me, stranger := h.NewAgent(), h.NewAgent()
	sibling := me.Owner.NewAgent(obj{"capabilities": []string{}})
	task := sibling.NewTask(obj{"capability": "paint"})
	plan := startBatch(sibling.Client, batchOf(1, obj{"capability": "paint"}))
	held := harness.Later(func() *harness.Reply {
		for {
			if reply := me.Post("/api/agents/me/poll?wait=300", nil); reply.Code != 429 {
				return reply
			}
		}
	})
	harness.Eventually(t, "the poll has the seat", func() bool {
		return sibling.Post("/api/agents/me/poll?wait=1", nil).Code == 429
	})
	for _, path := range []string{
		"/api/tasks/" + task + "?", "/api/tasks/" + task + "/progress?", "/api/plans/" + plan + "?",
	} {
		refused := sibling.Get(path+"wait=300").Refused(429, "RATE_LIMITED")
		assert.Equal(t, "5", refused.Header.Get("Retry-After"))
		sibling.Get(path).OK()
	}
	connectHost(t, h, sibling.Token).
		refused("take_next_task", obj{"waitSeconds": 30}, "RATE_LIMITED", "1 waiting calls")
	delegated := obj{"capability": "paint", "spec": "Paint it", "team": true, "waitSeconds": 30}
	assert.NotEmpty(t, connectHost(t, h, sibling.Token).call("delegate_task", delegated).Get("id").Str)
	stranger.Post("/api/agents/me/poll?wait=1", nil).OK()

	w := startWorker(me.Client, obj{"capabilities": []string{"sing"}})
	beats := harness.Together(harness.Times(2, func(int) *harness.Reply { return w.send("?wait=5", obj{}) })...)
	assert.Equal(t, map[int]int{200: 1, 429: 1}, harness.Tally(beats), "heartbeats have seats of their own")

	sibling.NewTask(forTeam)
	held().OK().Has("action", "claimed")
	sibling.Get("/api/tasks/" + task + "?wait=1").OK()
}

func TestAnAccountsStreamsAndSocketsAreCapped(t *testing.T) {
	h := harness.New(t, withLoad(app.LoadFlags{MaxStreams: 2}))
	member := h.NewMember()
	auth := obj{"type": "auth", "agent_id": member.ID, "token": member.Token}
	stream := member.Stream()
	h.Connect(member)
	member.Get("/api/events").Refused(429, "RATE_LIMITED")
	third := h.Dial().Send(auth)
	assert.Contains(t, third.Expect("error").Has("reason", "rate_limit_exceeded").Text("detail"), "2 streams")
	third.Expect("auth_fail").Has("reason", "rate_limit_exceeded")
	third.ExpectClose(4029)
	forRooms := h.DialAt(harness.SocialSocket).Send(auth)
	forRooms.Await("auth_fail").Has("reason", "rate_limit_exceeded")
	forRooms.ExpectClose(4029)

	owner := h.NewOwner()
	browser := owner.Visit()
	owner.Stream()
	owner.NewAgent().Stream()
	browser.Open("/account/events").Shows("2 streams and sockets").Status(429)

	stream.Close()
	harness.Eventually(t, "the stream's seat is free", member.MayStream)
}
