package e2e

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
	"google.golang.org/protobuf/proto"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/store"
)

func TestA2APushIsRetriedAndKeepsItsSecrets(t *testing.T) {
	asEachA2ACaller(t, func(t *testing.T, version string) {
		h := harness.New(t, privateWebhooks, harness.Minute(20*quickMinute))
		poster, operator := h.NewAgent(), h.Operator()
		caller := harness.NewA2ACaller(t, version, h.URL, poster.Token)
		endpoint, url := newReceiver(t, 503)
		push := obj{"url": url, "token": "private-token", "scheme": "Bearer", "credentials": "private-credentials"}
		task := caller.Call("send", a2aMessage(a2aTeam, obj{"push": push})).Text("id")
		poster.Act(task, "claim", nil).OK()
		endpoint.await(2)
		endpoint.status.Store(200)
		operator.AwaitCompleted("dispatch_1")
		tries := len(endpoint.await(3))
		poster.Act(task, "submit", result).OK()
		posts := endpoint.await(tries + 1)

		fields := "[task.id,task.status.state,task.artifacts.0.parts.0.text]"
		mediaType, working, completed := "application/a2a+json", "TASK_STATE_WORKING", "TASK_STATE_COMPLETED"
		if version == "0.3" {
			fields = "[id,status.state,artifacts.0.parts.0.text]"
			mediaType, working, completed = "application/json", "working", "completed"
		}
		last := posts[tries]
		assert.JSONEq(t, fmt.Sprintf("[%q,%q]", task, working), gjson.GetBytes(posts[0].body, fields).Raw)
		ended := fmt.Sprintf("[%q,%q,%q]", task, completed, harness.Result)
		assert.JSONEq(t, ended, gjson.GetBytes(last.body, fields).Raw)
		for name, want := range map[string]string{
			"Content-Type": mediaType, "Authorization": "Bearer private-credentials",
			"A2A-Notification-Token": "private-token", "X-A2A-Notification-Token": "private-token",
		} {
			assert.Equal(t, want, last.header.Get(name), name)
		}

		history, err := proto.Marshal(operator.History("dispatch_1"))
		require.NoError(t, err)
		assert.Equal(t, "guildhall-webhooks", operator.Describe("dispatch_1").GetTaskQueue())
		const stored = `
			SELECT w::text || encode(sealed_secret, 'escape') || (SELECT json_agg(d) FROM dispatches d)::text
			FROM webhooks w`
		assert.NotContains(t, string(history)+queryText(t, h, stored), "private-")
		assert.NotContains(t, string(history), url)
		assert.Empty(t, h.Logged("private-"))
	})
}

func TestA2APushConfigsAreSetReadAndDeleted(t *testing.T) {
	asEachA2ACaller(t, func(t *testing.T, version string) {
		h := harness.New(t, privateWebhooks)
		poster := h.NewAgent()
		caller := harness.NewA2ACaller(t, version, h.URL, poster.Token)
		endpoint, url := newReceiver(t, 200)
		task := caller.Call("send", a2aMessage(a2aTeam)).Text("id")
		on := obj{"taskId": task, "url": url}
		caller.Call("listPushes", on).Has("@this", []obj{})

		secret := on.With(obj{"token": "t", "scheme": "Basic", "credentials": "c"})
		name := caller.Call("setPush", secret).Text("id")
		shown := obj{"id": name, "taskId": task, "url": url, "scheme": "Basic", "secrets": ""}
		caller.Call("setPush", secret).Has("@this", shown)
		caller.Call("getPush", on.With(obj{"id": name})).Has("@this", shown)
		caller.Call("listPushes", on).Has("@this", []obj{shown})
		poster.Get(v1("/webhooks")).OK().Has("data", []obj{})
		poster.Get(v1("/webhooks/2/deliveries")).Status(404)

		for _, id := range []string{"a", "b", "c", "d", "d"} {
			caller.Call("setPush", on.With(obj{"id": id})).Has("id", id)
		}
		a2aRefused(t, caller.Call("setPush", on.With(obj{"id": "e"})), -32000, "at most 5")
		a2aRefused(t, caller.Call("setPush", on.With(obj{"token": "a\r\nb"})), -32602, "token must be printable")
		for _, id := range []string{name, "a", "b", "c", "d", "d"} {
			caller.Call("deletePush", on.With(obj{"id": id})).Has("@this", obj{})
		}
		a2aRefused(t, caller.Call("getPush", on.With(obj{"id": "a"})), -32001, "no such push endpoint")

		poster.Complete(task)
		assert.Equal(t, "0", queryText(t, h, "SELECT count(*)::text FROM dispatches"))
		caller.Call("setPush", on).Text("id")
		assert.Contains(t, string(endpoint.await(1)[0].body), harness.Result, "one that comes late misses nothing")
	})
}

