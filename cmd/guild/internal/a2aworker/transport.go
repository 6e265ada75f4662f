package a2aworker

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
)

// transport carries every request, and each hop of a redirect, so it alone decides who gets the credential.
type transport struct {
	credential Credential
	// typed is the origin that the user gave, and endpoint the one that its card names.
	typed, endpoint string
	own, foreign    http.RoundTripper
}

func newTransport(typed *url.URL, credential Credential) *transport {
	own := http.DefaultTransport.(*http.Transport).Clone()
	own.MaxIdleConnsPerHost = 64
	return &transport{credential: credential, typed: originOf(typed), own: own, foreign: publicOnly()}
}

func (t *transport) RoundTrip(request *http.Request) (*http.Response, error) {
	next := t.foreign
	origin := originOf(request.URL)
	if origin == t.typed || origin == t.endpoint {
		next = t.own
	}
	if origin == t.typed && t.credential.Token != "" {
		request = request.Clone(request.Context())
		if t.credential.Header == "" {
			request.Header.Set("Authorization", "Bearer "+t.credential.Token)
		} else {
			request.Header.Set(t.credential.Header, t.credential.Token)
		}
	}
	response, err := next.RoundTrip(request)
	if err != nil {
		return nil, unanswered(err)
	}
	return response, nil
}

// get returns a response only for a success.
func (t *transport) get(ctx context.Context, address *url.URL) (*http.Response, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, address.String(), nil)
	if err != nil {
		return nil, plain(err)
	}
	request.Header.Set("A2A-Version", "1.0") // some agents have a card for each version
	response, err := (&http.Client{Transport: t, CheckRedirect: checkRedirect}).Do(request)
	if err != nil {
		return nil, plain(err)
	}
	if response.StatusCode != http.StatusOK {
		_ = response.Body.Close()
		return nil, statusError(response, "")
	}
	return response, nil
}

// refused says what to do about an origin that wants a credential, or another one.
func (t *transport) refused(origin string, cause error) error {
	switch {
	case origin != t.typed:
		return fmt.Errorf("the agent at %s wants a credential (%w), and %s goes only to %s; "+
			"if you trust that address, give it to --a2a", origin, cause, TokenVariable, t.typed)
	case t.credential.Token == "":
		return fmt.Errorf("the agent wants a credential (%w); set %s", cause, TokenVariable)
	}
	return fmt.Errorf("the agent refused the credential in %s (%w); check it, and whether it needs --a2a-header",
		TokenVariable, cause)
}

func checkRedirect(next *http.Request, earlier []*http.Request) error {
	const mostRedirects = 5
	last := earlier[len(earlier)-1]
	next.Header.Del("Referer") // a file's address may be signed
	switch {
	case len(earlier) > mostRedirects:
		return errors.New("it redirects too often")
	case next.Method != last.Method:
		return fmt.Errorf("it redirects to %s in a way that drops the call", shown(next.URL))
	case last.URL.Scheme == "https" && next.URL.Scheme != "https":
		return fmt.Errorf("it redirects to %s, which is plain HTTP", shown(next.URL))
	}
	return nil
}

func originOf(address *url.URL) string {
	usualPort := map[string]string{"http": ":80", "https": ":443"}[address.Scheme]
	return address.Scheme + "://" + strings.TrimSuffix(strings.ToLower(address.Host), usualPort)
}

// shown leaves out the parts of an address that may be secret.
func shown(address *url.URL) string { return originOf(address) + cmp.Or(address.EscapedPath(), "/") }

func isWeb(address *url.URL) bool {
	return (address.Scheme == "http" || address.Scheme == "https") && address.Hostname() != ""
}
