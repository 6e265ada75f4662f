// Package idempotency gives a request with an Idempotency-Key at most one effect.
package idempotency

import (
	"context"
	"fmt"
	"unicode/utf8"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/platform/secret"
	"guildhall/store"
)

// LongestKey is in characters.
const LongestKey = 255

// Service finds and records answers.
type Service struct {
	store *store.Store
	clock core.Clock
	keys  secret.Keyring
}

// New returns a Service.
func New(db *store.Store, clock core.Clock, keys secret.Keyring) *Service {
	return &Service{db, clock, keys}
}

// Begin looks for an earlier answer. The content is everything that makes two requests the same.
func (s *Service) Begin(
	ctx context.Context, caller identity.Principal, key, content string,
) (context.Context, *Request, error) {
	if utf8.RuneCountInString(key) > LongestKey {
		return ctx, nil, core.Refuse(core.CodeKeyTooLong, "Idempotency-Key must be at most %d characters", LongestKey)
	}
	// Keys are an agent's own. Strangers are told apart only by what they send, which
	// for any reply worth stealing includes a password.
	holder := string(caller.Actor())
	switch {
	case caller.Kind == "":
		holder = content
	case caller.Agent == 0:
		holder += string(caller.Kind)
	case caller.Scoped():
		// Or a narrow token could replay what a wide one was told.
		holder += fmt.Sprint(caller.Scopes)
	}
	request := &Request{service: s, id: s.keys.Digest(holder, key), fingerprint: s.keys.Digest(content)}
	return context.WithValue(ctx, requestKey{}, request), request, request.lookUp(ctx, s.store.Queries)
}

// Once is for a caller that has no HTTP reply to keep. The work returns a short text, such as
// the ID of what it made, and a repeat is given the same text. With no key, it just does the work.
func (s *Service) Once(
	ctx context.Context, caller identity.Principal, key, content string, work func(context.Context) (string, error),
) (string, error) {
	if key == "" {
		return work(ctx)
	}
	ctx, request, err := s.Begin(ctx, caller, key, content)
	if err != nil {
		return "", err
	}
	defer request.Abandon(ctx)
	var outcome string
	if request.Replay == nil {
		outcome, err = work(ctx)
	}
	// A copy may have been answered while the work waited for it.
	if request.Replay != nil {
		return string(request.Replay.Body), nil
	}
	if err != nil {
		return "", err
	}
	return outcome, request.Finish(ctx, Answer{Body: []byte(outcome)})
}
