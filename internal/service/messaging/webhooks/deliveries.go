package webhooks

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/platform/wake"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// Deliveries lists an endpoint's log, newest first.
func (s *Service) Deliveries(
	ctx context.Context, caller identity.Principal, id core.WebhookID, paging core.Paging,
) (page core.Page[messaging.WebhookDelivery], err error) {
	if err := caller.RequireAgentOrOwner(identity.NotificationsRead); err != nil {
		return page, err
	}
	hook, err := s.store.Webhook(ctx, id)
	if err != nil {
		return page, err
	}
	if err := requireOwn(ctx, s.store.Queries, caller, hook); err != nil {
		return page, err
	}
	position := func(delivery messaging.WebhookDelivery) core.Position { return core.At(delivery.ID) }
	return core.Paginate(paging, position, func(window core.Window) ([]messaging.WebhookDelivery, error) {
		return s.store.WebhookDeliveries(ctx, id, window)
	})
}

// Redeliver sends a delivery again, under the same message ID. One that is still being tried is left to run.
func (s *Service) Redeliver(
	ctx context.Context, caller identity.Principal, hookID core.WebhookID, id core.WebhookDeliveryID,
) (messaging.WebhookDelivery, error) {
	if err := caller.RequireAgentOrOwner(identity.NotificationsWrite); err != nil {
		return messaging.WebhookDelivery{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (messaging.WebhookDelivery, error) {
		hook, err := lockOwn(ctx, tx, caller, hookID)
		if err != nil {
			return messaging.WebhookDelivery{}, err
		}
		delivery, err := tx.WebhookDelivery(ctx, id)
		switch {
		case err != nil:
			return delivery, err
		case delivery.Webhook != hookID:
			return delivery, core.NotFound(core.KindWebhookDelivery, id)
		case hook.Disabled():
			return delivery, core.Refuse(core.CodeWebhookDisabled, "%s is disabled", hookID)
		case delivery.State == messaging.Pending:
			return delivery, nil
		}
		delivery.Redeliver(s.run.Now())
		s.run.WakeOnCommit(tx, wake.Outbox)
		return delivery, tx.UpdateWebhookDelivery(ctx, delivery, delivery.RoundAt)
	})
}