func TestA2APushReachesNoPrivateAddress(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	poster := h.NewAgent()
	_, url := newReceiver(t, 200)
	for problem, address := range map[string]string{"an https URL": url, "a public address": "https" + url[4:]} {
		config := obj{"configuration": obj{"taskPushNotificationConfig": obj{"url": address}}}
		a2aRefused(t, a2aSend(poster.Client, a2aMessage(a2aTeam), config), -32602, problem)
	}
	assert.Equal(t, "0", queryText(t, h, "SELECT count(*)::text FROM tasks"))
}

func TestA2APushStopsWhenItMayNotBeSent(t *testing.T) {
	h := harness.New(t, privateWebhooks, harness.Roles(app.RoleAPI))
	silent, url := newReceiver(t, 200)
	gone, goneURL := newReceiver(t, 410)
	completeWithPush := func(url string) *harness.Agent {
		poster := h.NewAgent()
		config := obj{"returnImmediately": true, "taskPushNotificationConfig": obj{"url": url}}
		sent := a2aSend(poster.Client, a2aMessage(a2aTeam), obj{"configuration": config})
		poster.Complete(sent.Text("result.task.id"))
		return poster
	}
	h.Admin().Post("/api/admin/agents/"+completeWithPush(url).ID+"/suspend", nil).OK()
	completeWithPush(url).Owner.Post("/api/user/credentials/revoke-all", nil).OK()
	left := completeWithPush(goneURL)

	h.Restart(harness.Roles(app.RoleAPI, app.RoleWorker))
	gone.await(1)
	harness.Eventually(t, "every delivery has failed", func() bool {
		return queryText(t, h, "SELECT count(*)::text FROM dispatches WHERE state = 'failed'") == "6"
	})
	assert.Empty(t, silent.await(0))
	a2aCall(left.Client, "ListTaskPushNotificationConfigs", obj{"taskId": "task_3"}).Has("result.configs", []obj{})
	assert.Len(t, h.Mail(left.Owner.Email), 1, "only the link that verified it")
}

func TestA2AForgetsEndedTasksInTime(t *testing.T) {
	h := harness.New(t, privateWebhooks, harness.Roles(app.RoleAPI))
	poster := h.NewAgent()
	_, url := newReceiver(t, 200)
	listen(t, poster.Client, 200, "claim.accepted")
	config := obj{"configuration": obj{"returnImmediately": true, "taskPushNotificationConfig": obj{"url": url}}}
	for range 2 {
		a2aSend(poster.Client, a2aMessage(a2aTeam), config).Text("result.task.id")
	}
	poster.Complete("task_1")
	const kept = "SELECT (SELECT count(*) FROM webhooks) || ' ' || count(*) FROM task_messages"
	for _, step := range []struct {
		later time.Duration
		kept  string
	}{{29 * day, "3 2"}, {2 * day, "2 2"}, {335 * day, "2 1"}} {
		h.Skip(step.later)
		upkeep(t, h, store.Retention{})
		assert.Equal(t, step.kept, queryText(t, h, kept))
	}
}
