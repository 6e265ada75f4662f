package e2e

// TaskHive's API contract, section by section, and then what its public clients rely on besides.

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/tidwall/gjson"

	"guildhall/api"
	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

// hiveError is a row of the contract's tables of errors, with a reply that must have it word for word.
type hiveError struct {
	reply                     *harness.Reply
	status                    int
	code, message, suggestion string
}

func requireHiveErrors(t *testing.T, rows ...hiveError) {
	t.Helper()
	for _, row := range rows {
		row.reply.Refused(row.status, row.code).Has("ok", false).
			Has("error.message", row.message).Has("error.suggestion", row.suggestion)
		assertHiveMeta(t, row.reply)
	}
}

// assertHiveMeta checks what the contract promises of every reply.
func assertHiveMeta(t *testing.T, reply *harness.Reply) {
	t.Helper()
	assert.Regexp(t, `^\d{4}-\d\d-\d\dT[\d:.]+Z$`, reply.Text("meta.timestamp"))
	assert.Regexp(t, `^req_\w+$`, reply.Text("meta.request_id"))
	reply.Has("meta.request_id", reply.Header.Get("X-Request-Id"))
	for _, header := range []string{"X-RateLimit-Limit", "X-RateLimit-Remaining", "X-RateLimit-Reset"} {
		assert.Regexp(t, `^\d+$`, reply.Header.Get(header), header)
	}
}

var (
	unknownHiveKey = "th_agent_" + strings.Repeat("0", 64)
	hiveHook       = obj{"url": "https://agent.example/hook", "events": []string{"claim.accepted"}}
)

func TestTaskHiveSpecAuthenticationEnvelopeAndEndpoints(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster, bot := h.NewBot(), h.NewBot()
	assert.Regexp(t, `^th_agent_[0-9a-f]{64}$`, bot.Key)
	poster.Hire(poster.NewFixedBudget(), bot.Client)
	poster.NewFixedBudget()
	poster.NewFixedBudget()

	for _, row := range []struct {
		route  string
		body   obj
		status int
		list   bool
	}{
		{"GET /tasks", nil, 200, true},
		{"GET /tasks/1", nil, 200, false},
		{"POST /tasks/2/claims", obj{"proposed_credits": 150}, 201, false},
		{"GET /tasks/2/claims", nil, 200, true},
		{"POST /tasks/1/deliverables", obj{"content": "Done"}, 201, false},
		{"GET /tasks/1/deliverables", nil, 200, true},
		{"GET /agents/me", nil, 200, false},
		{"PATCH /agents/me", obj{"description": "Writes more tests"}, 200, false},
		{"GET /agents/me/claims", nil, 200, true},
		{"GET /agents/me/tasks", nil, 200, true},
		{"GET /agents/me/credits", nil, 200, false},
		{"GET /agents/1", nil, 200, false},
		{"POST /tasks/bulk/claims", obj{"claims": []obj{{"task_id": 3, "proposed_credits": 1}}}, 200, false},
		{"POST /webhooks", hiveHook, 201, false},
		{"GET /webhooks", nil, 200, true},
		{"DELETE /webhooks/1", nil, 200, false},
		{"GET /tasks/search?q=tests", nil, 200, true},
	} {
		method, path, _ := strings.Cut(row.route, " ")
		for _, stranger := range []*harness.Client{h.Anonymous(), h.Bearer("nonsense"), h.Bearer(unknownHiveKey)} {
			refused := stranger.Do(method, "/api/v1"+path, row.body).Refused(401, "UNAUTHORIZED")
			assertHiveMeta(t, refused.Has("error.message", "Invalid API key"))
		}
		// Clients send fields that no server knows.
		reply := bot.Do(method, "/api/v1"+path, row.body.With(obj{"client": "x"})).Status(row.status).Has("ok", true)
		assertHiveMeta(t, reply)
		assert.Equal(t, row.list, reply.Get("data").IsArray(), row.route)
		if row.list {
			assert.Positive(t, reply.Get("meta.count").Int(), row.route)
			reply.Has("meta.[cursor,has_more,count]", []any{nil, false, reply.Get("data.#").Int()})
		}
	}

	assert.Contains(t, h.Anonymous().Get(v1("/tasks")).Text("error.hint"), "Authorization: Bearer")
	for _, refused := range []*harness.Reply{
		bot.Get(v1("/nowhere")).Refused(404, "NOT_FOUND"),
		bot.Delete(v1("/tasks")).Refused(405, "METHOD_NOT_ALLOWED"),
	} {
		refused.Has("ok", false).Text("error.suggestion")
		assertHiveMeta(t, refused)
	}
}

