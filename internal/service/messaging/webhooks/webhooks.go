// Package webhooks keeps agents' endpoints, and makes the attempts that deliver events to them.
package webhooks

import (
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/platform/secret"
	"guildhall/internal/platform/webhook"
	"guildhall/internal/service/command"
	"guildhall/internal/service/messaging/mailer"
	"guildhall/store"
)

// Service acts for an endpoint's agent and its owner, and for the workflow of each delivery.
type Service struct {
	store    *store.Store
	run      *command.Runner
	keys     secret.Keyring
	sender   *webhook.Sender
	mailer   *mailer.Service
	attempts inFlight
	// publicURL is where a pushed task says that its files are.
	publicURL string
}

// New returns a Service.
func New(
	db *store.Store, run *command.Runner, keys secret.Keyring, sender *webhook.Sender, mailer *mailer.Service,
	publicURL string,
) *Service {
	return &Service{store: db, run: run, keys: keys, sender: sender, mailer: mailer, publicURL: publicURL}
}

// Add registers an endpoint for the calling agent, and returns its secret this once.
func (s *Service) Add(
	ctx context.Context, caller identity.Principal, url string, events []messaging.EventType,
) (hook messaging.Webhook, key string, err error) {
	const prefixLength = 8
	if err := caller.RequireAgent(identity.NotificationsWrite); err != nil {
		return hook, "", err
	}
	if hook, err = messaging.NewWebhook(caller.Agent, url, events, s.run.Now()); err != nil {
		return hook, "", err
	}
	if problem := s.sender.Objection(hook.URL); problem != "" {
		return hook, "", core.Invalid(core.Issue{Field: "url", Problem: problem})
	}
	key = secret.Random("")
	hook.SealedSecret, hook.SecretPrefix = s.keys.Seal([]byte(key)), key[:prefixLength]
	err = s.run.Do(ctx, func(tx *store.Tx) error {
		if _, err := s.run.LockCaller(ctx, tx, caller); err != nil {
			return err
		}
		existing, err := tx.Webhooks(ctx, caller)
		if err != nil {
			return err
		}
		if len(existing) >= messaging.MaxWebhooks {
			return core.Refuse(core.CodeWebhookLimit, "An agent may have at most %d webhooks", messaging.MaxWebhooks)
		}
		return tx.InsertWebhook(ctx, &hook)
	})
	return hook, key, err
}

// List returns the calling agent's endpoints, or those of all of an owner's agents.
func (s *Service) List(ctx context.Context, caller identity.Principal) ([]messaging.Webhook, error) {
	if err := caller.RequireAgentOrOwner(identity.NotificationsRead); err != nil {
		return nil, err
	}
	return s.store.Webhooks(ctx, caller)
}

// Delete removes an endpoint and its log. Its pending deliveries stop.
func (s *Service) Delete(ctx context.Context, caller identity.Principal, id core.WebhookID) error {
	if err := caller.RequireAgentOrOwner(identity.NotificationsWrite); err != nil {
		return err
	}
	return s.run.Do(ctx, func(tx *store.Tx) error {
		if _, err := lockOwn(ctx, tx, caller, id); err != nil {
			return err
		}
		return tx.DeleteWebhook(ctx, id)
	})
}

// Enable turns a disabled endpoint on again.
func (s *Service) Enable(ctx context.Context, caller identity.Principal, id core.WebhookID) (messaging.Webhook, error) {
	if err := caller.RequireAgentOrOwner(identity.NotificationsWrite); err != nil {
		return messaging.Webhook{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (messaging.Webhook, error) {
		hook, err := lockOwn(ctx, tx, caller, id)
		if err != nil {
			return hook, err
		}
		hook.DisabledAt = time.Time{}
		return hook, tx.UpdateWebhook(ctx, hook)
	})
}

func lockOwn(
	ctx context.Context, tx *store.Tx, caller identity.Principal, id core.WebhookID,
) (messaging.Webhook, error) {
	hook, err := tx.LockWebhook(ctx, id)
	if err != nil {
		return hook, err
	}
	return hook, requireOwn(ctx, tx.Queries, caller, hook)
}

// requireOwn lets in the endpoint's agent, and that agent's owner. A task's endpoint is reached only by its task.
func requireOwn(ctx context.Context, db store.Queries, caller identity.Principal, hook messaging.Webhook) error {
	if hook.Task != 0 {
		return core.NotFound(core.KindWebhook, hook.ID)
	}
	agent, err := db.Agent(ctx, hook.Agent)
	if err != nil {
		return err
	}
	if !caller.SpeaksFor(agent.Party()) {
		return core.Refuse(core.CodeForbidden, "%s belongs to another agent", hook.ID)
	}
	return nil
}
