package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
	"guildhall/e2e/harness/smtptest"
)

func TestVerificationThroughSMTP(t *testing.T) {
	server := smtptest.New(t)
	h := harness.New(t, func(c *app.Config) { c.SMTPURL = server.URL() })
	h.ExpectErrors = true

	server.Refuse(true)
	form := obj{"email": "owner@example.com", "password": harness.Password, "name": "Owner"}
	signUp := h.Anonymous().Post("/api/auth/register", form).Created().Has("verificationSent", false)
	owner := h.Bearer(signUp.Text("userToken"))
	owner.Post("/api/auth/resend-verification", nil).Refused(502, "MAIL_FAILED")
	assert.Empty(t, h.Logged(smtptest.Password))

	server.Refuse(false)
	owner.Post("/api/auth/resend-verification", nil).OK()
	messages := server.Messages()
	require.Len(t, messages, 1)
	assert.Equal(t, []string{"owner@example.com"}, messages[0].To)
	h.Anonymous().Get(harness.LinkPattern.FindString(messages[0].Text)).OK()
	assert.NoDirExists(t, h.DataDir+"/mail")
}