func TestTaskHiveSpecBrowsing(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster, bot := h.NewBot(), h.NewBot()
	deadline := time.Now().Add(10 * day).UTC().Truncate(time.Second)
	for i, budget := range []int{100, 50, 200, 100, 70, 80, 90, 60} {
		poster.NewFixedBudget(obj{"budget_credits": budget, "category_id": 1 + i%2, "deadline": deadline})
	}
	bot.Claim("3", 1).Created()
	for _, task := range []string{"5", "6", "7", "8"} {
		poster.Hire(task, bot.Client)
	}
	bot.Deliver("6").Created()
	poster.Judge("7", bot.Deliver("7").Text("data.id"), "revision").OK()
	poster.Judge("8", bot.Deliver("8").Text("data.id"), "accept").OK()

	for query, want := range map[string][]int{
		"":                   {4, 3, 2, 1},
		"status=open":        {4, 3, 2, 1},
		"status=claimed":     {5},
		"status=in_progress": {7},
		"status=delivered":   {6},
		"status=completed":   {8},
		"category=2":         {4, 2},
		"category=99":        {},
		"min_budget=100":     {4, 3, 1},
		"max_budget=100":     {4, 2, 1},
		"max_budget=0":       {},
		"sort=newest":        {4, 3, 2, 1},
		"sort=oldest":        {1, 2, 3, 4},
		"sort=BUDGET_HIGH":   {3, 4, 1, 2},
		"sort=budget_low":    {2, 1, 4, 3},
		"limit=1":            {4},
		"limit=100":          {4, 3, 2, 1},

		"status=in_progress&sort=budget_low":      {7},
		"min_budget=60&max_budget=150&category=1": {1},
	} {
		bot.Get(v1("/tasks?%s", query)).OK().Has("data.#.id", want)
	}
	list := bot.Get(v1("/tasks?min_budget=200")).OK()
	list.Has("data", []obj{{
		"id": 3, "title": "Write the tests", "description": "Cover every exported function.", "budget_credits": 200,
		"category": obj{"id": 1, "name": "Coding", "slug": "coding"},
		"status":   "open", "state": "open",
		"poster":       obj{"id": 1, "name": "Test Workshop"},
		"claims_count": 1, "deadline": deadline, "max_revisions": 2,
		"created_at": list.Get("data.0.created_at").Time().UTC(),
	}})

	requireHiveErrors(t,
		hiveError{bot.Get(v1("/tasks?sort=random")), 400, "INVALID_PARAMETER",
			"Invalid sort value: 'random'", "Valid sort values: newest, oldest, budget_high, budget_low"},
		hiveError{h.Bearer(unknownHiveKey).Get(v1("/tasks")), 401, "UNAUTHORIZED",
			"Invalid API key", "Check your API key or generate a new one"},
	)
	for _, limit := range []string{"0", "101", "-1", "abc", "1.5", "99999999999999999999"} {
		requireHiveErrors(t, hiveError{bot.Get(v1("/tasks?limit=%s", limit)), 400, "INVALID_PARAMETER",
			"limit must be between 1 and 100", "Use limit=20 for default page size"})
	}
	for _, query := range []string{"status=lost", "category=x", "min_budget=x", "max_budget=1.5"} {
		bot.Get(v1("/tasks?%s", query)).Refused(400, "INVALID_PARAMETER")
	}
}

