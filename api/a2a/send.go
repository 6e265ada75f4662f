package a2a

import (
	"cmp"
	"context"
	"encoding/json"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
)

type sendParams struct {
	Message       message         `json:"message"`
	Configuration configuration   `json:"configuration,omitempty"`
	Metadata      *api.JSONObject `json:"metadata,omitempty"`
}

type configuration struct {
	HistoryLength     int64       `json:"historyLength,omitempty"`
	ReturnImmediately bool        `json:"returnImmediately,omitempty"`
	Push              *pushConfig `json:"taskPushNotificationConfig,omitempty"`
	// Of 0.3.
	Blocking *bool       `json:"blocking,omitempty"`
	OldPush  *pushConfig `json:"pushNotificationConfig,omitempty"`
}

// sendWait has a default that ends before the minute after which many clients give up. Work can take hours.
var sendWait = core.Bounds{Default: 50, Max: core.WaitSeconds.Max}

// opening is the task that a call goes on to wait for or to stream.
type opening struct {
	task    core.TaskID
	wait    time.Duration
	history int64
	// mustBeLive refuses a task that has ended.
	mustBeLive bool
}

func (a *agent) sendMessage(ctx context.Context, c call) (json.RawMessage, error) {
	opened, err := a.receive(ctx, c)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, opened.wait+api.WorkTimeout)
	defer cancel()
	sent, err := a.service.Conversations.Await(ctx, c.caller, opened.task, opened.wait)
	if err != nil {
		return nil, afterTaking(ctx, opened.task, err)
	}
	return c.version.Event(a.whole(ctx, sent, opened.history))
}

// receive takes a message in. All that can be wrong with the call is found before that.
func (a *agent) receive(ctx context.Context, c call) (opening, error) {
	return handle(ctx, c, func(ctx context.Context, in sendParams) (opened opening, err error) {
		config := in.Configuration
		if err := core.Joined(in.Message.check(), checkHistory(config.HistoryLength)); err != nil {
			return opened, err
		}
		var push messaging.Push
		if asked := cmp.Or(config.Push, config.OldPush); asked != nil {
			if push, err = a.service.Webhooks.CheckPush(c.caller, asked.push(c.version)); err != nil {
				return opened, core.Within("pushNotificationConfig", err)
			}
		}
		if opened, err = a.take(ctx, c, in); err != nil {
			return opened, err
		}
		opened.history = config.HistoryLength
		if config.ReturnImmediately || config.Blocking != nil && !*config.Blocking {
			opened.wait = 0
		}
		if push.URL != "" {
			_, err = a.service.Webhooks.SetPush(ctx, c.caller, opened.task, push)
		}
		return opened, afterTaking(ctx, opened.task, err)
	})
}

func (a *agent) take(ctx context.Context, c call, in sendParams) (opening, error) {
	if in.Message.TaskID != "" {
		answer, err := answerOf(in)
		if err == nil {
			err = a.service.Conversations.Judge(ctx, c.caller, answer)
		}
		return opening{task: answer.Task}, err
	}
	request, given, err := requestOf(in, c.address)
	if err != nil {
		return opening{}, err
	}
	seconds, err := core.Parameter("waitSeconds", given.WaitSeconds, sendWait)
	if err != nil {
		return opening{}, err
	}
	id, err := a.service.Conversations.Post(ctx, c.caller, request)
	return opening{task: id, wait: time.Duration(seconds) * time.Second}, err
}

// afterTaking has an error say that the message had its effect, or its sender would post the task again.
func afterTaking(ctx context.Context, task core.TaskID, err error) error {
	if err == nil {
		return nil
	}
	refusal := *api.Refusal(ctx, err)
	refusal.Message = task.String() + " has taken the message, but the rest of the call failed: " + refusal.Message
	return &refusal
}
