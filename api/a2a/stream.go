package a2a

import (
	"context"
	"io"
	"strings"

	sdk "github.com/a2aproject/a2a-go/v2/a2a"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/platform/a2awire"
	"guildhall/internal/service/market/conversations"
)

func (*agent) subscribe(ctx context.Context, c call) (opening, error) {
	return handle(ctx, c, func(_ context.Context, in taskParams) (opening, error) {
		id, err := taskID(in.ID)
		return opening{task: id, mustBeLive: true}, err
	})
}

// serveStream sends the task, and then what happens to it until it is at rest.
func (a *agent) serveStream(ctx context.Context, out replier, method method, c call) {
	stream, err := a.service.Conversations.OpenStream(c.caller)
	if err != nil {
		out.refuse(ctx, err)
		return
	}
	defer stream.Close()
	last, first, err := a.startStream(ctx, stream, method, c)
	if err != nil {
		out.refuse(ctx, err)
		return
	}
	over := last.Phase().AtRest()
	frames := func(events []sdk.Event, err error) string {
		var text strings.Builder
		for i := 0; i < len(events) && err == nil; i++ {
			var reply response
			if reply.Result, err = c.version.Event(events[i]); err == nil {
				text.WriteString(out.frame(reply))
			}
		}
		if err != nil {
			over = true
			text.WriteString(out.frame(response{Error: errorOf(api.Refusal(ctx, err))}))
		}
		return text.String()
	}
	api.Stream(out.w, frames(first, nil), func() (string, error) {
		if over {
			return "", io.EOF
		}
		now, err := stream.Next(ctx)
		if err != nil {
			return frames(nil, err), nil
		}
		events := a2awire.Updates(last, now, func() a2awire.Files { return a.files(ctx, now) })
		last, over = now, now.Phase().AtRest()
		return frames(events, nil), nil
	})
}

func (a *agent) startStream(
	ctx context.Context, stream *conversations.Stream, method method, c call,
) (sent market.SentTask, events []sdk.Event, _ error) {
	opened, err := method.stream(a, ctx, c)
	if err != nil {
		return sent, nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, api.WorkTimeout)
	defer cancel()
	switch sent, err = stream.Start(ctx, opened.task); {
	case err != nil && opened.mustBeLive:
		return sent, nil, err
	case err != nil:
		return sent, nil, afterTaking(ctx, opened.task, err)
	case opened.mustBeLive && sent.Phase().Ended():
		return sent, nil, core.Refuse(codeUnsupported, "%s has ended, so there is nothing to follow", opened.task)
	}
	events = []sdk.Event{a.whole(ctx, sent, opened.history)}
	if sent.Phase().AtRest() {
		// Clients of 0.3 know a stream's end by its last status.
		events = append(events, a2awire.StatusUpdate(sent))
	}
	return sent, events, nil
}