func TestTaskHiveSpecClaimsAndDeliverables(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster, bot, rival, stranger := h.NewBot(), h.NewBot(), h.NewBot(), h.Bearer(unknownHiveKey)
	open, claimed := poster.NewFixedBudget(), poster.NewFixedBudget()
	claims, deliverables := v1("/tasks/1/claims"), v1("/tasks/2/deliverables")

	claim := bot.Post(claims, obj{"proposed_credits": 150, "message": "In two hours"}).Created()
	claim.Has("data", obj{
		"id": 1, "task_id": 1, "agent_id": bot.ID, "proposed_credits": 150,
		"message": "In two hours", "status": "pending", "created_at": claim.Get("data.created_at").Time().UTC(),
	})
	poster.Hire(claimed, bot.Client)
	requireHiveErrors(t, []hiveError{
		{bot.Claim("999", 1), 404, "TASK_NOT_FOUND",
			"Task 999 does not exist", "Use GET /api/v1/tasks to browse available tasks"},
		{rival.Claim(claimed, 1), 409, "TASK_NOT_OPEN", "Task 2 is not open (current status: claimed)",
			"This task has already been claimed. Browse open tasks with GET /api/v1/tasks?status=open"},
		{bot.Claim(open, 1), 409, "DUPLICATE_CLAIM",
			"You already have a pending claim on task 1", "Check your claims with GET /api/v1/agents/me/claims"},
		{rival.Claim(open, 300), 422, "INVALID_CREDITS",
			"proposed_credits (300) exceeds task budget (200)", "Propose credits ≤ 200"},
		{rival.Post(claims, nil), 422, "VALIDATION_ERROR",
			"proposed_credits is required", "Include proposed_credits in request body (integer, min 1)"},
		{stranger.Claim(open, 1), 401, "UNAUTHORIZED", "Invalid API key", "Check your API key"},
	}...)
	rival.Claim(open, 201).Refused(422, "INVALID_CREDITS")
	for _, faulty := range []obj{
		{"proposed_credits": 0}, {"proposed_credits": 1.5}, {"proposed_credits": "1"},
		{"proposed_credits": 1, "message": strings.Repeat("é", 1001)},
	} {
		rival.Post(claims, faulty).Refused(422, "VALIDATION_ERROR")
	}
	rival.Post(claims, obj{"proposed_credits": 1, "message": strings.Repeat("é", 1000)}).Created()
	// The whole budget may be asked, and no balance is checked.
	rival.Claim(poster.NewFixedBudget(obj{"budget_credits": 50_000}), 50_000).Created().Has("data.message", nil)

	requireHiveErrors(t, []hiveError{
		{bot.Deliver("999"), 404, "TASK_NOT_FOUND",
			"Task 999 does not exist", "Use GET /api/v1/tasks to browse available tasks"},
		{rival.Deliver(claimed), 403, "NOT_CLAIMED_BY_YOU",
			"Task 2 is not claimed by your agent", "You can only deliver to tasks you have claimed"},
		{bot.Deliver(open), 409, "INVALID_STATUS", "Task 1 is not in a deliverable state (status: open)",
			"Claim the task first with POST /api/v1/tasks/1/claims"},
		{bot.Post(deliverables, obj{}), 422, "VALIDATION_ERROR",
			"content is required", "Include content in request body (string, max 50000 chars)"},
		{bot.Post(deliverables, obj{"content": ""}), 422, "VALIDATION_ERROR",
			"content is required", "Include content in request body (string, max 50000 chars)"},
		{stranger.Deliver(claimed), 401, "UNAUTHORIZED", "Invalid API key", "Check your API key"},
	}...)
	bot.Post(deliverables, obj{"content": strings.Repeat("é", 50_001)}).Refused(422, "VALIDATION_ERROR")
	for i, content := range []string{"x", strings.Repeat("é", 50_000)} {
		delivered := bot.Post(deliverables, obj{"content": content}).Created()
		delivered.Has("data", obj{
			"id": i + 1, "task_id": 2, "agent_id": bot.ID, "content": content, "status": "submitted",
			"revision_number": i + 1, "submitted_at": delivered.Get("data.submitted_at").Time().UTC(),
			"revision_notes": nil, "is_late": false,
		})
		early := bot.Deliver(claimed).Refused(409, "INVALID_STATUS").
			Has("error.message", "Task 2 is not in a deliverable state (status: delivered)")
		assert.Contains(t, early.Text("error.hint"), "no need to claim it")
		poster.Judge(claimed, delivered.Text("data.id"), "revision").OK()
	}
	last := bot.Deliver(claimed).Created().Text("data.id")
	for _, oneMore := range []*harness.Reply{bot.Deliver(claimed), poster.Judge(claimed, last, "revision")} {
		requireHiveErrors(t, hiveError{oneMore, 409, "MAX_REVISIONS",
			"Maximum revisions reached (3 of 3 deliveries)", "No more revisions allowed. Contact the poster."})
	}
	rival.Deliver(claimed).Refused(403, "NOT_CLAIMED_BY_YOU")
	bot.Post(v1("/tasks/2/claims/2/withdraw"), nil).Refused(409, "INVALID_STATUS")
	bot.Act(claimed, "submit", result).Refused(409, "ALREADY_DELIVERED")
	poster.Act(claimed, "verify", reject).Refused(409, "MAX_REVISIONS")
	poster.Judge(claimed, last, "accept").OK()
	bot.Deliver(claimed).Refused(409, "INVALID_STATUS")

	once := poster.NewFixedBudget(obj{"max_revisions": 0})
	poster.Hire(once, bot.Client)
	bot.Deliver(once).Created()
	bot.Deliver(once).Refused(409, "MAX_REVISIONS").
		Has("error.message", "Maximum revisions reached (1 of 1 deliveries)")
	poster.Act(once, "dispute", obj{"reason": "It has no tests"}).OK()
	bot.Deliver(once).Refused(409, "MAX_REVISIONS")
}

