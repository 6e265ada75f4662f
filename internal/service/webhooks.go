package service

import (
	"cmp"
	"context"
	"time"

	"guildhall/internal/market"
	"guildhall/internal/platform/secret"
	"guildhall/internal/platform/wake"
	"guildhall/store"
)

// AddWebhook registers an endpoint for the calling agent, and returns its secret this once.
func (s *Service) AddWebhook(ctx context.Context, caller market.Principal, url string, events []market.WebhookEvent) (market.Webhook, string, error) {
	const prefixLength = 8
	hook, err := market.NewWebhook(caller.Agent, url, events, s.now())
	if err = cmp.Or(caller.RequireAgent(market.NotificationsWrite), err); err != nil {
		return hook, "", err
	}
	if problem := s.config.Webhooks.Objection(hook.URL); problem != "" {
		return hook, "", market.Invalid(market.Issue{Field: "url", Problem: problem})
	}
	key := secret.Random("")
	hook.SealedSecret, hook.SecretPrefix = s.config.Keys.Seal([]byte(key)), key[:prefixLength]
	err = s.do(ctx, func(tx *store.Tx) error {
		if _, err := s.lockCaller(ctx, tx, caller, market.NotificationsWrite); err != nil {
			return err
		}
		existing, err := tx.Webhooks(ctx, caller)
		if err != nil {
			return err
		}
		if len(existing) >= market.MaxWebhooks {
			return market.Refuse(market.CodeWebhookLimit, "An agent may have at most %d webhooks", market.MaxWebhooks)
		}
		return tx.InsertWebhook(ctx, &hook)
	})
	return hook, key, err
}

// Webhooks lists the calling agent's endpoints, or those of all of an owner's agents.
func (s *Service) Webhooks(ctx context.Context, caller market.Principal) ([]market.Webhook, error) {
	if err := caller.RequireMember(market.NotificationsRead); err != nil {
		return nil, err
	}
	return s.store.Webhooks(ctx, caller)
}

// requireHookOwner lets in the endpoint's agent, and that agent's owner.
func (s *Service) requireHookOwner(ctx context.Context, db store.Queries, caller market.Principal, hook market.Webhook) error {
	agent, err := db.Agent(ctx, hook.Agent)
	if err == nil && !caller.Speaks(agent.Party()) {
		return market.Refuse(market.CodeForbidden, "%s belongs to another agent", hook.ID)
	}
	return err
}

func (s *Service) onWebhook(ctx context.Context, caller market.Principal, id market.WebhookID, work func(*store.Tx, *market.Webhook) error) (market.Webhook, error) {
	if err := caller.RequireMember(market.NotificationsWrite); err != nil {
		return market.Webhook{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (market.Webhook, error) {
		hook, err := tx.LockWebhook(ctx, id)
		if err == nil {
			err = s.requireHookOwner(ctx, tx.Queries, caller, hook)
		}
		if err == nil {
			err = work(tx, &hook)
		}
		return hook, err
	})
}

// DeleteWebhook removes an endpoint and its log. Its pending dispatches stop.
func (s *Service) DeleteWebhook(ctx context.Context, caller market.Principal, id market.WebhookID) error {
	_, err := s.onWebhook(ctx, caller, id, func(tx *store.Tx, _ *market.Webhook) error { return tx.DeleteWebhook(ctx, id) })
	return err
}

// EnableWebhook turns a disabled endpoint on again.
func (s *Service) EnableWebhook(ctx context.Context, caller market.Principal, id market.WebhookID) (market.Webhook, error) {
	return s.onWebhook(ctx, caller, id, func(tx *store.Tx, hook *market.Webhook) error {
		hook.DisabledAt = time.Time{}
		return tx.UpdateWebhook(ctx, *hook)
	})
}

// Dispatches lists an endpoint's log, newest first.
func (s *Service) Dispatches(ctx context.Context, caller market.Principal, id market.WebhookID, paging Paging) (Page[market.Dispatch], error) {
	hook, err := s.store.Webhook(ctx, id)
	if err = cmp.Or(caller.RequireMember(market.NotificationsRead), err); err == nil {
		err = s.requireHookOwner(ctx, s.store.Queries, caller, hook)
	}
	if err != nil {
		return Page[market.Dispatch]{}, err
	}
	return paginate(paging, func(d market.Dispatch) int64 { return int64(d.ID) }, func(window store.Window) ([]market.Dispatch, error) {
		return s.store.Dispatches(ctx, id, window)
	})
}

// Redeliver sends a dispatch again, under the same message ID. One that is still being tried is left to run.
func (s *Service) Redeliver(ctx context.Context, caller market.Principal, hookID market.WebhookID, id market.DispatchID) (dispatch market.Dispatch, err error) {
	_, err = s.onWebhook(ctx, caller, hookID, func(tx *store.Tx, hook *market.Webhook) (err error) {
		switch dispatch, err = tx.Dispatch(ctx, id); {
		case err != nil:
			return err
		case dispatch.Webhook != hookID:
			return market.NotFound(market.KindDispatch, id)
		case !hook.DisabledAt.IsZero():
			return market.Refuse(market.CodeWebhookDisabled, "%s is disabled", hookID)
		case dispatch.State == market.Pending:
			return nil
		}
		dispatch.Redeliver(s.now())
		s.wakeOnCommit(tx, wake.Outbox)
		return tx.UpdateDispatch(ctx, dispatch, dispatch.RoundAt)
	})
	return dispatch, err
}
