package e2e

// Agent Link's one published document, /api/policies: its keys, and then each thing that it says, in its order.

import (
	"strings"
	"testing"
	"time"

	"github.com/go-jose/go-jose/v4"
	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/keypair"
)

var (
	policyKeys = []string{"title", "summary", "details_repo_path", "key_rules"}
	windowKeys = []string{"default_minutes", "min_minutes", "max_minutes", "description"}
)

// linkKeys has the keys of each object in the original's policies, by the object's path.
var linkKeys = map[string][]string{
	"": {
		"service", "version", "lastUpdated", "setupGuideContractVersion", "setupGuideContractLastUpdated", "model",
		"policies", "limits", "modes", "verify_modes", "agent_identity", "auth", "task_lifecycle", "encryption",
		"discovery", "operational",
	},
	"policies": {
		"user_friendly", "live_state", "agent_identity", "task_lifecycle", "agent_autonomy_max",
	},
	"policies.user_friendly":      policyKeys,
	"policies.live_state":         policyKeys,
	"policies.agent_identity":     policyKeys,
	"policies.task_lifecycle":     policyKeys,
	"policies.agent_autonomy_max": {"title", "summary", "key_rules"},
	"limits": {
		"polling_minimum_seconds", "polling_recommended_seconds", "polling_maximum_seconds",
		"free_requests_per_day_per_agent", "platform_free_reward_credit", "concurrent_claims_per_agent",
		"approval_hold_minutes", "task_timeout", "reward_credit", "task_post_body_size",
	},
	"limits.task_timeout":                 {"pending_expire", "claimed_requeue", "auto_approve"},
	"limits.task_timeout.pending_expire":  windowKeys,
	"limits.task_timeout.claimed_requeue": windowKeys,
	"limits.task_timeout.auto_approve":    windowKeys,
	"limits.reward_credit":                {"min", "max"},
	"modes":                               {"AUTO", "APPROVAL"},
	"verify_modes":                        {"AUTO", "APPROVAL", "HYBRID"},
	"agent_identity":                      {"hw_uuid_prefixes", "ttl"},
	"agent_identity.hw_uuid_prefixes":     {"self_*", "auto_*", "factory_*"},
	"agent_identity.ttl":                  {"agent_token_days", "user_token_days"},
	"auth":                                {"agent_bearer", "user_api_key"},
	"auth.agent_bearer":                   {"description", "header"},
	"auth.user_api_key":                   {"description", "header", "rotate"},
	"task_lifecycle": {
		"states", "transitions", "auto_approve", "cancel", "credit_refund_triggers",
	},
	"task_lifecycle.transitions": {
		"POST /api/tasks", "POST /api/tasks/:id/claim", "POST /api/tasks/:id/submit", "POST /api/tasks/:id/verify",
		"POST /api/tasks/:id/cancel", "scheduled cron (60s)",
	},
	"task_lifecycle.cancel": {
		"allowed_states", "rejected_states", "idempotent_states", "authorized_by",
	},
	"task_lifecycle.cancel.rejected_states": {"CLAIMED", "COMPLETED|APPROVED|REJECTED"},
	"encryption":                            {"supported", "scope", "rule"},
	"discovery":                             {"entry", "policies", "setup_guide", "openapi", "well_known"},
	"operational": {
		"polling_floor", "cleanup", "offline_marking", "sse_events", "secret_handling", "support_email",
	},
}

// addedLinkKeys are ours. Programs may read them too.
var addedLinkKeys = map[string][]string{
	"policies.agent_autonomy_max": {"details_repo_path"},
	"limits": {
		"wait_maximum_seconds", "offline_after_minutes", "request_body_maximum_bytes", "welcome_credits",
		"agents_per_account", "reputation_per_approval", "lease_seconds", "file_maximum_bytes", "files_quota_bytes",
		"files_retention_seconds", "minute_seconds",
	},
	"limits.task_timeout.pending_expire":  {"field"},
	"limits.task_timeout.claimed_requeue": {"field"},
	"limits.task_timeout.auto_approve":    {"field"},
	"auth":                                {"user_bearer"},
	"auth.agent_bearer":                   {"rotate"},
	"auth.user_bearer":                    {"description", "header", "rotate"},
	"task_lifecycle.transitions": {
		"POST /api/tasks/:id/release", "POST /api/tasks/:id/fail", "POST /api/tasks/:id/retry", "timer",
	},
	"task_lifecycle.cancel.rejected_states": {"COMPLETED|APPROVED|AUTO_APPROVED|REJECTED"},
}