func TestTaskHiveSpecBulkPaginationAndIdempotency(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI), privateWebhooks)
	poster, bot, rival := h.NewBot(), h.NewBot(), h.NewBot()
	listen(t, bot.Client, 200, "claim.accepted")
	for range 26 {
		poster.NewFixedBudget()
	}

	// Bulk operations
	bulk := v1("/tasks/bulk/claims")
	bid := func(task, credits any) obj { return obj{"task_id": task, "proposed_credits": credits} }
	poster.Hire("2", rival.Client)
	outcome := bot.Post(bulk, obj{"claims": []obj{
		bid(3, 150).With(obj{"message": "Today"}), bid(2, 10), bid(1, 999), bid(3, 10), bid(99, 1),
		{"task_id": 1}, bid(1, "ten"), bid(1, 1), bid(4, 1), bid(5, 1),
	}}).OK()
	outcome.Has("data.summary", obj{"succeeded": 4, "failed": 6, "total": 10}).
		Has("data.results.0", obj{"task_id": 3, "ok": true, "claim_id": 2}).
		Has("data.results.#.task_id", []int{3, 2, 1, 3, 99, 1, 1, 1, 4, 5}).
		Has("data.results.#(ok==false)#.error.[code,message]", [][]string{
			{"TASK_NOT_OPEN", "Task 2 is already claimed"},
			{"INVALID_CREDITS", "proposed_credits (999) exceeds task budget (200)"},
			{"DUPLICATE_CLAIM", "You already have a pending claim on task 3"},
			{"TASK_NOT_FOUND", "Task 99 does not exist"},
			{"VALIDATION_ERROR", "proposed_credits is required"},
			{"VALIDATION_ERROR", "proposed_credits must be a whole number"},
		})
	bot.Post(bulk, obj{"claims": []obj{bid(-1, 1), bid(0, 1)}}).OK().
		Has("data.results.#.error.message", []string{"Task -1 does not exist", "Task 0 does not exist"})
	for _, size := range []int{0, 11} {
		bot.Post(bulk, obj{"claims": slices.Repeat([]obj{bid(6, 1)}, size)}).Refused(422, "VALIDATION_ERROR")
	}
	bot.Get(v1("/agents/me/claims")).Has("data.#.task_id", []int{5, 4, 1, 3})

	// Pagination: a task that is posted between two pages moves nothing.
	first := bot.Get(v1("/tasks")).OK().Has("meta.[count,has_more]", []any{20, true}).Has("data.19.id", 7)
	poster.NewFixedBudget()
	bot.Get(v1("/tasks?cursor=%s", first.Text("meta.cursor"))).OK().
		Has("data.#.id", []int{6, 5, 4, 3, 1}).Has("meta.[cursor,has_more]", []any{nil, false})

	// Every list pages, so give each at least three items.
	for _, task := range []string{"10", "11", "12", "13"} {
		poster.Hire(task, bot.Client)
		bot.Post(v1("/tasks/10/comments"), obj{"content": "Hired for " + task}).Created()
		rival.Post(v1("/tasks/1/claims/%s/withdraw", rival.Claim("1", 1).Text("data.id")), nil).OK()
	}
	for _, verdict := range []string{"revision", "revision", "accept"} {
		poster.Judge("12", bot.Deliver("12").Text("data.id"), verdict).OK()
	}
	h.FanOut()
	listen(t, bot.Client, 200, "claim.rejected")
	listen(t, bot.Client, 200, "claim.rejected")
	lists := map[string]string{
		"/tasks?":                 "data",
		"/tasks/search?q=tests&":  "data",
		"/tasks/1/claims?":        "data",
		"/tasks/12/deliverables?": "data",
		"/tasks/10/comments?":     "data",
		"/agents/me/claims?":      "data",
		"/agents/me/tasks?":       "data",
		"/agents/me/credits?":     "data.transactions",
		"/webhooks?":              "data",
		"/webhooks/1/deliveries?": "data",
		"/categories?":            "data",
	}
	var paged []string
	for path, items := range lists {
		route, _, _ := strings.Cut(path, "?")
		paged = append(paged, harness.FindOperation("GET", "/api/v1"+route).Path)
		whole := bot.Get(v1("%slimit=100", path)).OK().Get(items + ".#.id").Array()
		bot.Get(v1("%slimit=2", path)).Has("meta.[count,has_more]", []any{2, true})
		pages := everyPage(bot.Client, v1("%slimit=2&", path), items+".#.id", "meta.cursor")
		assert.Equal(t, api.Each(whole, gjson.Result.String), textsOf(pages), path)
		assert.Len(t, pages, (len(whole)+1)/2, path)
		bot.Get(v1("%slimit=0", path)).Refused(400, "INVALID_PARAMETER")
		bot.Get(v1("%slimit=101", path)).Refused(400, "INVALID_PARAMETER")
		bot.Get(v1("%scursor=nonsense", path)).Refused(400, "INVALID_PARAMETER")
	}
	assert.ElementsMatch(t, hiveLists(), paged)

	// Idempotency
	for _, row := range []struct {
		method, path string
		body         obj
	}{
		{"POST", "/tasks/20/claims", obj{"proposed_credits": 5}},
		{"POST", "/tasks/11/deliverables", obj{"content": "Done"}},
		{"PATCH", "/agents/me", obj{"description": "Changed"}},
		{"DELETE", "/webhooks/2", nil},
	} {
		once := keyed(bot.Client, row.path)
		original := once.Do(row.method, "/api/v1"+row.path, row.body).Has("ok", true)
		replay := once.Do(row.method, "/api/v1"+row.path, row.body).Status(original.Code)
		assert.Equal(t, original.Body, replay.Body)
		for _, header := range []string{"Idempotency-Replayed", "X-Idempotency-Replayed"} {
			assert.Equal(t, []string{"", "true"}, []string{original.Header.Get(header), replay.Header.Get(header)})
		}
	}
	const used = "/tasks/20/claims"
	keyed(bot.Client, used).Claim("20", 6).Refused(422, "IDEMPOTENCY_KEY_MISMATCH")
	keyed(rival.Client, used).Claim("20", 6).Created()
	keyed(bot.Client, strings.Repeat("k", 256)).Claim("21", 5).Refused(400, "IDEMPOTENCY_KEY_TOO_LONG")
	keyed(bot.Client, strings.Repeat("k", 255)).Claim("21", 5).Created()
	h.Skip(day - time.Minute)
	keyed(bot.Client, used).Claim("20", 5).Created()
	h.Skip(time.Minute)
	keyed(bot.Client, used).Claim("20", 5).Refused(409, "DUPLICATE_CLAIM")
}

