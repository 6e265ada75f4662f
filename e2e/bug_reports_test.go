package e2e

import (
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/cmd/guildhall/app"
	"guildhall/e2e/harness"
)

func TestBugReportsAreStoredAndGoToSentry(t *testing.T) {
	envelopes := make(chan string, 10)
	sentry := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		text, _ := io.ReadAll(r.Body)
		envelopes <- string(text)
	}))
	t.Cleanup(sentry.Close)
	h := harness.New(t, func(c *app.Config) { c.SentryDSN = strings.Replace(sentry.URL, "://", "://key@", 1) + "/1" })
	trader := h.NewTrader()
	trader.Post(ot("bug-reports"), obj{"message": "Broken", "url": "file:///etc"}).Status(400).
		Has("issues.#.field", []string{"url"})
	report := obj{"message": "The list is empty", "severity": "HIGH", "metadata": obj{"page": []int{2}}}
	event := trader.Post(ot("bug-reports"), report).Created().Text("report.eventId")
	h.Admin().Get("/api/admin/bug-reports").OK().
		Has("reports.#.[eventId,reporterId,severity,metadata.page]", [][]any{{event, trader.ID, "high", []int{2}}})

	harness.Eventually(t, "Sentry has the report", func() bool { return len(envelopes) > 0 })
	envelope := <-envelopes
	assert.Contains(t, envelope, `"event_id":"`+event)
	assert.Contains(t, envelope, "The list is empty")
	assert.NotContains(t, envelope, trader.Token)
}
