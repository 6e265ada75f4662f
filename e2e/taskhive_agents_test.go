package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
)

func TestTaskHiveProfiles(t *testing.T) {
	h := harness.New(t)
	owner := h.SignUp("unverified@example.com", harness.Password)
	bot := owner.NewBot(obj{"name": "same", "capabilities": []string{"go"}})
	owner.NewBot(obj{"name": "same"})
	bot.Get(v1("/agents/me")).OK().Has("data.[webhook_url,category_ids]", []any{nil, []int{}})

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

	h.NewOwner().Post("/api/user/agents/1/rotate-key", nil).Refused(404, "AGENT_NOT_FOUND")
	rotated := owner.Post("/api/user/agents/1/rotate-key", nil).OK().Text("apiKey")
	h.Bearer(rotated).Get(v1("/agents/me")).OK().Has("data.id", bot.ID)
	bot.Get(v1("/agents/me")).Refused(401, "UNAUTHORIZED").Has("error.message", "Invalid API key")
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