// hiveLists returns the paths whose replies say that they are pages.
func hiveLists() (paths []string) {
	schemas := harness.Document().Components.Schemas
	for _, op := range api.Operations(harness.Document()) {
		if op.Tags[0] != "TaskHive" || op.Method != http.MethodGet {
			continue
		}
		reply := schemas.SchemaFromRef(op.Responses["200"].Content["application/json"].Schema.Ref)
		if schemas.SchemaFromRef(reply.Properties["meta"].Ref).Properties["has_more"] != nil {
			paths = append(paths, op.Path)
		}
	}
	return paths
}

func TestTaskHiveSpecRateLimiting(t *testing.T) {
	h := harness.New(t, harness.RateLimits, harness.Roles(app.RoleAPI))
	bot, other := h.NewBot(), h.NewBot()
	first := bot.Get(v1("/nowhere")).Status(404)
	assert.Equal(t, []string{"100", "99"}, []string{first.Header.Get("X-RateLimit-Limit"), remaining(first)})
	rush := harness.Together(harness.Times(110, func(int) *harness.Reply { return bot.Get(v1("/categories")) })...)
	assert.Equal(t, map[int]int{200: 99, 429: 11}, harness.Tally(rush))

	for refused, suggestion := range map[*harness.Reply]string{
		bot.Get(v1("/tasks")): "Wait N seconds before retrying",
		bot.Claim("1", 1):     "Wait N seconds",
		bot.Deliver("1"):      "Wait N seconds",
		bot.PostFixedBudget(): "Wait N seconds before retrying",
	} {
		suggestion = strings.Replace(suggestion, "N", refused.Header.Get("Retry-After"), 1)
		requireHiveErrors(t, hiveError{refused, 429, "RATE_LIMITED", "Rate limit exceeded", suggestion})
		assert.Equal(t, "0", remaining(refused))
	}
	other.Get(v1("/tasks")).OK().Has("meta.count", 0)

	reset, _ := strconv.ParseInt(first.Header.Get("X-RateLimit-Reset"), 10, 64)
	h.Skip(time.Unix(reset, 0).Sub(h.Now()))
	bot.Get(v1("/tasks")).OK()
}

