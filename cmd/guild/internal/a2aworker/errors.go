package a2aworker

import (
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/a2aproject/a2a-go/v2/a2a"

	"guildhall/internal/platform/internet"
)

var errNoAnswer = errors.New("there was no answer")

// setback is a failure that may pass.
type setback struct {
	error
	// harmless is set if the agent has surely not acted on the call.
	harmless bool
	// wait is how long the agent asked for.
	wait time.Duration
}

func (s setback) Unwrap() error { return s.error }

// unanswered marks a failure of the connection as a setback, unless trying again cannot mend it.
func unanswered(err error) error {
	if errors.Is(err, internet.ErrNotPublic) {
		return errPrivate
	}
	failure := fmt.Errorf("%w: %w", errNoAnswer, err)
	if _, untrusted := errors.AsType[*tls.CertificateVerificationError](err); untrusted {
		return failure
	}
	operation, ok := errors.AsType[*net.OpError](err)
	return setback{error: failure, harmless: ok && operation.Op == "dial"}
}

// statusError gives a type to an HTTP refusal, which the SDK does not.
func statusError(response *http.Response, words string) error {
	text := fmt.Sprintf("HTTP %d %s", response.StatusCode, http.StatusText(response.StatusCode))
	if words != "" {
		text += ": " + words
	}
	switch response.StatusCode {
	case http.StatusUnauthorized:
		return a2a.NewError(a2a.ErrUnauthenticated, text)
	case http.StatusForbidden:
		return a2a.NewError(a2a.ErrUnauthorized, text)
	case http.StatusTooManyRequests, http.StatusServiceUnavailable:
		seconds, _ := strconv.ParseInt(response.Header.Get("Retry-After"), 10, 32)
		return setback{error: errors.New(text), harmless: true, wait: time.Duration(seconds) * time.Second}
	case http.StatusRequestTimeout, http.StatusInternalServerError, http.StatusBadGateway, http.StatusGatewayTimeout:
		return setback{error: errors.New(text)}
	}
	return errors.New(text)
}

// plain drops what the SDK and net/http put before an error, which has the whole URL in it.
func plain(err error) error {
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		return wrapped.Err
	}
	return err
}

func isAny(err error, targets ...error) bool {
	return slices.ContainsFunc(targets, func(target error) bool { return errors.Is(err, target) })
}
