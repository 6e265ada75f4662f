package a2aworker

import (
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheCredentialGoesOnlyToTheOriginThatWasTyped(t *testing.T) {
	for header, want := range map[string]string{"": "Bearer secret", "X-API-Key": "secret"} {
		var got []string
		record := func(r *http.Request) {
			got = append(got, r.Header.Get("Authorization")+r.Header.Get("X-API-Key")+r.Header.Get("Referer"))
		}
		other := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { record(r) }))
		own := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			record(r)
			http.Redirect(w, r, other.URL, http.StatusFound)
		}))
		typed, err := url.Parse(own.URL)
		require.NoError(t, err)
		web := newTransport(typed, Credential{Token: "secret", Header: header})
		web.foreign = web.own // as if the other were public
		response, err := web.get(t.Context(), typed)
		require.NoError(t, err)
		require.NoError(t, response.Body.Close())
		assert.Equal(t, []string{want, ""}, got)
		own.Close()
		other.Close()
	}
}

func TestACardThatNamesAnotherOriginDoesNotWinItTheCredential(t *testing.T) {
	other := site(t, nil, func(w http.ResponseWriter, r *http.Request) {
		assert.Empty(t, r.Header.Get("Authorization"))
		w.WriteHeader(http.StatusUnauthorized)
	})
	typed := site(t, map[string]string{wellKnown: `{"name":"A","url":"` + other.String() + `"}`}, nil)
	_, err := Connect(t.Context(), typed, Credential{Token: "secret"})
	assert.ErrorContains(t, err, "the agent at "+other.String()+" wants a credential")
	assert.ErrorContains(t, err, "goes only to "+typed.String())
}

func TestWhichRedirectsAreFollowed(t *testing.T) {
	post := httptest.NewRequest(http.MethodPost, "https://agent.example/rpc", nil)
	follow := func(method, to string, hops int) error {
		return checkRedirect(httptest.NewRequest(method, to, nil), append(make([]*http.Request, hops-1), post))
	}
	assert.NoError(t, follow(http.MethodPost, "https://agent.example/rpc/", 5))
	assert.ErrorContains(t, follow(http.MethodPost, "https://agent.example/rpc/", 6), "too often")
	assert.ErrorContains(t, follow(http.MethodGet, "https://agent.example/rpc/", 1), "drops the call")
	assert.ErrorContains(t, follow(http.MethodPost, "http://agent.example/rpc", 1), "plain HTTP")
}

func TestAnOriginIsItsSchemeHostAndPort(t *testing.T) {
	for address, want := range map[string]string{
		"https://Agent.Example:443/a": "https://agent.example",
		"https://agent.example:8443":  "https://agent.example:8443",
		"http://agent.example:443":    "http://agent.example:443",
		"http://user@[::1]:80?a":      "http://[::1]",
	} {
		parsed, err := url.Parse(address)
		require.NoError(t, err)
		assert.Equal(t, want, originOf(parsed))
	}
}