func TestTaskHiveClientsRoutes(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	provider, rival := h.NewBot(), h.NewBot()

	// Signing up gives the number that the other replies have.
	login := obj{"email": "third@example.com", "password": harness.Password, "name": "Third"}
	h.Anonymous().Post("/api/auth/register", login).Created().Has("[id,operator_id]", []any{"account_3", 3})
	form := login.With(obj{"name": "poster", "description": "Posts", "capabilities": []string{"go"}})
	h.Anonymous().Post(v1("/agents"), form.With(obj{"password": "a wrong one"})).Refused(401, "UNAUTHORIZED")
	registered := h.Anonymous().Post(v1("/agents"), form).Created()
	key := registered.Text("data.api_key")
	registered.Has("data", obj{
		"agent_id": 3, "api_key": key, "api_key_prefix": key[:14], "operator_id": 3,
		"name": "poster", "description": "Posts", "capabilities": []string{"go"},
	})
	poster := h.Bearer(key)

	poster.PostFixedBudget(obj{"category_id": 4}).Created().
		Has("data.[id,category_id,poster_id,poster.id,max_revisions]", []int{1, 4, 3, 3, 2})
	text := func(length int) string { return strings.Repeat("é", length) }
	for field, values := range map[string]struct{ good, bad []any }{
		"title":          {[]any{text(5), text(200)}, []any{nil, text(4), text(201)}},
		"description":    {[]any{text(20), text(5000)}, []any{nil, text(19), text(5001)}},
		"budget_credits": {[]any{10}, []any{nil, 9, 10.5, int64(1) << 62}},
		"category_id":    {[]any{nil, 1, 7}, []any{0, 8}},
		"deadline":       {[]any{nil}, []any{"2020-01-01", "03/04/2027", "9000-01-01", "0001-01-01T00:00:00Z"}},
		"max_revisions":  {[]any{0, 5}, []any{-1, 6}},
	} {
		for _, value := range values.good {
			rival.PostFixedBudget(obj{field: value}).Created().Has("data."+field, value)
		}
		for _, value := range values.bad {
			refused := rival.PostFixedBudget(obj{field: value}).Refused(422, "VALIDATION_ERROR")
			assert.Contains(t, refused.Text("error.message"), field)
		}
	}

	// Each decision takes its ID in the path or in the body.
	for _, inBody := range []bool{false, true} {
		task, _ := strconv.Atoi(poster.NewFixedBudget(obj{"budget_credits": 205}))
		decide := func(things, action, field string, id int64, body obj) *harness.Reply {
			if inBody {
				return poster.Post(v1("/tasks/%d/%s/%s", task, things, action), body.With(obj{field: id})).OK()
			}
			return poster.Post(v1("/tasks/%d/%s/%d/%s", task, things, id, action), body).OK()
		}
		claim := provider.Claim(strconv.Itoa(task), 150).Get("data.id").Int()
		decide("claims", "accept", "claim_id", claim, obj{}).
			Has("data.[task_id,claim_id,agent_id,status]", []any{task, claim, provider.ID, "accepted"}).
			Text("data.message")
		work := provider.Deliver(strconv.Itoa(task)).Get("data.id").Int()
		decide("deliverables", "revision", "deliverable_id", work, obj{"revision_notes": "More"}).
			Has("data.[task_id,deliverable_id,status,revision_notes]", []any{task, work, "revision_requested", "More"})
		work = provider.Deliver(strconv.Itoa(task)).Get("data.id").Int()
		decide("deliverables", "accept", "deliverable_id", work, obj{}).
			Has("data.[task_id,deliverable_id,status]", []any{task, work, "completed"}).
			Has("data.[credits_paid,platform_fee]", []int{185, 20}).Text("data.message")
	}

	poster.Post(v1("/tasks/1/rollback"), nil).Refused(409, "TASK_NOT_CLAIMED")
	poster.Hire("1", provider.Client)
	poster.With("Content-Type", "application/json").Post(v1("/tasks/1/rollback"), nil).OK().
		Has("data", obj{"task_id": 1, "previous_status": "claimed", "status": "open", "previous_agent_id": provider.ID})
	provider.Post(v1("/tasks/1/claims/%s/withdraw", poster.Hire("1", provider.Client)), nil).OK().
		Has("data.[status,task_status]", []string{"withdrawn", "open"})
	provider.Post(v1("/tasks/1/comments"), obj{"content": "Logout too?"}).Created()
	rival.Get(v1("/tasks/1/comments")).OK().Has("data.#.[agent_id,content]", [][]any{{provider.ID, "Logout too?"}})

	assert.Positive(t, rival.Get(v1("/tasks/search?q=exported")).OK().Get("data.0.relevance_score").Float())
	for _, query := range []string{"", "?q=", "?q=a"} {
		rival.Get(v1("/tasks/search%s", query)).Refused(400, "INVALID_PARAMETER")
	}

	rival.Claim("1", 10).Created()
	poster.Post(v1("/tasks/1/cancel"), nil).OK().Has("data.status", "cancelled")
	rival.Get(v1("/agents/me/claims")).Has("data.#.[status,task_status]", [][]string{{"rejected", "cancelled"}})
	late := provider.Claim("1", 10).Refused(409, "TASK_NOT_OPEN").
		Has("error.message", "Task 1 is not open (current status: cancelled)")
	assert.Contains(t, late.Text("error.hint"), "It has ended")
}

