package webhooks

import (
	"context"
	"fmt"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/platform/mail"
	"guildhall/store"
)

const (
	// workflowGrace is how late an attempt may be before its workflow is presumed lost.
	workflowGrace = 30 * time.Second
	// crowdedDelay is how long an attempt waits when its endpoint has too many under way.
	crowdedDelay = 10 * time.Second
)

const disabledMail = `Guildhall has stopped sending events to %s of your agent %s, because the endpoint
kept failing. The agent can read the log at GET /api/v1/webhooks/%[3]d/deliveries, and turn the
webhook on again with POST /api/v1/webhooks/%[3]d/enable.
`

// Attempt makes one attempt, if one is due, and returns the delivery as it then stands.
func (s *Service) Attempt(ctx context.Context, id core.WebhookDeliveryID) (messaging.WebhookDelivery, error) {
	delivery, err := s.attempt(ctx, id)
	if code := core.CodeOf(err); code == core.CodeWebhookDeliveryNotFound || code == core.CodeWebhookNotFound {
		return messaging.WebhookDelivery{State: messaging.Cancelled}, nil
	}
	return delivery, err
}

func (s *Service) attempt(ctx context.Context, id core.WebhookDeliveryID) (messaging.WebhookDelivery, error) {
	delivery, err := s.store.WebhookDelivery(ctx, id)
	if err != nil || !s.run.Moment().Reached(delivery.NextAttemptAt) {
		return delivery, err
	}
	hook, err := s.store.Webhook(ctx, delivery.Webhook)
	if err != nil {
		return delivery, err
	}
	agent, err := s.store.Agent(ctx, hook.Agent)
	if err != nil {
		return delivery, err
	}
	// The endpoint may be an intruder's. A push also has the task as it is now, which a suspended agent may not read.
	if hook.Disabled() || hook.Task != 0 && agent.Suspended() {
		fail := func(tx *store.Tx) error { return tx.FailPendingWebhookDeliveries(ctx, hook.ID) }
		return messaging.WebhookDelivery{State: messaging.Failed}, s.store.Transact(ctx, fail)
	}
	leave := s.attempts.enter(hook.ID, agent.Account)
	if leave == nil {
		// The workflow ends and the relay starts another, so that a long queue grows no history.
		delivery.NextAttemptAt = time.Time{}
		return delivery, s.store.RestartWebhookDelivery(ctx, id, s.run.Now().Add(crowdedDelay))
	}
	attempt, err := s.send(ctx, hook, agent, delivery)
	leave()
	if err != nil {
		return delivery, err
	}
	return s.record(ctx, delivery, attempt)
}

func (s *Service) send(
	ctx context.Context, hook messaging.Webhook, agent identity.Agent, delivery messaging.WebhookDelivery,
) (messaging.Attempt, error) {
	if hook.Task != 0 {
		return s.push(ctx, hook, agent)
	}
	key, err := s.keys.Open(hook.SealedSecret)
	if err != nil {
		return messaging.Attempt{}, err
	}
	return s.sender.Send(ctx, hook.URL, string(key), delivery, s.run.Now()), nil
}

// record stores the outcome of an attempt, and tells the owner if that disabled the endpoint.
func (s *Service) record(
	ctx context.Context, delivery messaging.WebhookDelivery, attempt messaging.Attempt,
) (messaging.WebhookDelivery, error) {
	id, hookID := delivery.ID, delivery.Webhook
	var hook messaging.Webhook
	var owner identity.Account
	err := s.store.Transact(ctx, func(tx *store.Tx) (err error) {
		if hook, err = tx.LockWebhook(ctx, hookID); err != nil {
			return err
		}
		if delivery, err = tx.WebhookDelivery(ctx, id); err != nil || delivery.State != messaging.Pending {
			return err
		}
		at := s.run.Moment()
		disable := delivery.Record(attempt, hook, at)
		if err := tx.UpdateWebhookDelivery(ctx, delivery, delivery.NextAttemptAt.Add(workflowGrace)); err != nil {
			return err
		}
		if delivery.State == messaging.Succeeded {
			hook.SucceededAt = at.Now
			return tx.UpdateWebhook(ctx, hook)
		}
		if disable && !hook.Disabled() {
			owner, err = s.disable(ctx, tx, hook, at.Now)
		}
		return err
	})
	if err == nil && owner.Verified() {
		// The notification is the record; a mail that fails is logged and not tried again.
		_ = s.mailer.Send(ctx, mail.Message{
			To:      owner.Email,
			Subject: "A Guildhall webhook was disabled",
			Body:    fmt.Sprintf(disabledMail, hook.ID, hook.Agent, int64(hook.ID)),
		})
	}
	return delivery, err
}

// disable stops an endpoint and returns the account to tell. Nobody is told of a task's, of which there are many.
func (s *Service) disable(
	ctx context.Context, tx *store.Tx, hook messaging.Webhook, now time.Time,
) (owner identity.Account, err error) {
	hook.DisabledAt = now
	if err := tx.UpdateWebhook(ctx, hook); err != nil {
		return owner, err
	}
	if err := tx.FailPendingWebhookDeliveries(ctx, hook.ID); err != nil || hook.Task != 0 {
		return owner, err
	}
	agent, err := tx.Agent(ctx, hook.Agent)
	if err != nil {
		return owner, err
	}
	notification := messaging.Notification{
		To:      agent.Party(),
		Topic:   messaging.TopicWebhookDisabled,
		Subject: core.RefTo(core.KindWebhook, hook.ID),
		At:      now,
	}
	if err := s.run.Notify(ctx, tx, notification); err != nil {
		return owner, err
	}
	return tx.Account(ctx, agent.Account)
}
