package webhooks

import (
	"context"

	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/platform/a2awire"
)

// push sends a task as it stands, and not as it stood at the event, so that a late retry brings no old news.
func (s *Service) push(ctx context.Context, hook messaging.Webhook, agent identity.Agent) (messaging.Attempt, error) {
	push, err := s.openPush(hook)
	if err != nil {
		return messaging.Attempt{}, err
	}
	message, err := s.store.TaskMessage(ctx, agent.ID, hook.Task)
	if err != nil {
		return messaging.Attempt{}, err
	}
	job, err := s.store.Job(ctx, hook.Task)
	if err != nil {
		return messaging.Attempt{}, err
	}
	sent := market.SentTask{View: job.ViewFor(agent.Holder(identity.AgentKey), s.run.Moment()), Message: message}
	header, body, err := a2awire.Notification(push, sent, a2awire.Files{PublicURL: s.publicURL})
	if err != nil {
		return messaging.Attempt{}, err
	}
	return s.sender.Push(ctx, hook.URL, header, body, s.run.Now()), nil
}