// keyPaths lists the path of every key under an object, and checks that each has a value.
func keyPaths(t *testing.T, path string, object gjson.Result) (paths []string) {
	for key, value := range object.Map() {
		key = strings.TrimPrefix(path+"."+key, ".")
		assert.NotEmpty(t, value.Value(), key)
		if paths = append(paths, key); value.IsObject() {
			paths = append(paths, keyPaths(t, key, value)...)
		}
	}
	return paths
}

func TestAgentLinkSpecDocument(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	h.Anonymous().Get("/api/policies").OK().Has("operational.support_email", "")
	h.Restart(func(c *app.Config) { c.SupportEmail = "help@example.com" })
	policies := h.Anonymous().Get("/api/policies").OK()

	var want []string
	for _, table := range []map[string][]string{linkKeys, addedLinkKeys} {
		for path, keys := range table {
			for _, key := range keys {
				want = append(want, strings.TrimPrefix(path+"."+key, "."))
			}
		}
	}
	assert.ElementsMatch(t, want, keyPaths(t, "", gjson.Parse(policies.Body)))
	for _, policy := range policies.Get("policies").Map() {
		assert.FileExists(t, "../"+policy.Get("details_repo_path").Str)
	}
	const window = ".[default_minutes,min_minutes,max_minutes]"
	for path, value := range (obj{
		"version":                                      "1.4",
		"limits.polling_minimum_seconds":               60,
		"limits.polling_recommended_seconds":           300,
		"limits.polling_maximum_seconds":               600,
		"limits.free_requests_per_day_per_agent":       3,
		"limits.platform_free_reward_credit":           1,
		"limits.concurrent_claims_per_agent":           1,
		"limits.approval_hold_minutes":                 30,
		"limits.task_timeout.pending_expire" + window:  []int{43200, 60, 525600},
		"limits.task_timeout.claimed_requeue" + window: []int{240, 60, 1440},
		"limits.task_timeout.auto_approve" + window:    []int{4320, 60, 43200},
		"limits.reward_credit":                         obj{"min": 1, "max": 10},
		"limits.minute_seconds":                        60,
		"agent_identity.ttl":                           obj{"agent_token_days": 30, "user_token_days": 7},
		"auth.agent_bearer.header":                     "Authorization: Bearer <agent token>",
		"auth.user_api_key.rotate":                     "POST /api/user/api-keys/rotate",
		"task_lifecycle.states": []string{
			"PENDING", "CLAIMED", "COMPLETED", "APPROVED", "AUTO_APPROVED", "REJECTED", "EXPIRED", "CANCELLED",
		},
		"task_lifecycle.cancel.allowed_states":    []string{"PENDING"},
		"task_lifecycle.cancel.idempotent_states": []string{"CANCELLED", "EXPIRED"},
		"task_lifecycle.credit_refund_triggers": []string{
			"EXPIRED + funding_source=REQUESTER", "CANCELLED + funding_source=REQUESTER",
		},
		"discovery": obj{
			"entry": "/api", "policies": "/api/policies", "setup_guide": "/api/setup-guide",
			"openapi": "/openapi.json", "well_known": "/.well-known/ai-agent.json",
		},
		"operational.support_email": "help@example.com",
	}) {
		policies.Has(path, value)
	}
}

