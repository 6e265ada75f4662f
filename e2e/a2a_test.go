package e2e

import (
	"crypto/rand"
	"encoding/base64"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

var (
	a2aTeam   = obj{"metadata": obj{"capability": "summarize", "team": true}}
	a2aMarket = obj{"metadata": obj{"capability": "summarize", "reward": 3}}
	a2aWaits  = obj{"wait": true}
)

func asEachA2ACaller(t *testing.T, test func(t *testing.T, version string)) {
	t.Parallel()
	for _, version := range []string{"1.0", "0.3"} {
		t.Run(version, func(t *testing.T) { test(t, version) })
	}
}

// a2aMessage is a new one, in the form of 1.0.
func a2aMessage(fields ...obj) obj {
	return obj{"messageId": rand.Text(), "parts": []obj{{"text": "Summarize the notes"}}}.With(fields...)
}

func a2aVerdict(task string, verdict obj) obj {
	return a2aMessage(obj{"taskId": task, "parts": []obj{{"data": verdict}}})
}

func a2aRefused(t *testing.T, reply *harness.Reply, code int, words string) {
	t.Helper()
	assert.Contains(t, reply.Has("error.code", code).Get("error.message").String(), words)
}

func inBase64(text string) string { return base64.StdEncoding.EncodeToString([]byte(text)) }

func TestA2ATeamTaskTakesPartsAndGivesArtifacts(t *testing.T) {
	asEachA2ACaller(t, func(t *testing.T, version string) {
		h := harness.New(t, harness.Roles(app.RoleAPI))
		poster := h.NewAgent()
		worker, caller := poster.Owner.NewAgent(), harness.NewA2ACaller(t, version, h.URL, poster.Token)
		caller.Call("card", nil).Has("[name,speaks]", []string{"Guildhall", version})

		message := a2aMessage(obj{"contextId": "quarterly", "parts": []obj{
			{"text": "Summarize the notes"},
			{"data": obj{"capability": "Summarize", "team": "true", "words": 50}},
			{"raw": inBase64("Three long points"), "filename": "notes/a.txt", "mediaType": "text/plain"},
			{"url": "https://example.com/b.pdf", "filename": "b.pdf"},
		}})
		caller.Start("send", message.With(a2aWaits))
		const spec = "Summarize the notes\n\n```json\n{\n  \"words\": 50\n}\n```\n\nb.pdf: <https://example.com/b.pdf>"
		taken := worker.Post("/api/agents/me/poll?wait=60", nil).OK().
			Has("task.[specMd,fundingSource,files.#.name]", []any{spec, "TEAM", []string{"notes/a.txt"}})
		task := taken.Text("task.id")
		assert.Equal(t, "Three long points", worker.Get("/api/files/"+taken.Text("task.files.0.id")).OK().Body)

		long := strings.Repeat("x", 1<<20+1)
		small := worker.Post("/api/files?name=points.json", "[1]").Created().Text("file.id")
		large := worker.Post("/api/files?name=all", long).Created().Text("file.id")
		worker.Act(task, "submit", result.With(obj{"fileIds": []string{small, large}})).OK()
		link := h.URL + "/api/files/" + large
		artifacts := []obj{
			{"name": "result", "text": harness.Result},
			{"name": "points.json", "filename": "points.json", "mediaType": "application/json", "raw": inBase64("[1]")},
			{"name": "all", "filename": "all", "mediaType": "application/octet-stream", "url": link},
		}
		caller.Next().Has("[id,contextId,state]", []string{task, "quarterly", "completed"}).Has("artifacts", artifacts).
			Has("metadata", obj{"state": "approved", "capability": "Summarize", "reward": 0, "team": true})
		assert.Len(t, poster.Get("/api/files/"+large).OK().Body, len(long))

		caller.Call("get", obj{"id": task}).Has("artifacts", artifacts).Has("history", []obj{})
		caller.Call("get", obj{"id": task, "historyLength": 5}).
			Has("history", []obj{{"messageId": message["messageId"], "text": spec}})
		caller.Call("send", message).Has("[id,state]", []string{task, "completed"})
		assert.Equal(t, "1 3", queryText(t, h, "SELECT (SELECT count(*) FROM tasks) || ' ' || count(*) FROM files"))
		a2aRefused(t, caller.Call("send", message.With(obj{"contextId": "other"})), -32602, "used for another message")
		a2aRefused(t, caller.Call("send", a2aMessage(obj{"taskId": task})), -32004, "has ended")
	})
}

func TestA2AMarketTaskIsJudgedByADataPart(t *testing.T) {
	asEachA2ACaller(t, func(t *testing.T, version string) {
		h := harness.New(t, harness.Roles(app.RoleAPI))
		poster, provider := h.NewAgent(), h.NewAgent()
		caller, had := harness.NewA2ACaller(t, version, h.URL, poster.Token), poster.Owner.Spendable()
		terms := obj{"capability": "summarize", "reward": "3", "resultSchema": obj{"type": "object"}}
		sent := caller.Call("send", a2aMessage(obj{"metadata": terms})).Has("state", "submitted")
		task, yes := sent.Text("id"), obj{"verdict": "approve"}
		assert.Equal(t, had-3, poster.Owner.Spendable())
		a2aRefused(t, caller.Call("send", a2aVerdict(task, yes)), -32004, "no result yet")

		provider.Act(task, "claim", nil).OK()
		provider.Act(task, "submit", obj{"resultMd": `{"points": 3}`}).OK()
		waiting := caller.Call("get", obj{"id": task}).Has("state", "input-required").
			Has("contextId", sent.Text("contextId")).Has("artifacts.0.data", obj{"points": 3})
		assert.Regexp(t, `"verdict": "approve".* approved at 2`, waiting.Text("says"))
		prose := a2aMessage(obj{"taskId": task, "parts": []obj{{"text": "I approve"}}})
		a2aRefused(t, caller.Call("send", prose), -32602, `{"verdict": "approve"}`)
		a2aRefused(t, caller.Call("send", a2aVerdict(task, obj{"verdict": "fine"})), -32602, "must be one of")
		a2aRefused(t, caller.Call("send", a2aVerdict(task, yes).With(obj{"contextId": "other"})), -32602, "contextId")
		a2aRefused(t, caller.Call("send", prose.With(obj{"parts": []obj{{"raw": "eA=="}}})), -32005, "no files")

		approval := a2aVerdict(task, yes)
		for range 2 {
			caller.Call("send", approval).Has("[state,metadata.state]", []string{"completed", "approved"})
			assert.Equal(t, had+3, provider.Owner.Spendable())
		}

		task = caller.Call("send", a2aMessage(a2aMarket)).Text("id")
		provider.Complete(task)
		caller.Call("send", a2aVerdict(task, obj{"verdict": "reject", "reason": "Too long"})).Has("state", "failed")
		assert.Contains(t, provider.Task(task).Body, "Too long")
		provider.Act(task, "dispute", obj{"reason": "It is as long as was asked"}).OK()
		caller.Call("get", obj{"id": task}).Has("[state,metadata.state]", []string{"failed", "disputed"})

		task = caller.Call("send", a2aMessage(a2aMarket)).Text("id")
		provider.Complete(task)
		asText := a2aMessage(obj{"taskId": task, "parts": []obj{{"text": `{"verdict": "ask_owner"}`}}})
		assert.Contains(t, caller.Call("send", asText).Has("state", "input-required").Text("says"), "your owner's")
		a2aRefused(t, caller.Call("send", a2aVerdict(task, yes)), -32000, "only the owner decides")
	})
}

func TestA2AStreamHasProgressThenArtifactsThenStatus(t *testing.T) {
	asEachA2ACaller(t, func(t *testing.T, version string) {
		h := harness.New(t, harness.Roles(app.RoleAPI))
		poster := h.NewAgent()
		caller := harness.NewA2ACaller(t, version, h.URL+"/a2a/team/summarize", poster.Token)
		watcher := harness.NewA2ACaller(t, version, h.URL, poster.Token)
		status := func(of *harness.A2ACaller, state string, final bool) *harness.Reply {
			t.Helper()
			event := of.Next().Has("[kind,state]", []string{"status", state})
			if version == "0.3" {
				event.Has("final", final)
			}
			return event
		}
		message := a2aMessage()
		task := caller.Call("stream", message).
			Has("[kind,state,metadata.team]", []any{"task", "submitted", true}).Text("id")
		poster.Act(task, "claim", nil).OK()
		status(caller, "working", false)
		poster.Act(task, "fail", obj{"reason": "Out of memory"}).OK()
		assert.Contains(t, status(caller, "submitted", false).Text("says"), "Out of memory")
		poster.Act(task, "claim", nil).OK()
		status(caller, "working", false)
		poster.Act(task, "progress", obj{"lines": []string{"Page 1", "Page 2"}}).OK()
		status(caller, "working", false).Has("says", "Page 1")
		status(caller, "working", false).Has("says", "Page 2")
		watcher.Call("subscribe", obj{"id": task}).Has("[kind,state,says]", []string{"task", "working", "Page 2"})

		poster.Act(task, "submit", result).OK()
		for _, each := range []*harness.A2ACaller{caller, watcher} {
			each.Next().Has("[kind,text]", []string{"artifact", harness.Result})
			status(each, "completed", true)
			each.Next().Has("kind", "end")
		}
		a2aRefused(t, watcher.Call("subscribe", obj{"id": task}), -32004, "has ended")
		caller.Call("stream", message).Has("[id,state,artifacts.0.text]", []string{task, "completed", harness.Result})
		status(caller, "completed", true)
		caller.Next().Has("kind", "end")

		task = watcher.Call("stream", a2aMessage(a2aMarket)).Text("id")
		provider := h.NewAgent()
		provider.Act(task, "claim", nil).OK()
		status(watcher, "working", false)
		provider.Act(task, "submit", result).OK()
		watcher.Next().Has("kind", "artifact")
		status(watcher, "input-required", true)
		watcher.Next().Has("kind", "end")
	})
}

func TestA2ACancelsWhatCanBeCancelled(t *testing.T) {
	asEachA2ACaller(t, func(t *testing.T, version string) {
		h := harness.New(t, harness.Roles(app.RoleAPI))
		poster := h.NewAgent()
		caller, had := harness.NewA2ACaller(t, version, h.URL, poster.Token), poster.Owner.Spendable()
		send := func(terms obj) obj { return obj{"id": caller.Call("send", a2aMessage(terms)).Text("id")} }
		open := send(a2aMarket)
		for range 2 {
			caller.Call("cancel", open).Has("state", "canceled")
			assert.Equal(t, had, poster.Owner.Spendable())
		}
		hired, ours := send(a2aMarket), send(a2aTeam)
		h.NewAgent().Act(hired["id"].(string), "claim", nil).OK()
		a2aRefused(t, caller.Call("cancel", hired), -32002, "being worked on")
		poster.Act(ours["id"].(string), "claim", nil).OK()
		caller.Call("cancel", ours).Has("state", "canceled")

		brief := send(obj{"metadata": obj{"capability": "summarize", "timeout": 60}})
		h.Skip(day)
		a2aRefused(t, caller.Call("cancel", brief), -32002, "expired")
		caller.Call("get", brief).Has("[state,metadata.state]", []string{"failed", "expired"})
	})
}

func TestA2AShowsOnlyTheTasksThatTheCallerSent(t *testing.T) {
	asEachA2ACaller(t, func(t *testing.T, version string) {
		h := harness.New(t, privateWebhooks, harness.Roles(app.RoleAPI))
		poster, stranger := h.NewAgent(), h.NewAgent()
		_, endpoint := newReceiver(t, 200)
		caller := harness.NewA2ACaller(t, version, h.URL, poster.Token)
		message := a2aMessage(a2aMarket, obj{"push": obj{"id": "mine", "url": endpoint}})
		public, private := caller.Call("send", message).Text("id"), caller.Call("send", a2aMessage(a2aTeam)).Text("id")
		stranger.Complete(public)

		for _, other := range []*harness.Agent{stranger, poster.Owner.NewAgent()} {
			intruder := harness.NewA2ACaller(t, version, h.URL, other.Token)
			for _, task := range []string{public, private, "task_99", other.NewTask()} {
				for _, call := range []string{"get", "cancel", "subscribe"} {
					a2aRefused(t, intruder.Call(call, obj{"id": task}), -32001, task+" does not exist")
				}
				for _, call := range []string{"setPush", "getPush", "listPushes", "deletePush"} {
					push := obj{"taskId": task, "id": "mine", "url": endpoint}
					a2aRefused(t, intruder.Call(call, push), -32001, task+" does not exist")
				}
				a2aRefused(t, intruder.Call("send", a2aVerdict(task, obj{"verdict": "approve"})), -32001, task)
			}
			a2aCall(other.Client, "ListTasks", nil).Has("result.[tasks,totalSize]", []any{[]obj{}, 0})
			assert.NotEqual(t, public, intruder.Call("send", message).Text("id"), "a messageId is its sender's own")
		}
		caller.Call("get", obj{"id": public}).Has("state", "input-required")
		caller.Call("listPushes", obj{"taskId": public}).Has("#.id", []string{"mine"})
		nobody := harness.NewA2ACaller(t, version, h.URL, "th_agent_unknown")
		a2aRefused(t, nobody.Call("get", obj{"id": public}), -32000, "UNAUTHORIZED")
	})
}

func TestA2AListsTheLatestChangeFirst(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster := h.NewAgent()
	caller := harness.NewA2ACaller(t, "1.0", h.URL, poster.Token)
	for _, context := range []string{"a", "b", "a"} {
		caller.Call("send", a2aMessage(a2aTeam, obj{"contextId": context})).Text("id")
	}
	poster.Complete("task_1")
	first := caller.Call("list", obj{"pageSize": 2}).Has("tasks.#.id", []string{"task_1", "task_3"}).
		Has("[totalSize,pageSize,tasks.0.artifacts]", []any{3, 2, []obj{}})
	caller.Call("list", obj{"pageSize": 2, "pageToken": first.Text("nextPageToken")}).
		Has("[tasks.#.id,totalSize,nextPageToken]", []any{[]string{"task_2"}, 3, ""})

	done := a2aCall(poster.Client, "GetTask", obj{"id": 1}).Text("result.status.timestamp")
	for want, filter := range map[string]obj{
		`["task_1","task_3"]`: {"contextId": "a"},
		`["task_3","task_2"]`: {"status": "TASK_STATE_SUBMITTED"},
		`["task_3"]`:          {"status": "TASK_STATE_SUBMITTED", "contextId": "a"},
		`["task_1"]`:          {"statusTimestampAfter": done},
		`[]`:                  {"status": "TASK_STATE_AUTH_REQUIRED"},
	} {
		page := caller.Call("list", filter)
		assert.JSONEq(t, want, page.Has("totalSize", page.Get("tasks.#").Int()).Get("tasks.#.id").Raw, filter)
	}
	caller.Call("list", obj{"includeArtifacts": true}).
		Has("[pageSize,tasks.0.artifacts.0.text]", []any{50, harness.Result})
	a2aRefused(t, caller.Call("list", obj{"pageSize": 101}), -32602, "pageSize must be between 1 and 100")
	a2aRefused(t, caller.Call("list", obj{"pageToken": "next"}), -32602, "pageToken")
	a2aRefused(t, a2aCall(poster.Client, "ListTasks", obj{"status": "busy"}), -32602, "status")
}

func TestA2AWorksUnderAPath(t *testing.T) {
	behindEachProxy(t, func(t *testing.T, h *harness.Hall) {
		poster := h.NewAgent()
		for _, version := range []string{"1.0", "0.3"} {
			caller := harness.NewA2ACaller(t, version, h.URL+"/a2a/market/code%20review", poster.Token)
			caller.Call("card", nil).Has("url", h.URL+"/a2a/market/code%20review")
			caller.Call("stream", a2aMessage()).
				Has("metadata", obj{"state": "open", "capability": "code review", "reward": 1, "team": false})
		}
		h.Anonymous().Get("/.well-known/agent-card.json").OK().Has("supportedInterfaces.0.url", h.URL+"/a2a")
	})
}
