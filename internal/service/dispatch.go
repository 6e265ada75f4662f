package service

import (
	"context"
	"fmt"
	"time"

	"guildhall/internal/market"
	"guildhall/internal/platform/mail"
	"guildhall/store"
)

// workflowGrace is how late an attempt may be before its workflow is presumed lost.
const workflowGrace = 30 * time.Second

// crowdedDelay is how long an attempt waits when its endpoint has too many under way.
const crowdedDelay = 10 * time.Second

const disabledText = `Guildhall has stopped sending events to %s of your agent %s, because the endpoint
kept failing. The agent can read the log at GET /api/v1/webhooks/%[3]d/deliveries, and turn the
webhook on again with POST /api/v1/webhooks/%[3]d/enable.
`

// SendDispatch makes one attempt, if one is due, and returns it as it then stands.
func (s *Service) SendDispatch(ctx context.Context, id market.DispatchID) (market.Dispatch, error) {
	dispatch, err := s.sendDispatch(ctx, id)
	if code := market.CodeOf(err); code == market.CodeDispatchNotFound || code == market.CodeWebhookNotFound {
		return market.Dispatch{State: market.Cancelled}, nil
	}
	return dispatch, err
}

func (s *Service) sendDispatch(ctx context.Context, id market.DispatchID) (market.Dispatch, error) {
	dispatch, err := s.store.Dispatch(ctx, id)
	if err != nil || !s.moment().Reached(dispatch.NextAttemptAt) {
		return dispatch, err
	}
	hook, err := s.store.Webhook(ctx, dispatch.Webhook)
	if err != nil {
		return dispatch, err
	}
	key, err := s.config.Keys.Open(hook.SealedSecret)
	if err != nil {
		return dispatch, err
	}
	agent, err := s.store.Agent(ctx, hook.Agent)
	if err != nil {
		return dispatch, err
	}
	leave := s.attempts.enter(hook.ID, agent.Account)
	if leave == nil {
		// The workflow ends and the relay starts another, so that a long queue grows no history.
		dispatch.NextAttemptAt = time.Time{}
		return dispatch, s.store.RestartDispatch(ctx, id, s.now().Add(crowdedDelay))
	}
	attempt := s.config.Webhooks.Send(ctx, hook.URL, string(key), dispatch, s.now())
	leave()

	var owner market.Account
	err = s.store.Transact(ctx, func(tx *store.Tx) (err error) {
		if hook, err = tx.LockWebhook(ctx, hook.ID); err != nil {
			return err
		}
		if dispatch, err = tx.Dispatch(ctx, id); err != nil || dispatch.State != market.Pending {
			return err
		}
		at := s.moment()
		disable := dispatch.Record(attempt, hook, at)
		if err := tx.UpdateDispatch(ctx, dispatch, dispatch.NextAttemptAt.Add(workflowGrace)); err != nil {
			return err
		}
		if dispatch.State == market.Succeeded {
			hook.SucceededAt = at.Now
			return tx.UpdateWebhook(ctx, hook)
		}
		if disable && hook.DisabledAt.IsZero() {
			owner, err = s.disable(ctx, tx, hook, at.Now)
		}
		return err
	})
	if err == nil && owner.Verified() {
		// The notification is the record; a mail that fails is logged and not tried again.
		_ = s.mail(ctx, mail.Message{To: owner.Email, Subject: "A Guildhall webhook was disabled", Body: fmt.Sprintf(disabledText, hook.ID, hook.Agent, int64(hook.ID))})
	}
	return dispatch, err
}

// disable stops an endpoint and returns the account to tell.
func (s *Service) disable(ctx context.Context, tx *store.Tx, hook market.Webhook, now time.Time) (owner market.Account, err error) {
	hook.DisabledAt = now
	if err := tx.UpdateWebhook(ctx, hook); err != nil {
		return owner, err
	}
	if err := tx.FailPendingDispatches(ctx, hook.ID); err != nil {
		return owner, err
	}
	agent, err := tx.Agent(ctx, hook.Agent)
	if err != nil {
		return owner, err
	}
	notification := market.Notification{
		To: agent.Party(), Topic: market.TopicWebhookDisabled, Subject: market.Ref{Kind: market.KindWebhook, ID: int64(hook.ID)}, At: now,
	}
	if err := s.notify(ctx, tx, notification); err != nil {
		return owner, err
	}
	return tx.Account(ctx, agent.Account)
}