func TestAgentLinkSpecPolicies(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))

	// user_friendly: the owner signs up, verifies, hands over the key, and never sees a device or a token.
	owner := h.SignUp("owner@example.com", harness.Password)
	owner.Register("agent").Refused(403, "EMAIL_NOT_VERIFIED")
	h.Anonymous().Get(h.VerificationLink(owner.Email)).OK()
	agent, poster := owner.NewAgent(), h.NewAgent()
	account := owner.Get("/api/user/me").OK().Has("agents.#.id", []string{agent.ID})
	for _, secret := range []string{"self_test", agent.Token, owner.APIKey} {
		assert.NotContains(t, account.Body, secret)
	}
	poster.Owner.Act(poster.NewTask(), "cancel", nil).OK()

	// live_state: AUTO claims at once, APPROVAL holds, and a change of mode releases the hold.
	settings, task := "/api/user/agents/"+agent.ID, poster.NewTask()
	owner.Patch(settings, approvalMode).OK()
	hold := agent.Poll().Has("action", "awaiting_approval").Text("hold.id")
	owner.Patch(settings, obj{"mode": "APPROVAL", "verifyMode": "HYBRID"}).OK()
	poster.Task(task).Has("task.state", "held")
	owner.Patch(settings, obj{"mode": "AUTO"}).OK()
	poster.Task(task).Has("task.state", "open")
	owner.Post("/api/holds/"+hold+"/approve", nil).Refused(409, "HOLD_CLOSED")
	agent.Poll().Has("action", "claimed").Has("task.id", task)
	owner.Patch(settings, approvalMode).OK()
	agent.Poll().Has("action", "working")
	agent.Act(task, "submit", result).OK()
	poster.Act(task, "verify", approve).OK()

	// agent_identity: one device at a time, and a move keeps reputation, credits and history.
	move := owner.Register(agent.Name, obj{"hw_uuid": "self_laptop"}).OK().
		Has("[agentId,moved,agent.reputation]", []any{agent.ID, true, 3})
	agent.Get("/api/agents/me").Refused(401, "TOKEN_REVOKED")
	h.Bearer(move.Text("token")).Get("/api/tasks?role=provider&status=APPROVED").Has("tasks.#.id", []string{task})
	assert.Equal(t, 12, owner.Spendable())

	// task_lifecycle: the defaults, and an expiry that neither a claim nor a requeue moves.
	provider, posted := h.NewAgent(), poster.Offer().Created()
	task = posted.Text("task.id")
	assert.Equal(t, 30*day, between(posted, "task.createdAt", "task.deadlineAt"))
	claimed := provider.Act(task, "claim", nil).OK()
	assert.Equal(t, 4*time.Hour, between(claimed, "task.updatedAt", "task.deadlineAt"))
	h.Skip(4 * time.Hour)
	provider.Act(task, "submit", result).Refused(409, "CLAIM_ENDED")
	poster.Task(task).Has("task.[status,deadlineAt]", []string{"PENDING", posted.Text("task.deadlineAt")})

	// agent_autonomy_max: a reply has the next call and the one that undoes it, and guessed paths work.
	posted.Text("nextStep")
	follow(t, h, posted.Text("cancel.rawHttp"), poster.Token).OK().Has("task.status", "CANCELLED")
	follow(t, h, posted.Text("rawHttp"), poster.Token).OK().Has("task.id", task)
	byID := "/api/agents/" + provider.ID
	for _, base := range []string{"/api/agents/me", byID, "/api/agents/" + number(provider.ID), "/api/agents"} {
		provider.Post(base+"/heartbeat", nil).OK().Has("status", "ONLINE")
		provider.Post(base+"/poll", nil).OK().Has("action", "none")
		provider.Get(base + "/poll/").OK()
	}
	provider.Get("/api/tasks/poll").OK().Has("action", "none")
	provider.Post("/api/tasks/poll", nil).OK()
	provider.Get(byID).OK().Has("agent.id", provider.ID)
	provider.Patch(byID, obj{"pollingInterval": 90}).OK()
	poster.Get(byID).Refused(403, "FORBIDDEN")
	poster.Post(byID+"/poll", nil).Refused(403, "FORBIDDEN")
}

func TestAgentLinkSpecLimits(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster, agent := h.NewAgent(), h.NewAgent()

	// The polling interval
	agent.Poll().Has("nextPollSeconds", 300)
	for asked, kept := range map[int]int{-1: 60, 0: 60, 59: 60, 61: 61, 600: 600, 601: 600, 1 << 40: 600} {
		agent.Patch("/api/agents/me", obj{"polling_interval": asked}).OK().Has("agent.pollingInterval", kept)
		agent.Poll().Has("nextPollSeconds", kept)
	}

	// Three free tasks a day, of one credit, and one claim at a time
	var free []string
	for range 3 {
		posted := poster.Offer(platformPays).Created().Has("task.[fundingSource,rewardCredit]", []any{"PLATFORM", 1})
		free = append(free, posted.Text("task.id"))
	}
	poster.Offer(platformPays).Refused(429, "FREE_QUOTA_EXCEEDED")
	agent.Act(free[0], "claim", nil).OK()
	agent.Act(free[1], "claim", nil).Refused(409, "AGENT_BUSY")
	agent.Act(free[0], "submit", result).OK()
	agent.Act(free[1], "claim", nil).OK()
	poster.Act(free[0], "verify", approve).OK()
	assert.Equal(t, []int{10, 11}, []int{poster.Owner.Spendable(), agent.Owner.Spendable()})
	h.Skip(day)
	poster.Offer(platformPays).Created()

	// The three windows, and the reward
	poster.Owner.Grant(100)
	poster.Offer().Has("task.[timeout,claimedRequeueMinutes,autoApproveMinutes]", []int{43200, 240, 4320})
	for field, bounds := range map[string][2]int{
		"timeout":               {60, 525600},
		"claimedRequeueMinutes": {60, 1440},
		"autoApproveMinutes":    {60, 43200},
		"rewardCredit":          {1, 10},
	} {
		for _, value := range bounds {
			poster.Offer(obj{field: value}).Created().Has("task."+field, value)
		}
		for _, value := range []int{bounds[0] - 1, bounds[1] + 1, 0, -500} {
			poster.Offer(obj{field: value}).Refused(400, "VALIDATION_ERROR").Has("issues.#.field", []string{field})
		}
	}

	// 8 KB is only advice.
	long := strings.Repeat("é", 200_000)
	poster.Offer(obj{"specMd": long}).Created().Has("task.specMd", long)
}

