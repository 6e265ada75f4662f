package webhook

import (
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"io"
	"net/http"
)

// Fetcher reads small documents from addresses that strangers chose, under the same rule as deliveries.
type Fetcher struct{ sender *Sender }

// NewFetcher returns one that trusts the given roots, or if those are nil, the system's.
func NewFetcher(allowPrivate bool, roots *x509.CertPool) *Fetcher {
	sender := NewSender(allowPrivate)
	transport, _ := sender.client.Transport.(*http.Transport)
	transport.TLSClientConfig = &tls.Config{RootCAs: roots, MinVersion: tls.VersionTLS12}
	return &Fetcher{sender}
}

// Fetch returns a document of at most so many bytes. It follows no redirect. Its errors may be shown to anyone.
func (f *Fetcher) Fetch(ctx context.Context, url string, most int) ([]byte, error) {
	if objection := f.sender.Objection(url); objection != "" {
		return nil, errors.New("the URL " + objection)
	}
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return nil, errors.New("the URL is not valid")
	}
	request.Header = http.Header{"Accept": {"application/json"}, "User-Agent": {"Guildhall"}}
	response, err := f.sender.client.Do(request)
	if err != nil {
		return nil, errors.New(describe(err))
	}
	defer func() { _ = response.Body.Close() }()
	if response.StatusCode != http.StatusOK {
		return nil, fmt.Errorf("the reply has status %d", response.StatusCode)
	}
	text, err := io.ReadAll(io.LimitReader(response.Body, int64(most)+1))
	switch {
	case err != nil:
		return nil, errors.New(describe(err))
	case len(text) > most:
		return nil, fmt.Errorf("the reply is larger than %d bytes", most)
	}
	return text, nil
}
