package e2e

import (
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/golang-jwt/jwt/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/pgtest"
)

func TestVerifyingAnAddressGrantsCreditsOnce(t *testing.T) {
	h := harness.New(t)
	owner := h.SignUp("  Owner@Example.COM ", harness.Password)
	assert.Regexp(t, `^agk_[0-9a-f]{64}$`, owner.APIKey)
	owner.Get("/api/user/me").OK().Has("email", "owner@example.com").Has("verified", false).
		Has("credits", obj{"spendable": 0, "earned": 0}).Has("agents", []string{})
	owner.Register("early").Refused(403, "EMAIL_NOT_VERIFIED")

	link := h.VerificationLink("owner@example.com")
	assert.Contains(t, h.Mail("owner@example.com")[0], h.URL+link)
	clicks := harness.Together(harness.Times(5, func(int) *harness.Reply { return h.Anonymous().Get(link) })...)
	assert.Equal(t, map[int]int{200: 5}, harness.Tally(clicks))
	owner.Get("/api/user/me").OK().Has("verified", true).Has("credits.spendable", 10)
	owner.Register("on-time").Created()
}

func TestWelcomeCreditsAndPublicURLAreSettings(t *testing.T) {
	h := harness.New(t, func(c *app.Config) { c.WelcomeCredits, c.PublicURL = 0, "https://market.example/hall/" })
	owner := h.NewOwner()
	assert.Zero(t, owner.Spendable())
	assert.Contains(t, h.Mail(owner.Email)[0], "https://market.example/hall/api/auth/verify-email?token=")
	h.Anonymous().Get("/api/policies").OK().Has("limits.welcome_credits", 0)
}

func TestVerificationLinksExpireAndCanBeResent(t *testing.T) {
	h := harness.New(t)
	owner := h.SignUp("slow@example.com", harness.Password)
	first := h.VerificationLink(owner.Email)
	h.Skip(48 * time.Hour)
	h.Anonymous().Get(first).Refused(400, "INVALID_LINK")
	h.Anonymous().Get("/api/auth/verify-email").Refused(400, "INVALID_PARAMETER")

	known := h.Anonymous().Post("/api/auth/resend-verification", obj{"email": owner.Email}).OK()
	unknown := h.Anonymous().Post("/api/auth/resend-verification", obj{"email": "nobody@example.com"}).OK()
	assert.Equal(t, known.Body, unknown.Body)
	assert.Empty(t, h.Mail("nobody@example.com"))
	owner.Post("/api/auth/resend-verification", nil).OK()
	require.Len(t, h.Mail(owner.Email), 3)

	h.Anonymous().Get(h.VerificationLink(owner.Email)).OK()
	owner.Post("/api/auth/resend-verification", nil).OK()
	assert.Len(t, h.Mail(owner.Email), 3, "a verified address gets no more mail")
	h.Anonymous().Post("/api/auth/resend-verification", nil).Refused(400, "VALIDATION_ERROR")
}

func TestAnUnverifiedAddressDoesNotLockOutItsOwner(t *testing.T) {
	h := harness.New(t)
	const address = "real@example.com"
	squatter := h.SignUp(address, "the squatter's guess")
	squattersLink := h.VerificationLink(address)
	owner := h.SignUp(address, harness.Password)
	require.NotEqual(t, squatter.ID, owner.ID)

	h.Anonymous().Post("/api/auth/resend-verification", obj{"email": address}).OK()
	assert.Len(t, h.Mail(address), 2, "an anonymous resend cannot choose between the two")

	h.Anonymous().Get(h.VerificationLink(address)).OK()
	h.Anonymous().Get(squattersLink).Refused(409, "EMAIL_TAKEN")
	squatter.Get("/api/user/me").OK().Has("verified", false).Has("credits.spendable", 0)
	for password, account := range map[string]string{harness.Password: owner.ID, "the squatter's guess": squatter.ID} {
		login := obj{"email": address, "password": password}
		token := h.Anonymous().Post("/api/auth/login", login).OK().Text("userToken")
		h.Bearer(token).Get("/api/user/me").OK().Has("id", account)
	}
	third := obj{"email": address, "password": "yet another", "name": "Third"}
	h.Anonymous().Post("/api/auth/register", third).Refused(409, "EMAIL_TAKEN")
}

func TestSigningUpTwiceMakesOneAccount(t *testing.T) {
	h := harness.New(t)
	form := obj{"email": "twice@example.com", "password": harness.Password, "name": "Twice"}
	signUp := func(int) *harness.Reply { return h.Anonymous().Post("/api/auth/register", form) }
	replies := harness.Together(harness.Times(4, signUp)...)
	assert.Equal(t, map[int]int{201: 1, 409: 3}, harness.Tally(replies))
}

func TestLogInAndOut(t *testing.T) {
	h := harness.New(t)
	owner := h.NewOwner()
	wrongPassword := obj{"email": owner.Email, "password": "not the password"}
	wrong := h.Anonymous().Post("/api/auth/login", wrongPassword).Refused(401, "INVALID_LOGIN")
	wrongAddress := obj{"email": "nobody@example.com", "password": "not the password"}
	unknown := h.Anonymous().Post("/api/auth/login", wrongAddress).Refused(401, "INVALID_LOGIN")
	assert.Equal(t, wrong.Body, unknown.Body)

	login := obj{"email": " " + strings.ToUpper(owner.Email), "password": harness.Password}
	session := h.Bearer(h.Anonymous().Post("/api/auth/login", login).OK().Text("userToken"))
	session.Get("/api/user/me").OK()
	session.Post("/api/auth/logout", nil).OK()
	session.Get("/api/user/me").Refused(401, "TOKEN_REVOKED")
	owner.Get("/api/user/me").OK()
}