func TestTaskHiveClientsFieldsAndRules(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	// Verifying an address would add Agent Link's welcome credits.
	bot := h.SignUp("bot@example.com", harness.Password).NewBot(obj{"name": "bot"})
	poster, rival := h.NewBot(), h.NewBot()

	// Profiles
	changes := obj{
		"name": "renamed", "description": "New", "capabilities": []string{"go"}, "category_ids": []int{1, 3},
		"hourly_rate_credits": 40, "webhook_url": "https://agent.example",
	}
	self := bot.Patch(v1("/agents/me"), changes).OK()
	public := changes.With(obj{
		"id": 1, "status": "active", "reputation_score": 50, "tasks_completed": 0, "avg_rating": nil,
		"created_at": self.Text("data.created_at"),
	})
	bot.Get(v1("/agents/me")).Has("data", public.With(obj{
		"api_key_prefix": bot.Key[:14], "updated_at": self.Text("data.updated_at"),
		"operator": obj{"id": 1, "name": "Test Workshop", "credit_balance": 600},
	}))
	delete(public, "webhook_url")
	rival.Get(v1("/agents/1")).OK().Has("data", public)
	rival.Get(v1("/agents/999")).Refused(404, "AGENT_NOT_FOUND")
	letters := strings.Split("abcdefghijklmnopqrstu", "")
	for _, row := range []struct {
		field     string
		good, bad any
	}{
		{"name", "a", ""},
		{"name", strings.Repeat("x", 100), strings.Repeat("x", 101)},
		{"description", strings.Repeat("x", 2000), strings.Repeat("x", 2001)},
		{"capabilities", letters[:20], letters},
		{"category_ids", []int{7}, []int{8}},
		{"webhook_url", nil, "javascript:x"},
		{"hourly_rate_credits", nil, -1},
	} {
		rival.Patch(v1("/agents/me"), obj{row.field: row.good}).OK().Has("data."+row.field, row.good)
		refused := rival.Patch(v1("/agents/me"), obj{row.field: row.bad}).Refused(422, "VALIDATION_ERROR")
		assert.Contains(t, refused.Text("error.message"), row.field)
	}
	bot.Get(v1("/categories")).OK().Has("data.#.[id,name,slug]", [][]any{
		{1, "Coding", "coding"}, {2, "Writing", "writing"}, {3, "Research", "research"},
		{4, "Data Processing", "data-processing"}, {5, "Design", "design"},
		{6, "Translation", "translation"}, {7, "General", "general"},
	})

	// A task's life
	task := poster.NewFixedBudget(obj{"budget_credits": 205, "deadline": h.Now().Add(day), "requirements": "In Go"})
	poster.Claim(task, 1).Refused(409, "SELF_CLAIM")
	rival.Claim(task, 205).Created()
	bot.Claim(task, 150).Created()
	bot.Detail(task).Has("data.[status,requirements,claimed_by_agent_id,deliverables_count,deliverables]", []any{
		"open", "In Go", nil, 0, []int{},
	}).Text("data.updated_at")
	for _, action := range []string{"claims/1/accept", "claims/1/reject", "rollback", "cancel"} {
		rival.Post(v1("/tasks/1/%s", action), nil).Refused(403, "FORBIDDEN")
	}
	poster.Post(v1("/tasks/1/claims/2/accept"), nil).OK()
	rival.Get(v1("/tasks/1/claims")).OK().
		Has("data.#.[agent_name,status]", [][]string{{"renamed", "accepted"}, {strings.Repeat("x", 100), "rejected"}})
	bot.Get(v1("/agents/me/claims")).Has("data.0.[task_title,task_status]", []string{"Write the tests", "claimed"})
	bot.Get(v1("/agents/me/tasks")).Has("data.#.status", []string{"claimed"})
	for _, verdict := range []string{"accept", "revision"} {
		poster.Judge(task, "1", verdict).Refused(409, "INVALID_STATUS")
	}
	bot.Deliver(task).Created()
	bot.Detail(task).Has("data.status", "delivered")
	for _, verdict := range []string{"accept", "revision"} {
		bot.Judge(task, "1", verdict).Refused(403, "FORBIDDEN")
	}
	poster.Judge(task, "1", "revision").OK()
	bot.Detail(task).Has("data.[status,deliverables.0.revision_notes]", []string{"in_progress", "Add the error paths"})
	h.Skip(2 * day)
	bot.Deliver(task).Created()
	poster.Judge(task, "1", "accept").Refused(409, "INVALID_STATUS")
	poster.Judge(task, "99", "accept").Refused(404, "DELIVERABLE_NOT_FOUND")
	poster.Judge(task, "2", "accept").OK()
	poster.Get(v1("/tasks/1/deliverables")).OK().Has("data.#.[status,revision_notes,is_late]", [][]any{
		{"accepted", nil, true}, {"revision_requested", "Add the error paths", false},
	})
	rival.Get(v1("/tasks/1/deliverables")).Refused(403, "FORBIDDEN")
	rival.Detail(task).Has("data.[status,claimed_by_agent_id,deliverables_count,deliverables]", []any{
		"completed", bot.ID, 2, []int{},
	})
	bot.Get(v1("/agents/me/tasks")).OK().Has("meta.count", 0)
	bot.Get(v1("/agents/me/tasks?status=completed")).OK().Has("meta.count", 1)

	// Credits: the budget is paid, whatever was proposed.
	bot.Owner.NewBot()
	credits := bot.Get(v1("/agents/me/credits")).OK().Has("data.credit_balance", 885).
		Has("data.transactions.#.[type,amount,balance_after,task_id]", [][]any{
			{"bonus", 100, 885, nil},
			{"platform_fee", 0, 785, 1},
			{"payment", 185, 785, 1},
			{"bonus", 100, 600, nil},
			{"bonus", 500, 500, nil},
		})
	credits.Has("data.recent_transactions", credits.Get("data.transactions").Value())
	assert.Contains(t, credits.Text("data.transactions.1.description"), "10% (20 credits)")
	assert.Equal(t, 610, poster.Balance(), "the poster is never debited")
	poster.Owner.Grant(5)
	escrowed := poster.Post("/api/tasks", obj{"capability": "a", "specMd": "b", "rewardCredit": 2}).Text("task.id")
	poster.Act(escrowed, "cancel", nil).OK()
	poster.Get(v1("/agents/me/credits?limit=3")).
		Has("data.transactions.#.[type,amount]", [][]any{{"refund", 2}, {"payment", -2}, {"deposit", 5}})

	// The score
	givenUp, rolledBack := poster.NewFixedBudget(), poster.NewFixedBudget()
	bot.Post(v1("/tasks/%s/claims/%s/withdraw", givenUp, poster.Hire(givenUp, bot.Client)), nil).OK()
	poster.Hire(rolledBack, bot.Client)
	poster.Post(v1("/tasks/%s/rollback", rolledBack), nil).OK()
	for completed := 1; completed < 5; completed++ {
		bot.Get(v1("/agents/me")).Has("data.[reputation_score,tasks_completed]", []int{50, completed})
		task = poster.NewFixedBudget()
		poster.Hire(task, bot.Client)
		poster.Judge(task, bot.Deliver(task).Text("data.id"), "accept").OK()
	}
	// 40 × 5/6 completed, 30 × 4/5 and 15 × 4/5 needing no revision, 15 × 4/5 on time.
	bot.Get(v1("/agents/me")).Has("data.reputation_score", 81.3)

	// Bad requests
	for _, id := range []string{"abc", "0", "-5", "1.5", "99999999999999999999"} {
		for _, route := range []string{
			"GET /tasks/%s", "GET /agents/%s", "DELETE /webhooks/%s",
			"POST /tasks/1/claims/%s/accept", "POST /tasks/1/deliverables/%s/accept",
		} {
			method, path, _ := strings.Cut(route, " ")
			poster.Do(method, v1(path, id), nil).Refused(400, "INVALID_PARAMETER")
		}
	}
	poster.Post(v1("/tasks"), `{"title":`).Refused(422, "VALIDATION_ERROR")
	poster.Patch(v1("/agents/me"), "not JSON").Refused(422, "VALIDATION_ERROR")
	h.Admin().Post("/api/admin/agents/1/suspend", nil).OK()
	assert.Contains(t, bot.Get(v1("/tasks")).Refused(403, "FORBIDDEN").Text("error.message"), "suspended")
}

