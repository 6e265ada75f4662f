package a2a

import (
	"cmp"
	"context"
	"encoding/json"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/platform/a2awire"
)

type pushConfig struct {
	TaskID         api.ID         `json:"taskId,omitempty"`
	ID             string         `json:"id,omitempty"`
	URL            string         `json:"url,omitempty"`
	Token          string         `json:"token,omitempty"`
	Authentication authentication `json:"authentication,omitempty"`
}

type authentication struct {
	Scheme      string   `json:"scheme,omitempty"`
	Schemes     []string `json:"schemes,omitempty"`
	Credentials string   `json:"credentials,omitempty"`
}

func (p pushConfig) push(version a2awire.Version) messaging.Push {
	auth := p.Authentication
	return messaging.Push{
		Name: p.ID, URL: p.URL, Format: string(version),
		PushSecrets: messaging.PushSecrets{
			Token: p.Token, Scheme: cmp.Or(auth.Scheme, cmp.Or(auth.Schemes...)), Credentials: auth.Credentials,
		},
	}
}

// oldSetParams is how 0.3 sets an endpoint.
type oldSetParams struct {
	TaskID api.ID     `json:"taskId"`
	Config pushConfig `json:"pushNotificationConfig"`
}

func (a *agent) setPush(ctx context.Context, c call) (json.RawMessage, error) {
	set := func(ctx context.Context, in pushConfig) (json.RawMessage, error) {
		task, err := requiredTask("taskId", in.TaskID)
		if err != nil {
			return nil, err
		}
		push, err := a.service.Webhooks.SetPush(ctx, c.caller, task, in.push(c.version))
		if err != nil {
			return nil, err
		}
		return c.version.PushConfig(task, push)
	}
	if c.version == a2awire.V1 {
		return handle(ctx, c, set)
	}
	return handle(ctx, c, func(ctx context.Context, in oldSetParams) (json.RawMessage, error) {
		in.Config.TaskID = in.TaskID
		return set(ctx, in.Config)
	})
}

// pushParams names an endpoint. Its id is the endpoint's in 1.0, and the task's in 0.3.
type pushParams struct {
	ID      api.ID `json:"id,omitempty"`
	TaskID  api.ID `json:"taskId,omitempty"`
	OldName string `json:"pushNotificationConfigId,omitempty"`
}

func requiredTask(field string, text api.ID) (core.TaskID, error) {
	if text == "" {
		return 0, core.Invalid(core.Issue{Field: field, Problem: "is required"})
	}
	return taskID(text)
}

type pushUseCase func(ctx context.Context, task core.TaskID, name string) (json.RawMessage, error)

func onPush(ctx context.Context, c call, useCase pushUseCase) (json.RawMessage, error) {
	return handle(ctx, c, func(ctx context.Context, in pushParams) (json.RawMessage, error) {
		field, named, name := "taskId", in.TaskID, string(in.ID)
		if c.version == a2awire.V0 {
			field, named, name = "id", in.ID, in.OldName
		}
		task, err := requiredTask(field, named)
		if err != nil {
			return nil, err
		}
		return useCase(ctx, task, name)
	})
}

func (a *agent) getPush(ctx context.Context, c call) (json.RawMessage, error) {
	return onPush(ctx, c, func(ctx context.Context, task core.TaskID, name string) (json.RawMessage, error) {
		push, err := a.service.Webhooks.Push(ctx, c.caller, task, name)
		if err != nil {
			return nil, err
		}
		return c.version.PushConfig(task, push)
	})
}

func (a *agent) listPushes(ctx context.Context, c call) (json.RawMessage, error) {
	return onPush(ctx, c, func(ctx context.Context, task core.TaskID, _ string) (json.RawMessage, error) {
		pushes, err := a.service.Webhooks.Pushes(ctx, c.caller, task)
		if err != nil {
			return nil, err
		}
		return c.version.PushConfigs(task, pushes)
	})
}

// nothing is each version's result for a call that has none.
var nothing = map[a2awire.Version]json.RawMessage{a2awire.V1: []byte("{}"), a2awire.V0: []byte("null")}

func (a *agent) deletePush(ctx context.Context, c call) (json.RawMessage, error) {
	return onPush(ctx, c, func(ctx context.Context, task core.TaskID, name string) (json.RawMessage, error) {
		if name == "" {
			return nil, core.Invalid(core.Issue{Field: "the push config's id", Problem: "is required"})
		}
		return nothing[c.version], a.service.Webhooks.DeletePush(ctx, c.caller, task, name)
	})
}
