package e2e

import (
	"fmt"
	"io"
	"net/http"
	"regexp"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

func resetToken(t *testing.T, h *harness.Hall, address string) string {
	t.Helper()
	h.Anonymous().Post("/api/auth/forgot-password", obj{"email": address}).OK()
	mails := h.Mail(address)
	match := regexp.MustCompile(`reset-password\?token=(\w+)`).FindStringSubmatch(mails[len(mails)-1])
	require.NotNil(t, match)
	return match[1]
}

func TestResettingAPassword(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	agent := h.NewAgent()
	address := agent.Owner.Email
	reset := func(token string) *harness.Reply {
		return h.Anonymous().Post("/api/auth/reset-password", obj{"token": token, "password": "a brand new one"})
	}
	stale := resetToken(t, h, address)
	h.Skip(time.Hour)
	reset(stale).Refused(400, "INVALID_LINK")
	reset(h.Mail(address)[0][0:10]).Refused(400, "INVALID_LINK")

	token := resetToken(t, h, address)
	h.Anonymous().Get("/api/auth/verify-email?token="+token).Refused(400, "INVALID_LINK")
	reset(token).OK()
	reset(token).Refused(400, "INVALID_LINK")
	agent.Owner.Get("/api/user/me").Refused(401, "TOKEN_REVOKED")
	agent.Get("/api/agents/me").OK()
	h.Anonymous().Post("/api/auth/login", obj{"email": address, "password": harness.Password}).Status(401)
	h.Anonymous().Post("/api/auth/login", obj{"email": address, "password": "a brand new one"}).OK()
}

func TestAnAddressVerifiedForAnImpostorCanBeTakenBack(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	const address = "real@example.com"
	owner, impostor := h.SignUp(address, harness.Password), h.SignUp(address, "the impostor's own")
	h.Anonymous().Get(h.VerificationLink(address)).OK()
	spy := impostor.NewAgent()
	owner.Post("/api/auth/resend-verification", nil).Refused(409, "EMAIL_TAKEN")

	reset := obj{"token": resetToken(t, h, address), "password": "mine once again", "signOutAgents": true}
	h.Anonymous().Post("/api/auth/reset-password", reset).OK()
	for _, shutOut := range []*harness.Reply{
		spy.Get("/api/agents/me"), impostor.Get("/api/user/me"), impostor.Register("another"),
	} {
		shutOut.Refused(401, "TOKEN_REVOKED")
	}
	login := obj{"email": address, "password": "mine once again"}
	token := h.Anonymous().Post("/api/auth/login", login).OK().Text("userToken")
	h.Bearer(token).Get("/api/user/me").OK().Has("verified", true)
}

func TestAnAddressGetsFiveMailsAnHour(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	owner := h.SignUp("flooded@example.com", harness.Password)
	for range 8 {
		h.Anonymous().Post("/api/auth/resend-verification", obj{"email": owner.Email}).OK()
	}
	assert.Len(t, h.Mail(owner.Email), 5)
	owner.Post("/api/auth/resend-verification", nil).Refused(429, "RATE_LIMITED")
}

func TestASlowRequestDoesNotOutlastItsToken(t *testing.T) {
	h := harness.New(t, harness.Roles(app.RoleAPI))
	agent := h.NewAgent()
	body, sender := io.Pipe()
	request, err := http.NewRequestWithContext(t.Context(), http.MethodPatch, h.URL+"/api/agents/me", body)
	require.NoError(t, err)
	// The client sends no body until the server asks for it.
	request.Header = http.Header{"Authorization": {"Bearer " + agent.Token}, "Expect": {"100-continue"}}
	status := make(chan int, 1)
	go func() {
		defer close(status)
		transport := &http.Transport{ExpectContinueTimeout: harness.Patience, DisableKeepAlives: true}
		if response, err := transport.RoundTrip(request); err == nil {
			status <- response.StatusCode
			_ = response.Body.Close()
		}
	}()
	for _, part := range []string{`{"name"`, `:`} {
		_, _ = fmt.Fprint(sender, part)
	}
	agent.Owner.Register(agent.Name, obj{"hw_uuid": "self_elsewhere"}).OK()
	_, _ = fmt.Fprint(sender, `"stolen"}`)
	require.NoError(t, sender.Close())
	assert.Equal(t, 401, <-status)
}
