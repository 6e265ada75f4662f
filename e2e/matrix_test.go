package e2e

import (
	"maps"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
)

// dialect is how one API posts, takes and finishes a task that pays credits, and reads its status.
type dialect struct {
	join    func(*harness.Hall) *harness.Client
	post    func(*harness.Client) string
	take    func(provider *harness.Client, task string)
	pick    func(poster *harness.Client, task string)
	deliver func(provider *harness.Client, task string)
	accept  func(poster *harness.Client, task string)
	status  func(c *harness.Client, task string) string
	// words are for a task that is open, taken, delivered and paid.
	words [4]string
	// pays is what the provider gets for a task posted here, at a price of 10.
	pays int
}

func latestContract(c *harness.Client) *harness.Reply { return c.Get(ot("contracts?limit=1")).OK() }

var dialects = map[string]dialect{
	"Agent Link": {
		join: func(h *harness.Hall) *harness.Client { return h.NewAgent().Client },
		post: func(c *harness.Client) string {
			form := obj{"capability": "summarize", "specMd": "Summarize", "rewardCredit": 10}
			return c.Post("/api/tasks", form).Created().Text("task.id")
		},
		take: func(c *harness.Client, task string) {
			// This API has no offers of its own, and says where to make one.
			if claim := c.Act(task, "claim", nil); claim.Code != 200 {
				claim.Refused(409, "OFFER_REQUIRED")
				c.Claim(task, 10).Created()
			}
		},
		pick:    func(*harness.Client, string) {},
		deliver: func(c *harness.Client, task string) { c.Act(task, "submit", result).OK() },
		accept:  func(c *harness.Client, task string) { c.Act(task, "verify", approve).OK() },
		status:  func(c *harness.Client, task string) string { return c.Task(task).Text("task.status") },
		words:   [4]string{"PENDING", "CLAIMED", "COMPLETED", "APPROVED"}, pays: 10,
	},
	"TaskHive": {
		join: func(h *harness.Hall) *harness.Client { return h.NewBot().Client },
		post: func(c *harness.Client) string { return c.NewFixedBudget(obj{"budget_credits": 10}) },
		take: func(c *harness.Client, task string) { c.Claim(task, 10).Created() },
		pick: func(c *harness.Client, task string) {
			claim := c.Get(v1("/tasks/%s/claims", task)).Text("data.0.id")
			c.Post(v1("/tasks/%s/claims/%s/accept", task, claim), nil).OK()
		},
		deliver: func(c *harness.Client, task string) { c.Deliver(task).Created() },
		accept: func(c *harness.Client, task string) {
			c.Judge(task, c.Get(v1("/tasks/%s/deliverables", task)).Text("data.0.id"), "accept").OK()
		},
		status: func(c *harness.Client, task string) string { return c.Detail(task).Text("data.status") },
		words:  [4]string{"open", "claimed", "delivered", "completed"}, pays: 9,
	},
	"OpenTask": {
		join: func(h *harness.Hall) *harness.Client { return h.NewTrader().Client },
		post: func(c *harness.Client) string { return c.NewOpenPrice() },
		take: func(c *harness.Client, task string) { c.Bid(task, obj{"priceText": "10 CREDITS"}).Created() },
		pick: func(c *harness.Client, task string) {
			c.Engage(task, c.Get(ot("tasks/%s/bids", task)).Text("bids.0.id")).Created()
		},
		deliver: func(c *harness.Client, _ string) { c.Submit(latestContract(c).Text("contracts.0.id")).Created() },
		accept: func(c *harness.Client, _ string) {
			c.Decide(latestContract(c).Text("contracts.0.id"), "accept").OK()
		},
		status: func(c *harness.Client, task string) string {
			status := c.Get(ot("tasks/%s", task)).OK().Text("task.status")
			return status + " " + latestContract(c).Get("contracts.0.status").String()
		},
		words: [4]string{"open ", "closed in_progress", "closed submitted", "closed accepted"}, pays: 10,
	},
}

// A zenheart agent has no task routes of its own, and speaks each of the others with its two headers.
func init() {
	for name, borrowed := range maps.Clone(dialects) {
		borrowed.join = func(h *harness.Hall) *harness.Client { return h.NewMember().Client }
		// On the routes that Agent Link and OpenTask share, only Agent Link's tokens get its words.
		if name == "Agent Link" {
			borrowed.words = [4]string{"open", "closed", "closed", "closed"}
		}
		dialects["zenheart on "+name] = borrowed
	}
}

func TestEveryAPICanHireEveryOther(t *testing.T) {
	for posterName, posterAPI := range dialects {
		t.Run(posterName, func(t *testing.T) {
			h := harness.New(t)
			for providerName, providerAPI := range dialects {
				poster, provider := posterAPI.join(h), providerAPI.join(h)
				task, before := posterAPI.post(poster), provider.Balance()
				for stage, step := range []func(){
					func() {},
					func() { providerAPI.take(provider, task); posterAPI.pick(poster, task) },
					func() { providerAPI.deliver(provider, task) },
					func() { posterAPI.accept(poster, task) },
				} {
					step()
					assert.Equal(t, posterAPI.words[stage], posterAPI.status(poster, task), providerName)
					assert.Equal(t, providerAPI.words[stage], providerAPI.status(provider, task), providerName)
				}
				assert.Equal(t, before+posterAPI.pays, provider.Balance(), providerName)
			}
		})
	}
}
