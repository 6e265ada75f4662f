package webhooks

import (
	"context"
	"encoding/hex"
	"encoding/json"
	"slices"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/platform/wake"
	"guildhall/store"
)

// CheckPush refuses what SetPush would on any task, so that a caller can ask before it posts one.
func (s *Service) CheckPush(caller identity.Principal, push messaging.Push) (messaging.Push, error) {
	// The endpoint is sent the task and its result, so the token must be one that reads them.
	for _, scope := range []identity.Scope{identity.NotificationsWrite, identity.TasksRead, identity.SubmissionsRead} {
		if err := caller.RequireAgent(scope); err != nil {
			return push, err
		}
	}
	push, err := push.Checked()
	if err != nil {
		return push, err
	}
	if problem := s.sender.Objection(push.URL); problem != "" {
		return push, core.Invalid(core.Issue{Field: "url", Problem: problem})
	}
	if push.Name == "" {
		// Named after its URL, it is not added again by a call that is repeated.
		push.Name = "push_" + hex.EncodeToString(s.keys.Digest("push", push.URL)[:6])
	}
	return push, nil
}

// SetPush gives a task that the caller sent an endpoint, in place of any with its name. A task that is at rest
// is pushed at once, since it may have got there while this call was on its way.
func (s *Service) SetPush(
	ctx context.Context, caller identity.Principal, task core.TaskID, push messaging.Push,
) (messaging.Push, error) {
	push, err := s.CheckPush(caller, push)
	if err != nil {
		return push, err
	}
	secrets, err := json.Marshal(push.PushSecrets)
	if err != nil {
		return push, err
	}
	hook := messaging.Webhook{
		Agent: caller.Agent, Task: task, Name: push.Name, Format: push.Format, URL: push.URL,
		Events: []messaging.EventType{}, SealedSecret: s.keys.Seal(secrets), CreatedAt: s.run.Now(),
	}
	return push, s.run.Do(ctx, func(tx *store.Tx) error {
		job, err := s.clearPush(ctx, tx, caller, task, push.Name)
		if err != nil {
			return err
		}
		others, err := tx.Pushes(ctx, task)
		if err != nil {
			return err
		}
		if len(others) >= messaging.MaxPushes {
			return core.Refuse(core.CodeWebhookLimit, "A task may have at most %d push endpoints", messaging.MaxPushes)
		}
		if err := tx.InsertWebhook(ctx, &hook); err != nil || !job.Phase().AtRest() {
			return err
		}
		s.run.WakeOnCommit(tx, wake.Outbox)
		return tx.PushNow(ctx, hook, s.run.Now())
	})
}

// DeletePush removes an endpoint, and stops its pending deliveries. Repeating it is no error.
func (s *Service) DeletePush(ctx context.Context, caller identity.Principal, task core.TaskID, name string) error {
	if err := caller.RequireAgent(identity.NotificationsWrite); err != nil {
		return err
	}
	return s.run.Do(ctx, func(tx *store.Tx) error {
		_, err := s.clearPush(ctx, tx, caller, task, name)
		return err
	})
}

// clearPush locks the caller and its task, and frees a name among the task's endpoints.
func (s *Service) clearPush(
	ctx context.Context, tx *store.Tx, caller identity.Principal, task core.TaskID, name string,
) (*market.Job, error) {
	if _, err := s.run.LockCaller(ctx, tx, caller); err != nil {
		return nil, err
	}
	if _, err := tx.TaskMessage(ctx, caller.Agent, task); err != nil {
		return nil, err
	}
	job, err := tx.LockJob(ctx, task)
	if err != nil {
		return nil, err
	}
	return job, tx.DeletePush(ctx, task, name)
}

// Pushes lists the endpoints of a task that the caller sent. Of their secrets they have only the scheme.
func (s *Service) Pushes(ctx context.Context, caller identity.Principal, task core.TaskID) ([]messaging.Push, error) {
	if err := caller.RequireAgent(identity.NotificationsRead); err != nil {
		return nil, err
	}
	if _, err := s.store.TaskMessage(ctx, caller.Agent, task); err != nil {
		return nil, err
	}
	hooks, err := s.store.Pushes(ctx, task)
	pushes := make([]messaging.Push, len(hooks))
	for i := 0; i < len(hooks) && err == nil; i++ {
		pushes[i], err = s.openPush(hooks[i])
		pushes[i].Token, pushes[i].Credentials = "", ""
	}
	return pushes, err
}

// Push returns one of those, or with no name, the first.
func (s *Service) Push(
	ctx context.Context, caller identity.Principal, task core.TaskID, name string,
) (messaging.Push, error) {
	pushes, err := s.Pushes(ctx, caller, task)
	if err != nil {
		return messaging.Push{}, err
	}
	found := slices.IndexFunc(pushes, func(push messaging.Push) bool { return name == "" || push.Name == name })
	if found < 0 {
		return messaging.Push{}, core.Refuse(core.CodeWebhookNotFound, "%s has no such push endpoint", task)
	}
	return pushes[found], nil
}

func (s *Service) openPush(hook messaging.Webhook) (messaging.Push, error) {
	push := messaging.Push{Name: hook.Name, URL: hook.URL, Format: hook.Format}
	secrets, err := s.keys.Open(hook.SealedSecret)
	if err == nil {
		err = json.Unmarshal(secrets, &push.PushSecrets)
	}
	return push, err
}