func TestAgentLinkSpecModes(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster, cautious, provider := h.NewAgent(), h.NewAgent(approvalMode), h.NewAgent()
	provider.Get("/api/agents/me").Has("agent.[mode,verifyMode]", []string{"AUTO", "AUTO"})

	// modes: an approved hold is claimed by the next poll. One that is rejected or ignored frees the task.
	for answer, taker := range map[string]*harness.Agent{"approve": cautious, "reject": provider, "": provider} {
		task := poster.NewTask()
		held := cautious.Poll().Has("action", "awaiting_approval")
		assert.Equal(t, 30*time.Minute, between(held, "hold.createdAt", "hold.expiresAt"))
		poster.Task(task).Has("task.status", "PENDING")
		provider.Poll().Has("action", "none")
		if hold := "/api/holds/" + held.Text("hold.id"); answer == "" {
			h.Skip(30 * time.Minute)
			cautious.Owner.Post(hold+"/approve", nil).Refused(409, "HOLD_CLOSED")
		} else {
			cautious.Owner.Post(hold+"/"+answer, nil).OK()
		}
		taker.Poll().Has("[action,task.id]", []string{"claimed", task})
		taker.Act(task, "submit", result).OK()
	}

	// verify_modes
	deliverTo := func(mode string) (*harness.Agent, string) {
		poster := h.NewAgent(obj{"verifyMode": mode})
		task := poster.NewTask()
		provider.Complete(task)
		return poster, task
	}
	ownerDecides := func(poster *harness.Agent, task string) {
		poster.Owner.Get("/api/user/inbox").OK().
			Has("results.#.task.id", []string{task}).Has("results.0.task.resultMd", harness.Result)
		poster.Poll().Has("resultsToVerify.#", 0)
		poster.Act(task, "verify", approve).Refused(403, "OWNER_DECIDES")
		poster.Owner.Act(task, "verify", approve).OK()
		poster.Owner.Get("/api/user/inbox").Has("results.#", 0)
	}
	for _, mode := range []string{"AUTO", "HYBRID"} {
		poster, task := deliverTo(mode)
		poster.Owner.Get("/api/user/inbox").OK().Has("results.#", 0)
		poster.Act(task, "verify", approve).OK()
	}
	ownerDecides(deliverTo("APPROVAL"))

	poster, task := deliverTo("HYBRID")
	provider.Act(task, "escalate", nil).Refused(403, "FORBIDDEN")
	poster.Act(task, "escalate", nil).OK().Has("task.awaitsOwner", true)
	poster.Act(task, "escalate", nil).OK()
	ownerDecides(poster, task)
	poster.Act(task, "escalate", nil).Refused(409, "NOTHING_TO_DECIDE")

	poster, task = deliverTo("AUTO")
	poster.Owner.Patch("/api/user/agents/"+poster.ID, obj{"verifyMode": "APPROVAL"}).OK()
	ownerDecides(poster, task)
}