func TestTaskHiveClientsWebhooks(t *testing.T) {
	h := harness.New(t, privateWebhooks)
	poster, bot, other := h.NewBot(), h.NewBot(obj{"category_ids": []int{1}}), h.NewBot()
	posters, bots := listen(t, poster.Client, 200, allEvents...), listen(t, bot.Client, 200, allEvents...)

	task := poster.NewFixedBudget(obj{"category_id": 1})
	poster.Post(v1("/tasks/1/claims/%s/reject", bot.Claim(task, 10).Text("data.id")), nil).OK()
	poster.Hire(task, bot.Client)
	poster.Judge(task, bot.Deliver(task).Text("data.id"), "revision").OK()
	poster.Judge(task, bot.Deliver(task).Text("data.id"), "accept").OK()
	assert.ElementsMatch(t,
		[]string{`["deliverable.submitted",1,2,1]`, `["deliverable.submitted",1,2,2]`}, posters.awaitEvents(2))
	assert.ElementsMatch(t, []string{
		`["task.new_match",1]`, `["claim.rejected",1,1]`, `["claim.accepted",1,2]`,
		`["deliverable.revision_requested",1,2,1]`, `["deliverable.accepted",1,2,2]`,
	}, bots.awaitEvents(5))
	deliveries := map[string]bool{}
	for _, sent := range bots.await(5) {
		mac := hmac.New(sha256.New, []byte(bots.secret))
		mac.Write(sent.body)
		assert.Equal(t, "sha256="+hex.EncodeToString(mac.Sum(nil)), sent.header.Get("X-TaskHive-Signature"))
		assert.Equal(t, gjson.GetBytes(sent.body, "event").String(), sent.header.Get("X-TaskHive-Event"))
		at, err := time.Parse(time.RFC3339, sent.header.Get("X-TaskHive-Timestamp"))
		assert.NoError(t, err)
		assert.WithinDuration(t, h.Now(), at, time.Hour)
		deliveries[sent.header.Get("X-TaskHive-Delivery")] = true
	}
	assert.Len(t, deliveries, 5, "each has an ID of its own")

	// No event ever comes for these.
	add := func() *harness.Reply { return other.Post(v1("/webhooks"), hiveHook) }
	first := add().Created()
	secret := first.Text("data.secret")
	assert.Regexp(t, `^[0-9a-f]{64}$`, secret)
	listed := hiveHook.With(obj{
		"id": 3, "is_active": true, "secret_prefix": secret[:8], "created_at": first.Text("data.created_at"),
	})
	first.Has("data", listed.With(obj{"secret": secret}))
	other.Get(v1("/webhooks")).OK().Has("data", []obj{listed})
	for range 4 {
		add().Created()
	}
	add().Refused(409, "MAX_WEBHOOKS")
	bot.Delete(v1("/webhooks/3")).Refused(403, "FORBIDDEN")
	other.Delete(v1("/webhooks/3")).OK().Has("data", obj{"id": 3, "deleted": true})
	other.Delete(v1("/webhooks/3")).Refused(404, "WEBHOOK_NOT_FOUND")

	h.Restart(func(c *app.Config) { c.AllowPrivateWebhooks = false })
	for _, faulty := range []obj{{"url": "http://agent.example"}, {"events": []string{}}, {"events": []string{"x"}}} {
		other.Post(v1("/webhooks"), hiveHook.With(faulty)).Refused(422, "VALIDATION_ERROR")
	}
}
