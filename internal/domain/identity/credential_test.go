package identity_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func TestWhenACredentialIsUsable(t *testing.T) {
	soon := start.Add(time.Microsecond)
	for name, row := range map[string]struct {
		credential identity.Credential
		code       core.Code
	}{
		"a lasting key":         {identity.Credential{}, ""},
		"about to expire":       {identity.Credential{ExpiresAt: soon}, ""},
		"just expired":          {identity.Credential{ExpiresAt: start}, "TOKEN_EXPIRED"},
		"revoked":               {identity.Credential{RevokedAt: start}, "TOKEN_REVOKED"},
		"revoked, clock ahead":  {identity.Credential{RevokedAt: soon}, "TOKEN_REVOKED"},
		"suspended":             {identity.Credential{Suspended: true}, "AGENT_SUSPENDED"},
		"revoked and expired":   {identity.Credential{RevokedAt: start, ExpiresAt: start}, "TOKEN_REVOKED"},
		"expired and suspended": {identity.Credential{ExpiresAt: start, Suspended: true}, "TOKEN_EXPIRED"},
	} {
		assert.Equal(t, row.code, core.CodeOf(row.credential.Usable(start)), name)
	}
	assert.Equal(t, core.Code("UNAUTHORIZED"), identity.UnknownCredential().Code)
}

func TestTheLifetimesOfSecrets(t *testing.T) {
	for name, row := range map[string]struct{ got, want time.Duration }{
		"user token":        {identity.UserTokenLifetime, 168 * time.Hour},
		"agent token":       {identity.AgentTokenLifetime, 720 * time.Hour},
		"verification link": {identity.VerificationLinkLifetime, 48 * time.Hour},
		"reset link":        {identity.ResetLinkLifetime, time.Hour},
		"admin session":     {identity.AdminSessionLifetime, 12 * time.Hour},
		"idempotency key":   {identity.IdempotencyLifetime, 24 * time.Hour},
	} {
		assert.Equal(t, row.want, row.got, name)
	}
}