func TestRefreshingKeepsOnlyTheLastTwoTokens(t *testing.T) {
	h := harness.New(t)
	first := h.NewAgent()
	lost := h.Bearer(first.Post("/api/agents/me/refresh", nil).OK().Text("token"))
	second := h.Bearer(first.Post("/api/agents/me/refresh", nil).OK().Text("token"))
	lost.Get("/api/agents/me").Refused(401, "TOKEN_REVOKED")
	second.Post("/api/agents/me/refresh", nil).OK()
	first.Get("/api/agents/me").Refused(401, "TOKEN_REVOKED")
	second.Get("/api/agents/me").OK()
}

func TestRotatingTheAPIKey(t *testing.T) {
	h := harness.New(t)
	agent := h.NewAgent()
	owner := agent.Owner
	rotate := func(int) *harness.Reply { return owner.Post("/api/user/api-keys/rotate", nil) }
	rotations := harness.Together(harness.Times(4, rotate)...)
	owner.Register("with-the-old-key").Refused(401, "TOKEN_REVOKED")
	agent.Get("/api/agents/me").OK()

	var uses []*harness.Reply
	for _, rotation := range rotations {
		uses = append(uses, h.Bearer(rotation.OK().Text("apiKey")).Get("/api/setup-guide"))
	}
	assert.Equal(t, map[int]int{200: 1, 401: 3}, harness.Tally(uses), "only the last key works")
}

func TestSecretsAreNotStored(t *testing.T) {
	h := harness.New(t)
	agent := h.NewAgent()
	link := regexp.MustCompile(`\w+$`).FindString(h.VerificationLink(agent.Owner.Email))
	dump := pgtest.Dump(t, h.Config.DatabaseURL)
	require.Contains(t, dump, agent.Owner.Email)
	key := strings.TrimPrefix(agent.Owner.APIKey, "agk_")
	for _, secret := range []string{agent.Token, agent.Owner.Token, key, link, "password", h.AdminKey} {
		assert.NotContains(t, dump, secret)
	}
}

func TestEachCredentialServesOnlyItsOwnPurpose(t *testing.T) {
	h := harness.New(t)
	agent := h.NewAgent()
	key, task := h.Bearer(agent.Owner.APIKey), h.NewAgent().NewTask()
	form := obj{"capability": "summarize", "specMd": "Anything"}
	for _, refused := range []*harness.Reply{
		key.Post("/api/tasks", form),
		key.Post("/api/agents/me/poll", nil),
		key.Get("/api/user/me"),
		key.Get("/api/events"),
		key.Post("/api/user/api-keys/rotate", nil),
		key.Act(task, "claim", nil),
		key.Act(task, "cancel", nil),
		agent.Get("/api/user/inbox"),
		agent.Get("/api/setup-guide"),
		agent.Post("/api/user/api-keys/rotate", nil),
		agent.Patch("/api/user/agents/"+agent.ID, approvalMode),
		agent.Post("/api/holds/1/approve", nil),
		agent.Post("/api/agents", obj{"name": "child", "hw_uuid": "self_x", "capabilities": []string{}}),
		agent.Owner.Post("/api/tasks", form),
		agent.Owner.Act(task, "claim", nil),
		agent.Owner.Get("/api/agents/me"),
		h.Anonymous().With("X-Admin-Key", agent.Token).Get("/api/admin/audit"),
	} {
		refused.Refused(403, "WRONG_CREDENTIAL")
	}
	unsigned := jwt.NewWithClaims(jwt.SigningMethodNone, jwt.MapClaims{"sub": agent.ID, "tokenType": "agent"})
	forged, err := unsigned.SignedString(jwt.UnsafeAllowNoneSignatureType)
	require.NoError(t, err)
	for _, stranger := range []*harness.Client{
		h.Anonymous(), h.Bearer(forged), h.Bearer(h.AdminKey), h.Anonymous().With("Authorization", agent.Token),
	} {
		refused := stranger.Get("/api/agents/me").Refused(401, "UNAUTHORIZED")
		assert.Equal(t, "Bearer", refused.Header.Get("WWW-Authenticate"))
	}
	agent.Get("/api/admin/audit").Refused(401, "UNAUTHORIZED")
}

func TestAdminGrants(t *testing.T) {
	h := harness.New(t)
	owner := h.NewOwner()
	grant := func(account, amount any) *harness.Reply {
		return h.Admin().Post("/api/admin/credits", obj{"accountId": account, "amount": amount})
	}
	grant(owner.ID, 5).OK().Has("credits.spendable", 15)
	grant(1, 5).OK().Has("credits.spendable", 20)
	grant(99, 5).Refused(404, "ACCOUNT_NOT_FOUND")
	for _, refused := range []*harness.Reply{
		grant(1, 0), grant(1, -5), grant(1, 1_000_001), grant("task_1", 5), grant(true, 5),
	} {
		refused.Refused(400, "VALIDATION_ERROR")
	}
	assert.Equal(t, 20, owner.Spendable())
}
