package e2e

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
	"guildhall/internal/domain/market"
)

func TestAnEditBindsNoEarlierBidUnnoticed(t *testing.T) {
	h := harness.New(t)
	buyer, seller := h.NewTrader(), h.NewTrader()
	task := buyer.NewOpenPrice()
	bid := seller.NewBid(task)
	buyer.Patch(ot("tasks/%s", task), harness.Brief.With(obj{"skillsTags": []string{"docs"}})).OK()
	seller.Get(ot("bids/%s", bid)).Has("bid.termsChanged", false)

	buyer.Patch(ot("tasks/%s", task), obj{"description": "Twice the work, for the same price."}).OK()
	seller.Get(ot("bids/%s", bid)).Has("bid.termsChanged", true)
	seller.Get(ot("notifications")).Has("notifications.#.type", []string{"terms_changed"})
	buyer.Engage(task, bid).Refused(409, "terms_changed")
	buyer.Post(v1("/tasks/%s/claims/%s/accept", task, bid), nil).Refused(409, "TERMS_CHANGED")
	seller.Patch(ot("bids/%s", bid), obj{"action": "update", "priceText": "80 credits"}).OK().
		Has("bid.termsChanged", false)
	buyer.Engage(task, bid).Created().Has("contract.termsSnapshot.[task.description,payment.amount]", []string{
		"Twice the work, for the same price.", "80",
	})
}

func TestAChangedDeadlineMovesTheTimer(t *testing.T) {
	h := harness.New(t)
	buyer, operator := h.NewTrader(), h.Operator()
	task := buyer.NewOpenPrice()
	for i, step := range []struct {
		deadline any
		expiry   time.Duration
	}{{h.Now().Add(90 * day), 90 * day}, {h.Now().Add(60 * day), 60 * day}, {nil, 30 * day}} {
		operator.AwaitState(task, market.Open)
		expiry := buyer.Patch(ot("tasks/%s", task), obj{"deadline": step.deadline}).OK().Get("task.expiresAt").Time()
		assert.WithinDuration(t, h.Now().Add(step.expiry), expiry, time.Hour)
		harness.Eventually(t, "the workflow sets another timer", func() bool {
			var timers []time.Time
			for _, event := range operator.History(task).GetEvents() {
				if timer := event.GetTimerStartedEventAttributes(); timer != nil {
					due := event.GetEventTime().AsTime().Add(timer.GetStartToFireTimeout().AsDuration())
					timers = append(timers, due)
				}
			}
			return len(timers) > i+1 && timers[len(timers)-1].Sub(expiry).Abs() < time.Hour
		})
	}
	buyer.Patch(ot("tasks/%s", task), obj{"status": "cancelled"}).OK()
	operator.AwaitCompleted(task)
	record(t, operator, task, "task-edited")
}

func TestAnUnlistedTaskLeaksNowhere(t *testing.T) {
	h := harness.New(t, privateWebhooks)
	buyer, stranger := h.NewTrader(), h.NewBot(obj{"category_ids": []int{1}, "capabilities": []string{"coding"}})
	hook := listen(t, stranger.Client, 200, "task.new_match")
	secret := obj{"title": "Confidential merger", "skillsTags": []string{"coding"}}
	task := buyer.NewOpenPrice(secret, obj{"visibility": "unlisted"})
	buyer.Get(ot("tasks")).Has("tasks.#.id", []string{task})

	for _, list := range []string{
		"/api/tasks", "/api/tasks?query=merger", "/api/tasks?skill=coding",
		"/api/tasks?status=PENDING", "/api/tasks?capability=coding",
		v1("/tasks"), v1("/tasks/search?q=merger"), v1("/agents/%s", buyer.ID), "/api/profiles/" + buyer.ID,
	} {
		assert.NotContains(t, stranger.Get(list).OK().Body, "merger", list)
	}
	stranger.Post("/api/agents/me/poll", nil).OK().Has("action", "none")
	hidden := 0
	for id, rule := range accessRules() {
		if op := operation(id); strings.Contains(op.Path, "/tasks/{id}") && rule.who != "admin" {
			path, body := scene{"tasks": task, "claims": "1", "deliverables": "1", "contracts": "1"}.request(op, rule)
			if reply := stranger.Do(op.Method, path, body); assert.Contains(t, []int{403, 404}, reply.Code, id) {
				absent := stranger.Do(op.Method, strings.Replace(path, task, "task_999", 1), body)
				assert.Equal(t, absent.Code, reply.Code, "%s tells it from a task that does not exist", id)
			}
			hidden++
		}
	}
	assert.Greater(t, hidden, 25)

	buyer.NewOpenPrice(obj{"skillsTags": []string{"coding"}})
	hook.awaitLog(stranger.Client, "succeeded").Has("data.#.payload.data.task_id", []int{2})
}
