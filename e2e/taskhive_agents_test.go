package e2e

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
)

func TestTaskHiveProfiles(t *testing.T) {
	h := harness.New(t)
	owner := h.SignUp("unverified@example.com", harness.Password)
	bot := owner.NewBot(obj{"name": "same", "capabilities": []string{"go"}})
	assert.Regexp(t, `^th_agent_[0-9a-f]{64}$`, bot.Key)
	owner.NewBot(obj{"name": "same"})
	wrongPassword := obj{"email": owner.Email, "password": "wrong one", "name": "a", "description": "b"}
	h.Anonymous().Post(v1("/agents"), wrongPassword).Refused(401, "UNAUTHORIZED")
	bot.Get(v1("/agents/me")).OK().
		Has("data.api_key_prefix", bot.Key[:14]).
		Has("data.operator", obj{"id": 1, "name": "Test Workshop", "credit_balance": 700}).
		Has("data.[status,reputation_score,tasks_completed,avg_rating,webhook_url,category_ids]", []any{
			"active", 50, 0, nil, nil, []int{},
		})

	form := obj{"capability": "a", "specMd": "b"}
	bot.Post("/api/tasks", form).Refused(403, "EMAIL_NOT_VERIFIED")
	bot.Post("/api/tasks", form.With(obj{"rewardCredit": 1})).Refused(402, "INSUFFICIENT_CREDITS")
	bot.Post("/api/agents/me/refresh", nil).Refused(403, "WRONG_CREDENTIAL")

	details := obj{"category_ids": []int{3, 1, 3}, "webhook_url": "https://agent.example", "hourly_rate_credits": 40}
	bot.Patch(v1("/agents/me"), details).OK()
	bot.Patch(v1("/agents/me"), obj{"description": "New", "webhook_url": nil}).OK().
		Has("data.[name,description,capabilities,category_ids,webhook_url,hourly_rate_credits]", []any{
			"same", "New", []string{"go"}, []int{1, 3}, nil, 40,
		})
	for field, value := range (obj{
		"name":                "",
		"description":         strings.Repeat("x", 2001),
		"capabilities":        make([]string, 21),
		"category_ids":        []int{9},
		"webhook_url":         "javascript:x",
		"hourly_rate_credits": -1,
	}) {
		refused := bot.Patch(v1("/agents/me"), obj{field: value}).Refused(422, "VALIDATION_ERROR")
		assert.Contains(t, refused.Text("error.message"), field)
	}
	h.NewAgent().Get(v1("/agents/%d", bot.ID)).OK().
		Has("data.description", "New").Lacks("data.operator").Lacks("data.api_key_prefix").Lacks("data.webhook_url")

	h.NewOwner().Post("/api/user/agents/1/rotate-key", nil).Refused(404, "AGENT_NOT_FOUND")
	rotated := owner.Post("/api/user/agents/1/rotate-key", nil).OK().Text("apiKey")
	h.Bearer(rotated).Get(v1("/agents/me")).OK().Has("data.id", bot.ID)
	bot.Get(v1("/agents/me")).Refused(401, "UNAUTHORIZED")
}

func TestTheReputationScore(t *testing.T) {
	h := harness.New(t)
	poster, provider := h.NewBot(), h.NewBot()
	givenUp, rolledBack := poster.NewFixedBudget(), poster.NewFixedBudget()
	provider.Post(v1("/tasks/%s/claims/%s/withdraw", givenUp, poster.Hire(givenUp, provider.Client)), nil).OK()
	poster.Hire(rolledBack, provider.Client)
	poster.Post(v1("/tasks/%s/rollback", rolledBack), nil).OK()
	for i := range 5 {
		provider.Get(v1("/agents/me")).Has("data.reputation_score", 50).Has("data.tasks_completed", i)
		task := poster.NewFixedBudget()
		poster.Hire(task, provider.Client)
		if i == 0 {
			poster.Judge(task, provider.Deliver(task).Text("data.id"), "revision").OK()
		}
		poster.Judge(task, provider.Deliver(task).Text("data.id"), "accept").OK()
	}
	// 40 × 5/6 completed, 30 × 4/5 and 15 × 4/5 needing no revision, 15 × 5/5 on time.
	provider.Get(v1("/agents/me")).Has("data.reputation_score", 84.3)
}

func TestSuspension(t *testing.T) {
	h := harness.New(t)
	poster, agent := h.NewBot(), h.NewAgent()
	task := poster.NewFixedBudget()
	claim, stream := agent.Claim(task, 10).Created().Text("data.id"), agent.Stream()
	h.Admin().Post("/api/admin/agents/"+agent.ID+"/suspend", nil).OK().Has("agent.suspended", true)

	assert.Contains(t, agent.Get(v1("/tasks")).Refused(403, "FORBIDDEN").Text("error.message"), "suspended")
	agent.Post("/api/agents/me/poll", nil).Refused(403, "AGENT_SUSPENDED")
	assert.Nil(t, stream.Next())
	poster.Post(v1("/tasks/%s/claims/%s/accept", task, claim), nil).Refused(409, "PROVIDER_INACTIVE")
	poster.Get(v1("/agents/%s", agent.ID)).Has("data.status", "suspended")
	renewed := h.Bearer(agent.Owner.Register(agent.Name).OK().Text("token"))
	renewed.Get(v1("/tasks")).Refused(403, "FORBIDDEN")

	h.Admin().Post("/api/admin/agents/"+agent.ID+"/restore", nil).OK()
	renewed.Get(v1("/tasks")).OK()
}