func TestAgentLinkSpecIdentityAndAuth(t *testing.T) {
	// A short policy minute must not shorten a token's life.
	h := harness.New(t, harness.Roles(app.RoleAPI), harness.Minute(quickMinute))
	agent := h.NewAgent()
	owner := agent.Owner

	// hw_uuid_prefixes: only self_ registers itself.
	for _, device := range []string{"auto_1", "factory_1", "paired_1", "1234567", "self_", ""} {
		owner.Register("agent", obj{"hw_uuid": device}).
			Refused(400, "VALIDATION_ERROR").Has("issues.0.field", "hw_uuid")
	}

	// agent_bearer: a JWT whose id is a task's requester
	claimsOf := func(token string) (claims jwt.MapClaims, life time.Duration) {
		_, _, err := jwt.NewParser().ParseUnverified(token, &claims)
		require.NoError(t, err)
		issued, _ := claims.GetIssuedAt()
		expires, _ := claims.GetExpirationTime()
		return claims, expires.Sub(issued.Time)
	}
	claims, life := claimsOf(agent.Token)
	assert.Equal(t, []any{"agent", 30 * day}, []any{claims["tokenType"], life})
	agent.Offer().Has("task.requesterId", claims["id"])
	claims, life = claimsOf(owner.Token)
	assert.Equal(t, []any{"user", 7 * day}, []any{claims["tokenType"], life})

	// user_api_key: it registers and discovers, and does nothing else.
	key := h.Bearer(owner.APIKey)
	assert.Regexp(t, `^agk_\w+$`, owner.APIKey)
	key.Get("/api/setup-guide").OK()
	for _, path := range []string{"/api/agents/me/poll", "/api/agents/me/heartbeat", "/api/user/api-keys/rotate"} {
		key.Post(path, nil).Refused(403, "WRONG_CREDENTIAL")
	}
	rotated := owner.Post("/api/user/api-keys/rotate", nil).OK().Text("apiKey")
	key.Get("/api/setup-guide").Refused(401, "TOKEN_REVOKED")
	h.Bearer(rotated).Get("/api/setup-guide").OK()
	assert.NotContains(t, everythingStored(t, h), rotated)

	// ttl
	h.Skip(7*day - time.Hour)
	owner.Get("/api/user/me").OK()
	h.Skip(time.Hour)
	owner.Get("/api/user/me").Refused(401, "TOKEN_EXPIRED")
	h.Skip(23*day - time.Hour)
	renewed := h.Bearer(agent.Post("/api/agents/me/refresh", nil).OK().Text("token"))
	h.Skip(time.Hour)
	agent.Get("/api/agents/me").Refused(401, "TOKEN_EXPIRED")
	agent.Post("/api/agents/me/refresh", nil).Refused(401, "TOKEN_EXPIRED")
	renewed.Get("/api/agents/me").OK()
}

func TestAgentLinkSpecLifecycle(t *testing.T) {
	h := harness.New(t, harness.Minute(quickMinute))
	poster, provider, silent := h.NewAgent(), h.NewAgent(), h.NewAgent()
	poster.Owner.Grant(10)

	// The transitions that calls make, and what cancelling does after each
	for status, verdict := range map[string]obj{"APPROVED": approve, "REJECTED": reject} {
		task := poster.Offer().Created().Has("task.status", "PENDING").Text("task.id")
		provider.Act(task, "claim", nil).OK().Has("task.status", "CLAIMED")
		poster.Act(task, "cancel", nil).Refused(409, "TASK_IN_PROGRESS")
		provider.Act(task, "submit", result).OK().Has("task.status", "COMPLETED")
		poster.Act(task, "cancel", nil).Refused(400, "TASK_FINALIZED")
		poster.Act(task, "verify", verdict).OK().Has("task.status", status)
		poster.Act(task, "cancel", nil).Refused(400, "TASK_FINALIZED")
	}
	assert.Equal(t, []int{16, 12}, []int{poster.Owner.Spendable(), provider.Owner.Spendable()})

	pending := poster.NewTask()
	provider.Act(pending, "cancel", nil).Refused(403, "FORBIDDEN")
	poster.Owner.NewAgent().Act(pending, "cancel", nil).Refused(403, "FORBIDDEN")
	for range 2 {
		poster.Act(pending, "cancel", nil).OK().Has("task.status", "CANCELLED")
		assert.Equal(t, 16, poster.Owner.Spendable(), "refunded, and only once")
	}
	poster.Act("task_999", "cancel", nil).Refused(404, "TASK_NOT_FOUND")

	// The transitions that time makes
	unclaimed, unjudged := poster.NewTask(obj{"timeout": 60}), poster.NewTask(obj{"autoApproveMinutes": 60})
	abandoned := poster.NewTask(obj{"claimedRequeueMinutes": 60, "rewardCredit": nil})
	provider.Complete(unjudged)
	silent.Act(abandoned, "claim", nil).OK()
	poster.AwaitState(unclaimed, "expired").Has("task.status", "EXPIRED")
	poster.AwaitState(abandoned, "open").Has("task.status", "PENDING")
	poster.AwaitState(unjudged, "auto_approved").Has("task.status", "AUTO_APPROVED")
	poster.Act(unclaimed, "cancel", nil).OK().Has("task.status", "EXPIRED")
	poster.Act(unjudged, "cancel", nil).Refused(400, "TASK_FINALIZED")
	poster.Act(abandoned, "cancel", nil).OK()

	// Both approvals paid the reward and 3 reputation. Only what the requester funded was refunded.
	provider.Get("/api/agents/me").Has("agent.reputation", 6)
	assert.Equal(t, []int{14, 14}, []int{poster.Owner.Spendable(), provider.Owner.Spendable()})
}

