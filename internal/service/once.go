package service

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"unicode/utf8"

	"guildhall/internal/market"
	"guildhall/store"
)

// LongestIdempotencyKey is in characters.
const LongestIdempotencyKey = 255

// Answer is a reply as it was first sent. Its JSON is a stored format.
type Answer struct {
	Status int    `json:"status"`
	Body   []byte `json:"body"`
}

// Once gives a request with an Idempotency-Key at most one effect. The request's command
// leaves its transaction open here, and Finish commits it together with the reply.
type Once struct {
	service         *Service
	id, fingerprint []byte
	staged          *store.Tx
	// Replay is set once an earlier copy of the request is known to have been answered.
	Replay *Answer
}

type onceKey struct{}

// onceOf returns nil for a request with no key, on which every method does the plain thing.
func onceOf(ctx context.Context) *Once {
	once, _ := ctx.Value(onceKey{}).(*Once)
	return once
}

var errReplayed = market.Refuse(market.CodeKeyMismatch, "This request has been answered already")

// BeginOnce looks for an earlier answer. request is everything that makes two requests the same.
func (s *Service) BeginOnce(ctx context.Context, caller market.Principal, key, request string) (context.Context, *Once, error) {
	if utf8.RuneCountInString(key) > LongestIdempotencyKey {
		return ctx, nil, market.Refuse(market.CodeKeyTooLong, "Idempotency-Key must be at most %d characters", LongestIdempotencyKey)
	}
	// Keys are an agent's own. Strangers are told apart only by what they send, which
	// for any reply worth stealing includes a password.
	scope := string(caller.Actor())
	switch {
	case caller.Kind == "":
		scope = request
	case caller.Agent == 0:
		scope += string(caller.Kind)
	case caller.Kind == market.ScopedToken:
		// Or a narrow token could replay what a wide one was told.
		scope += fmt.Sprint(caller.Scopes)
	}
	once := &Once{service: s, id: s.config.Keys.Digest(scope, key), fingerprint: s.config.Keys.Digest(request)}
	return context.WithValue(ctx, onceKey{}, once), once, once.lookUp(ctx, s.store.Queries)
}

func (o *Once) lookUp(ctx context.Context, db store.Queries) error {
	record, err := db.IdempotencyRecord(ctx, o.id, o.service.now().Add(-market.IdempotencyLifetime))
	if err != nil || record == nil {
		return err
	}
	if !bytes.Equal(record.Fingerprint, o.fingerprint) {
		return market.Refuse(market.CodeKeyMismatch, "This Idempotency-Key was used for another request")
	}
	plain, err := o.service.config.Keys.Open(record.SealedReply)
	if err != nil {
		return err
	}
	return json.Unmarshal(plain, &o.Replay)
}

// claim waits for any copy in progress, and stops the command if that copy got its answer.
func (o *Once) claim(ctx context.Context, tx *store.Tx) error {
	if o == nil {
		return nil
	}
	if err := tx.LockIdempotencyKey(ctx, o.id); err != nil {
		return err
	}
	if err := o.lookUp(ctx, tx.Queries); err != nil || o.Replay == nil {
		return err
	}
	return errReplayed
}

func (o *Once) keep(ctx context.Context, tx *store.Tx) error {
	if o == nil {
		return tx.Commit(ctx)
	}
	o.staged = tx
	return nil
}

// release commits a command that will not be the request's answer, before a wait.
func (o *Once) release(ctx context.Context) error {
	if o == nil {
		return nil
	}
	tx := o.staged
	o.staged = nil
	return tx.Commit(ctx)
}

// Finish commits the request's effect with its answer. If it had none, nothing is recorded.
func (o *Once) Finish(ctx context.Context, answer Answer) error {
	if o.staged == nil {
		return nil
	}
	plain, err := json.Marshal(answer)
	if err != nil {
		return err
	}
	record := store.IdempotencyRecord{ID: o.id, Fingerprint: o.fingerprint, SealedReply: o.service.config.Keys.Seal(plain), CreatedAt: o.service.now()}
	if err := o.staged.SaveIdempotencyRecord(ctx, record); err != nil {
		return err
	}
	return o.release(ctx)
}

// Abandon undoes whatever Finish has not committed.
func (o *Once) Abandon(ctx context.Context) {
	if o.staged != nil {
		o.staged.Rollback(ctx)
		o.staged = nil
	}
}

// OnlyOnce is Once for a caller that has no HTTP reply to keep. The work returns a short text, such as
// the ID of what it made, and a repeat is given the same text. With no key, it just does the work.
func (s *Service) OnlyOnce(ctx context.Context, caller market.Principal, key, request string, work func(context.Context) (string, error)) (string, error) {
	if key == "" {
		return work(ctx)
	}
	ctx, once, err := s.BeginOnce(ctx, caller, key, request)
	if err != nil {
		return "", err
	}
	defer once.Abandon(ctx)
	var outcome string
	if once.Replay == nil {
		outcome, err = work(ctx)
	}
	if once.Replay != nil {
		return string(once.Replay.Body), nil
	} else if err != nil {
		return "", err
	}
	return outcome, once.Finish(ctx, Answer{Body: []byte(outcome)})
}
