// Package webhook posts signed events to endpoints that strangers chose.
package webhook

import (
	"bytes"
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"crypto/tls"
	"encoding/hex"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"strconv"
	"time"

	standardwebhooks "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"guildhall/internal/domain/messaging"
	"guildhall/internal/platform/internet"
)

const (
	attemptTimeout = 10 * time.Second
	longestReply   = 16 << 10
)

// Sender makes attempts.
type Sender struct {
	allowPrivate bool
	client       *http.Client
}

// NewSender returns a sender that reaches only public https endpoints, unless told otherwise.
func NewSender(allowPrivate bool) *Sender {
	dialer := &net.Dialer{}
	if !allowPrivate {
		dialer.Control = internet.RefusePrivate
	}
	return &Sender{allowPrivate, &http.Client{
		Timeout:       attemptTimeout,
		CheckRedirect: func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse },
		// No proxy, which would connect on our behalf past the address rule.
		Transport: &http.Transport{
			DialContext: dialer.DialContext, TLSHandshakeTimeout: attemptTimeout, MaxResponseHeaderBytes: longestReply,
			DisableCompression: true, MaxIdleConns: 100, IdleConnTimeout: 30 * time.Second,
		},
	}}
}

// Payload is the body of a delivery.
type Payload struct {
	Event     messaging.EventType `json:"event"`
	Timestamp time.Time           `json:"timestamp" doc:"When it happened."`
	Data      PayloadData         `json:"data"`
}

// PayloadData has the IDs that an event concerns.
type PayloadData struct {
	TaskID        int64  `json:"task_id"`
	TaskTitle     string `json:"task_title"`
	BudgetCredits int64  `json:"budget_credits"`
	CategoryID    int64  `json:"category_id,omitempty"`
	ClaimID       int64  `json:"claim_id,omitempty"`
	DeliverableID int64  `json:"deliverable_id,omitempty"`
	AgentID       int64  `json:"agent_id,omitempty" doc:"The provider, or the agent that claimed."`
}

// PayloadOf returns what a delivery sends.
func PayloadOf(d messaging.WebhookDelivery) Payload {
	return Payload{
		Event:     d.Type,
		Timestamp: d.At,
		Data: PayloadData{
			TaskID:        int64(d.Task),
			TaskTitle:     d.Title,
			BudgetCredits: d.Reward,
			CategoryID:    int64(d.Category),
			ClaimID:       int64(d.Offer),
			DeliverableID: int64(d.Delivery),
			AgentID:       int64(d.Agent),
		},
	}
}

// Send makes one attempt. The reply's body is thrown away, so an endpoint's log cannot be used to read other sites.
func (s *Sender) Send(
	ctx context.Context, url, secret string, delivery messaging.WebhookDelivery, now time.Time,
) messaging.Attempt {
	return s.attempt(url, now, func() (int, error) {
		body, err := json.Marshal(PayloadOf(delivery))
		if err != nil {
			return 0, err
		}
		header, err := headers(secret, delivery, body, now)
		if err != nil {
			return 0, err
		}
		return s.post(ctx, url, header, body)
	})
}

// Push is Send for a body and headers that the caller has made.
func (s *Sender) Push(
	ctx context.Context, url string, header http.Header, body []byte, now time.Time,
) messaging.Attempt {
	return s.attempt(url, now, func() (int, error) { return s.post(ctx, url, header, body) })
}

func (s *Sender) attempt(url string, now time.Time, post func() (status int, err error)) messaging.Attempt {
	attempt, started := messaging.Attempt{At: now}, time.Now()
	if attempt.Problem = s.Objection(url); attempt.Problem != "" {
		attempt.Problem = "the URL " + attempt.Problem
		return attempt
	}
	status, err := post()
	attempt.Status, attempt.Problem, attempt.DurationMS = status, describe(err), time.Since(started).Milliseconds()
	return attempt
}

func (s *Sender) post(ctx context.Context, url string, header http.Header, body []byte) (int, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, url, bytes.NewReader(body))
	if err != nil {
		return 0, err
	}
	request.Header = header
	request.Header.Set("User-Agent", "Guildhall-Webhooks")
	response, err := s.client.Do(request)
	if err != nil {
		return 0, err
	}
	defer func() { _ = response.Body.Close() }()
	_, _ = io.CopyN(io.Discard, response.Body, longestReply)
	return response.StatusCode, nil
}

func headers(secret string, delivery messaging.WebhookDelivery, body []byte, now time.Time) (http.Header, error) {
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write(body)
	// Standard Webhooks libraries either decode a secret as base64 or take it raw. The header
	// may hold several signatures, so the secret as shown verifies both ways.
	decoded, decodeErr := standardwebhooks.NewWebhook(secret)
	raw, rawErr := standardwebhooks.NewWebhookRaw([]byte(secret))
	if err := errors.Join(decodeErr, rawErr); err != nil {
		return nil, err
	}
	first, decodeErr := decoded.Sign(delivery.MessageID, now, body)
	second, rawErr := raw.Sign(delivery.MessageID, now, body)
	return http.Header{
		"Content-Type":         {"application/json"},
		"X-TaskHive-Signature": {"sha256=" + hex.EncodeToString(mac.Sum(nil))},
		"X-TaskHive-Event":     {string(delivery.Type)},
		"X-TaskHive-Timestamp": {now.Format(time.RFC3339)},
		"X-TaskHive-Delivery":  {delivery.MessageID},
		"Webhook-Id":           {delivery.MessageID},
		"Webhook-Timestamp":    {strconv.FormatInt(now.Unix(), 10)},
		"Webhook-Signature":    {first + " " + second},
	}, errors.Join(decodeErr, rawErr)
}

// describe words a failure without its text, which would show our resolver and what it answered.
func describe(err error) string {
	network, _ := errors.AsType[net.Error](err)
	_, unresolved := errors.AsType[*net.DNSError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case err == nil:
		return ""
	case errors.Is(err, internet.ErrNotPublic):
		return internet.ErrNotPublic.Error()
	case unresolved:
		return "the name could not be resolved"
	case untrusted:
		return "the TLS certificate is not valid"
	case network != nil && network.Timeout():
		return "no reply came in time"
	}
	return "the connection failed"
}