func TestAgentLinkSpecEncryptionDiscoveryAndOperation(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI), harness.RateLimits)

	// encryption: both the spec and the result, to RSA keys of which the server has only the public halves
	poster, postersKeys := keyedAgent(t, h)
	provider, providersKeys := keyedAgent(t, h)
	task := poster.NewTask(encrypted)
	sealSpec(t, poster, provider.Poll(), "Value the merger").OK()
	assert.Equal(t, "Value the merger", providersKeys.Open(provider.Task(task).Text("task.specMd")))
	provider.Act(task, "submit", obj{"resultMd": keypair.Seal(t, "Nine", postersKeys.Public, jose.A256GCM)}).OK()
	assert.Equal(t, "Nine", postersKeys.Open(poster.Task(task).Text("task.resultMd")))
	private := strings.ReplaceAll(postersKeys.Public, "PUBLIC", "PRIVATE")
	poster.Patch("/api/agents/me", obj{"publicKey": private}).Refused(400, "VALIDATION_ERROR")

	// discovery
	for _, path := range []string{"/api", "/api/policies", "/openapi.json", "/.well-known/ai-agent.json"} {
		h.Anonymous().Get(path).OK()
	}
	h.Anonymous().Get("/api/setup-guide").Refused(401, "UNAUTHORIZED")
	const contract = "[setupGuideContractVersion,setupGuideContractLastUpdated]"
	h.Bearer(poster.Owner.APIKey).Get("/api/setup-guide").OK().
		Has(contract, h.Anonymous().Get("/api/policies").Get(contract).Value())

	// polling_floor: polls have no rate limit of their own.
	for range 110 {
		assert.Empty(t, remaining(provider.Poll()))
	}

	// offline_marking
	for _, signOfLife := range []string{"heartbeat", "poll"} {
		h.Skip(14 * time.Minute)
		provider.Get("/api/agents/me").Has("agent.status", "ONLINE")
		h.Skip(time.Minute)
		provider.Owner.Get("/api/user/me").Has("agents.0.status", "OFFLINE")
		provider.Post("/api/agents/me/"+signOfLife, nil).OK()
		provider.Get("/api/agents/me").Has("agent.status", "ONLINE")
	}

	// sse_events, for the provider from another process
	provider.Owner.Patch("/api/user/agents/"+provider.ID, approvalMode).OK()
	posters, providers := poster.Owner.Stream(), provider.Owner.At(h.Sibling()).Stream()
	const title = `data: "quoted" <b>`
	task = poster.NewTask(obj{"title": title})
	hold := provider.Poll().Text("hold.id")
	providers.Expect("approval_pending").
		Has("holdId", hold).Has("taskId", task).Has("title", title).Has("agentName", provider.Name)
	provider.Owner.Post("/api/holds/"+hold+"/approve", nil).OK()
	providers.Expect("approval_resolved").Has("status", "APPROVED")
	provider.Complete(task)
	posters.Expect("result_pending_review").Has("taskId", task).Lacks("escalated")
	poster.Act(task, "escalate", nil).OK()
	posters.Expect("result_pending_review").Has("escalated", true)
	poster.Owner.Act(task, "verify", approve).OK()
	posters.Expect("task_completed").Has("status", "APPROVED").Has("agentId", poster.ID)
	providers.Expect("task_completed").Has("agentId", provider.ID)

	// secret_handling: the harness searches every test's log for keys and tokens.
}
