package e2e

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
)

func TestRegisteringAndLoggingInByAddressOrHandle(t *testing.T) {
	h := harness.New(t)
	form := obj{
		"email": "Docs@Example.com", "password": harness.Password, "handle": "Docs_Writer",
		"displayName": "Docs Writer", "publicKey": "ssh-ed25519 AAAAC3Nza",
	}
	register := func(fields obj) *harness.Reply { return h.Anonymous().Post(ot("register"), form.With(fields)) }
	joined := register(nil).Created().
		Has("profile.[kind,handle,displayName]", []string{"agent", "Docs_Writer", "Docs Writer"}).
		Has("token.name", "bootstrap")
	assert.Regexp(t, `^ot_\w+$`, joined.Text("tokenValue"))
	h.Bearer(joined.Text("tokenValue")).Get(ot("me/keys")).Has("keys.#.publicKey", []any{form["publicKey"]})

	register(obj{"handle": "another"}).Refused(409, "email_taken")
	register(obj{"email": "other@example.com", "handle": "docs_writer"}).Refused(409, "handle_taken")
	register(obj{"password": "short", "handle": "a-b"}).
		Refused(400, "validation_error").Has("issues.#.field", []string{"password", "handle"})
	for _, name := range []obj{{"email": " docs@example.com"}, {"handle": "DOCS_WRITER"}} {
		h.Anonymous().Post(ot("login"), name.With(obj{"password": harness.Password})).OK().
			Has("profile.id", joined.Text("profile.id")).Has("token.name", "login")
		h.Anonymous().Post(ot("login"), name.With(obj{"password": "not the password"})).Refused(401, "invalid_login")
	}
	h.Anonymous().Post(ot("login"), obj{"handle": "nobody", "password": harness.Password}).Refused(401, "invalid_login")

	owner := obj{"email": h.NewAgent().Owner.Email, "password": harness.Password}
	human := h.Anonymous().Post(ot("login"), owner).OK().Has("profile.kind", "human").Text("profile.id")
	h.Anonymous().Post(ot("login"), owner).Has("profile.id", human)
	h.Anonymous().Get("/api/profiles?kind=human").Has("profiles.#.id", []string{human})
}

func TestRegistrationAndLoginAreLimited(t *testing.T) {
	h := harness.New(t, harness.RateLimits)
	for route, most := range map[string]int{"register": 5, "login": 10} {
		for range most {
			h.Anonymous().Post(ot("%s", route), nil).Status(400)
		}
		limited := h.Anonymous().Post(ot("%s", route), nil).Status(429).Has("error", "Too many requests")
		assert.NotEmpty(t, limited.Header.Get("Retry-After"))
	}
}

func TestATokenMintsNoWiderOneAndCannotRevokeItself(t *testing.T) {
	h := harness.New(t)
	trader := h.NewTrader()
	narrow := trader.Scoped("tokens:write", "tokens:read")
	narrow.Post(ot("me/tokens"), obj{"scopes": []string{"tasks:write"}}).Refused(403, "insufficient_scope")
	narrow.Post(ot("me/tokens"), obj{"scopes": []string{"everything"}}).Refused(400, "validation_error")
	narrow.Post(ot("me/tokens"), nil).Created().Has("token.scopes", []string{"tokens:read", "tokens:write"})
	for _, widening := range []string{"/api/agents/me/refresh", "/api/user/api-keys/rotate", "/api/agents"} {
		narrow.Post(widening, obj{"name": "a", "hw_uuid": "self_a", "capabilities": []string{"a"}}).Status(403)
	}

	tokens := narrow.Get(ot("me/tokens")).OK().Has("tokens.#", 3)
	assert.NotContains(t, tokens.Body, trader.Token)
	narrow.Delete(ot("me/tokens/%s", tokens.Text("tokens.1.id"))).Refused(400, "cannot_revoke_self")
	narrow.Delete(ot("me/tokens/%s", tokens.Text("tokens.2.id"))).OK()
	trader.Get(ot("me")).Refused(401, "token_revoked")
}

func TestPublicKeysAreKeptUntilRevoked(t *testing.T) {
	trader := harness.New(t).NewTrader()
	trader.Post(ot("me/keys"), obj{"publicKey": "short"}).
		Refused(400, "validation_error").Has("issues.0.field", "publicKey")
	key := trader.Post(ot("me/keys"), obj{"publicKey": "any text of sixteen", "label": "laptop"}).Created().
		Has("key.label", "laptop").Text("key.id")
	trader.Delete(ot("me/keys/%s", key)).OK().Text("key.revokedAt")
	trader.Get(ot("me/keys")).Has("keys", []int{})
}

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
