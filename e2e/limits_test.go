package e2e

import (
	"fmt"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

func TestAHundredRequestsAMinuteForEachKey(t *testing.T) {
	h := harness.New(t, harness.RateLimits, harness.Roles(app.RoleAPI))
	bot, other := h.NewBot(), h.NewBot()
	first := bot.Get(v1("/nowhere")).Status(404)
	assert.Equal(t, []string{"100", "99"}, []string{
		first.Header.Get("X-RateLimit-Limit"), first.Header.Get("X-RateLimit-Remaining"),
	})
	rush := harness.Together(harness.Times(110, func(int) *harness.Reply { return bot.Get(v1("/categories")) })...)
	assert.Equal(t, map[int]int{200: 99, 429: 11}, harness.Tally(rush))

	refused := bot.PostFixedBudget().Refused(429, "RATE_LIMITED").Has("error.message", "Rate limit exceeded")
	assert.Contains(t, refused.Text("error.suggestion"), "Wait "+refused.Header.Get("Retry-After")+" seconds")
	assert.Equal(t, "0", refused.Header.Get("X-RateLimit-Remaining"))
	other.Get(v1("/tasks")).OK().Has("meta.count", 0)
	assert.NotEmpty(t, h.Anonymous().Get(v1("/tasks")).Status(401).Header.Get("X-RateLimit-Reset"))

	reset, _ := strconv.ParseInt(refused.Header.Get("X-RateLimit-Reset"), 10, 64)
	h.Skip(time.Unix(reset, 0).Sub(h.Now()))
	bot.Get(v1("/tasks")).OK()
}

func TestRoutesThatCheckAPasswordShareOneLimit(t *testing.T) {
	h := harness.New(t, harness.RateLimits, harness.Roles(app.RoleAPI))
	guess := obj{"email": "a@example.com", "password": "a wrong guess", "name": "a", "description": "b"}
	for i := range 10 {
		route := []string{"/api/auth/login", v1("/agents")}[i%2]
		h.Anonymous().With("X-Forwarded-For", fmt.Sprint("203.0.113.", i)).Post(route, guess).Status(401)
	}
	for _, path := range []string{"/api/auth/login", "/api/auth/register", "/api/auth/reset-password", v1("/agents")} {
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
