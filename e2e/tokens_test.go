package e2e

import (
	"fmt"
	"testing"

	"guildhall/e2e/harness"
)

func TestANarrowTokenReplaysNothingOfAWideOnes(t *testing.T) {
	trader := harness.New(t).NewTrader()
	narrow := trader.Scoped("feedback:write")
	trader.With("Idempotency-Key", "k").Post(ot("me/tokens"), nil).Created()
	narrow.With("Idempotency-Key", "k").Post(ot("me/tokens"), nil).Refused(403, "insufficient_scope")
}

func TestRotatingOrMovingRevokesTheTokensThatWereMadeBefore(t *testing.T) {
	h := harness.New(t)
	bot, agent := h.NewBot(), h.NewAgent()
	ofBot, ofAgent := bot.Scoped("profile:read"), agent.Scoped("profile:read")
	agent.Post("/api/agents/me/refresh", nil).OK()
	ofAgent.Get(ot("me")).OK()
	bot.Owner.Post(fmt.Sprintf("/api/user/agents/%d/rotate-key", bot.ID), nil).OK()
	agent.Owner.Register(agent.Name, obj{"hw_uuid": "self_other"}).OK()
	ofBot.Get(ot("me")).Refused(401, "token_revoked")
	ofAgent.Get(ot("me")).Refused(401, "token_revoked")
}
