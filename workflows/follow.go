package workflows

import (
	"slices"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"guildhall/internal/domain/market"
)

// wait tells operators what a state is waiting for, and what its deadline brings.
type wait struct{ awaits, orElse string }

const (
	// shortestSleep keeps a workflow whose clock runs ahead of the worker's from spinning.
	shortestSleep = 100 * time.Millisecond
	// checkInterval is how often a workflow with no deadline asks the database, in case a
	// restore has left it waiting for a signal that will never come.
	checkInterval = 24 * time.Hour
	checkSummary  = "check with the database"
	// keptTransitions caps the transitions that a workflow remembers.
	keptTransitions = 50
)

// follower is one run of a workflow.
type follower struct {
	ctx     workflow.Context
	signals workflow.ReceiveChannel
	// known is the latest report, with every transition heard so far.
	known     market.Report
	published market.Report
	recheck   bool
	checkAt   time.Time

	timer       workflow.Future
	timerFor    time.Time
	cancelTimer workflow.CancelFunc
}

// follow runs until the subject is final: it waits for a change or for the deadline, and
// when the deadline comes first, has the database apply it.
func follow(ctx workflow.Context, input Input, waitIn func(market.Report) wait) (market.Report, error) {
	f := &follower{
		ctx:     ctx,
		signals: workflow.GetSignalChannel(ctx, ChangedSignal),
		known:   market.Report{Subject: input.Subject},
	}
	if input.Known != nil {
		f.known = *input.Known
	}
	answerQuery := func() (market.Report, error) { return f.known, nil }
	if err := workflow.SetQueryHandler(ctx, StateQuery, answerQuery); err != nil {
		return f.known, err
	}
	for {
		f.drain()
		// A workflow that an operator started by hand has heard nothing yet.
		if f.recheck || f.known.Version == 0 && !f.known.Final {
			if err := f.askDatabase(checkSummary, 0); err != nil {
				return f.known, err
			}
			continue
		}
		waiting := waitIn(f.known)
		if err := f.publish(waiting); err != nil || f.known.Final {
			f.setTimer(time.Time{}, "")
			return f.known, err
		}
		if workflow.GetInfo(ctx).GetContinueAsNewSuggested() {
			next := Input{Subject: input.Subject, Known: &f.known}
			return f.known, workflow.NewContinueAsNewError(ctx, workflow.GetInfo(ctx).WorkflowType.Name, next)
		}
		wakeAt := f.known.Deadline
		if wakeAt.IsZero() {
			wakeAt, waiting.orElse = f.nextCheck(), checkSummary
		}
		f.setTimer(wakeAt, waiting.orElse)
		due := f.sleep()
		if err := ctx.Err(); err != nil {
			return f.known, err
		}
		if due {
			if err := f.askDatabase(waiting.orElse, f.known.Version); err != nil {
				return f.known, err
			}
		}
	}
}

// nextCheck keeps the check that is already set, so that a change of state costs no new timer.
func (f *follower) nextCheck() time.Time {
	if now := workflow.Now(f.ctx); !f.checkAt.After(now) {
		f.checkAt = now.Add(checkInterval)
	}
	return f.checkAt
}

// sleep blocks until a signal, the timer or a cancellation, and reports whether the timer fired.
func (f *follower) sleep() (due bool) {
	selector := workflow.NewSelector(f.ctx)
	selector.AddReceive(f.signals, func(workflow.ReceiveChannel, bool) { f.drain() })
	selector.AddReceive(f.ctx.Done(), func(workflow.ReceiveChannel, bool) {})
	if f.timer != nil {
		selector.AddFuture(f.timer, func(workflow.Future) { f.timer, f.timerFor, due = nil, time.Time{}, true })
	}
	selector.Select(f.ctx)
	return due
}

func (f *follower) drain() {
	for {
		var change Change
		if !f.signals.ReceiveAsync(&change) {
			return
		}
		// After a restore, a lower version can be the later news.
		if change.Version > f.known.Version || change.ChangedAt.After(f.known.ChangedAt) {
			f.adopt(change.Report)
		} else if change.Recheck {
			f.recheck = true
		}
	}
}

// askDatabase applies the deadline if it has come, and adopts the answer, which is always
// the truth. If the timer was early the answer has the same deadline, and the wait resumes.
func (f *follower) askDatabase(summary string, afterVersion int) error {
	f.recheck = false
	// A local activity takes one workflow task where an ordinary one takes two.
	ctx := workflow.WithLocalActivityOptions(f.ctx, workflow.LocalActivityOptions{
		Summary:                summary,
		StartToCloseTimeout:    30 * time.Second,
		ScheduleToCloseTimeout: 365 * 24 * time.Hour,
		RetryPolicy:            &temporal.RetryPolicy{InitialInterval: time.Second, MaximumInterval: 30 * time.Second},
	})
	input := DeadlineInput{Subject: f.known.Subject, KnownVersion: afterVersion}
	var report market.Report
	if err := workflow.ExecuteLocalActivity(ctx, ApplyDeadlineActivity, input).Get(ctx, &report); err != nil {
		return err
	}
	f.adopt(report)
	return nil
}

// adopt takes a report as the truth, and joins its transitions to those that came before.
func (f *follower) adopt(report market.Report) {
	firstNew := report.Version + 1
	if len(report.Transitions) > 0 {
		firstNew = report.Transitions[0].Version
	}
	earlier := slices.DeleteFunc(slices.Clone(f.known.Transitions), func(t market.Transition) bool {
		return t.Version >= firstNew
	})
	joined := slices.Concat(earlier, report.Transitions)
	f.known = report
	f.known.Transitions = joined[max(0, len(joined)-keptTransitions):]
}

// setTimer keeps one timer running for the deadline, or none if it is zero.
func (f *follower) setTimer(deadline time.Time, summary string) {
	if deadline.Equal(f.timerFor) {
		return
	}
	if f.timer != nil {
		f.cancelTimer()
	}
	f.timer, f.timerFor = nil, deadline
	if deadline.IsZero() {
		return
	}
	var ctx workflow.Context
	ctx, f.cancelTimer = workflow.WithCancel(f.ctx)
	delay := max(deadline.Sub(workflow.Now(ctx)), shortestSleep)
	f.timer = workflow.NewTimerWithOptions(ctx, delay, workflow.TimerOptions{Summary: summary})
}
