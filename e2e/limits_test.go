package e2e

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

func TestRoutesThatCheckAPasswordShareOneLimit(t *testing.T) {
	h := harness.New(t, harness.RateLimits, harness.Roles(app.RoleAPI))
	guess := obj{"email": "a@example.com", "password": "a wrong guess", "name": "a", "description": "b"}
	for i := range 10 {
		route := []string{"/api/auth/login", v1("/agents")}[i%2]
		h.Anonymous().With("X-Forwarded-For", fmt.Sprint("203.0.113.", i)).Post(route, guess).Status(401)
	}
	for _, path := range []string{"/api/auth/login", "/api/auth/reset-password", v1("/agents")} {
		h.Anonymous().Post(path, guess).Refused(429, "RATE_LIMITED")
	}
}

func TestClientsBehindATrustedProxyAreCountedApart(t *testing.T) {
	behindProxy := func(c *app.Config) { c.TrustedProxies = []string{"127.0.0.1"} }
	h := harness.New(t, harness.RateLimits, harness.Roles(app.RoleAPI), behindProxy)
	remaining := func(forwarded string) string {
		return h.Anonymous().With("X-Forwarded-For", forwarded).Get(v1("/tasks")).Header.Get("X-RateLimit-Remaining")
	}
	assert.Equal(t, []string{"99", "99", "98", "99", "98"}, []string{
		remaining("203.0.113.1"),
		remaining("203.0.113.2"),
		remaining("203.0.113.9, 203.0.113.1"),
		remaining("2001:db8::1"),
		remaining("2001:db8::2"),
	})
}
