package webhook

import (
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/messaging"
)

var secret = strings.Repeat("ab", 32)

func TestLoopbackIsRefusedWhenConnecting(t *testing.T) {
	var reached atomic.Bool
	server := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { reached.Store(true) }))
	defer server.Close()
	// Past the check of the URL, as a public name that resolves to loopback would be.
	_, err := NewSender(false).post(t.Context(), server.URL, http.Header{}, nil)
	assert.Equal(t, "the address is private, loopback or link-local", describe(err))
	assert.False(t, reached.Load())
}

func TestRedirectsAreNotFollowedAndRepliesAreBounded(t *testing.T) {
	var followed atomic.Bool
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch r.URL.Path {
		case "/moved":
			http.Redirect(w, r, "/elsewhere", http.StatusTemporaryRedirect)
		case "/endless":
			for r.Context().Err() == nil {
				_, _ = w.Write(make([]byte, 1<<10))
			}
		case "/silent":
			<-t.Context().Done()
		default:
			followed.Store(true)
		}
	}))
	t.Cleanup(server.Close)
	sender := NewSender(true)
	send := func(path string) messaging.Attempt {
		return sender.Send(t.Context(), server.URL+path, secret, messaging.WebhookDelivery{}, time.Now())
	}
	assert.Equal(t, 307, send("/moved").Status)
	assert.False(t, followed.Load())
	assert.Equal(t, 200, send("/endless").Status)
	sender.client.Timeout = 50 * time.Millisecond
	assert.Equal(t, "no reply came in time", send("/silent").Problem)
}
