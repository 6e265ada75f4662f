package mcp

import (
	"context"
	"encoding/json"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	sdk "github.com/modelcontextprotocol/go-sdk/mcp"

	"guildhall/api/planview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service/market/progress"
)

// A tool that is still at work after firstReport says so, and again every reportInterval. Hosts
// show that to their users, and many wait on while it comes.
const (
	firstReport    = time.Second
	reportInterval = 3 * time.Second
)

// wantsProgress reports whether a request asks for it. Its answer must then be a stream.
func wantsProgress(body []byte) bool {
	var call struct {
		Params struct {
			Meta struct{ ProgressToken json.RawMessage } `json:"_meta"`
		}
	}
	return json.Unmarshal(body, &call) == nil && call.Params.Meta.ProgressToken != nil
}

// describer says how the thing that a tool waits for stands, or returns "" if it cannot.
type describer func(context.Context) string

type describerKey struct{}

// reportProgress tells the host how long a call has run, until stop is called. It does nothing unless asked to.
func reportProgress(ctx context.Context, call *sdk.CallToolRequest) (_ context.Context, stop func()) {
	token := call.Params.GetProgressToken()
	if token == nil {
		return ctx, func() {}
	}
	var describe atomic.Pointer[describer]
	var reporting sync.WaitGroup
	done, began := make(chan struct{}), time.Now()
	reporting.Go(func() {
		for wait := firstReport; ; wait = reportInterval {
			select {
			case <-done:
				return
			case <-time.After(wait):
			}
			report := &sdk.ProgressNotificationParams{ProgressToken: token,
				Progress: time.Since(began).Round(time.Second).Seconds()}
			if current := describe.Load(); current != nil {
				report.Message = (*current)(ctx)
			}
			// A host that has gone ends the call too.
			_ = call.Session.NotifyProgress(ctx, report)
		}
	})
	return context.WithValue(ctx, describerKey{}, &describe), func() {
		close(done)
		reporting.Wait()
	}
}

// waitsFor gives the words for the reports of a call, if there are any.
func waitsFor(ctx context.Context, describe describer) {
	if current, ok := ctx.Value(describerKey{}).(*atomic.Pointer[describer]); ok {
		current.Store(&describe)
	}
}

// describeTask adds the provider's latest line, for a caller who may read it.
func (t *tools) describeTask(caller identity.Principal, id core.TaskID) describer {
	var seen progress.Seen
	var latest string
	return func(ctx context.Context) string {
		news, err := t.service.Progress.Follow(ctx, caller, id, seen, 0)
		if err != nil {
			return "Waiting for " + id.String()
		}
		for _, line := range news.Lines {
			seen.Line, latest = line.Number, ": "+line.Text
		}
		return fmt.Sprintf("%s is %s%s", id, news.Task.State, latest)
	}
}

func (t *tools) describePlan(caller identity.Principal, id core.PlanID) describer {
	return func(ctx context.Context) string {
		view, err := t.service.Plans.Follow(ctx, caller, id, nil, 0)
		if err != nil {
			return "Waiting for " + id.String()
		}
		items := planview.SummaryOf(view.Plan).Items
		return fmt.Sprintf("%s is %s: %d of %d done", id, view.State, items.Done, items.Total)
	}
}
