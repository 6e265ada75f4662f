package workflows

import (
	"fmt"
	"time"

	"go.temporal.io/sdk/temporal"
	"go.temporal.io/sdk/workflow"

	"guildhall/internal/domain/core"
)

// WebhookOutcome is what SendWebhookActivity, whose argument is the delivery's ID, returns.
type WebhookOutcome struct {
	State    core.State `json:"state"`
	Attempts int        `json:"attempts"`
	// RetryAt is zero once there will be no more attempts.
	RetryAt time.Time `json:"retryAt,omitzero"`
}

// WebhookDelivery sends one event to one endpoint until it is taken or given up. The
// database keeps the log and picks the backoff, so the URL and the secret never come here.
func WebhookDelivery(ctx workflow.Context, delivery core.Ref) (WebhookOutcome, error) {
	ctx = workflow.WithActivityOptions(ctx, workflow.ActivityOptions{
		Summary: "post the event", StartToCloseTimeout: 30 * time.Second,
		RetryPolicy: &temporal.RetryPolicy{InitialInterval: time.Second, MaximumInterval: time.Minute},
	})
	// A signal says that an attempt is due now, as after a redelivery.
	signals := workflow.GetSignalChannel(ctx, ChangedSignal)
	for {
		for signals.Len() > 0 {
			signals.ReceiveAsync(nil)
		}
		var outcome WebhookOutcome
		if err := workflow.ExecuteActivity(ctx, SendWebhookActivity, delivery).Get(ctx, &outcome); err != nil {
			return outcome, err
		}
		if outcome.RetryAt.IsZero() && signals.Len() == 0 {
			return outcome, nil
		}
		next := outcome.RetryAt.UTC().Format(timeLayout)
		workflow.SetCurrentDetails(ctx, fmt.Sprintf("Attempt %d failed. The next is at %s.", outcome.Attempts, next))
		backoff := workflow.AwaitOptions{
			Timeout:      max(outcome.RetryAt.Sub(workflow.Now(ctx)), shortestSleep),
			TimerOptions: workflow.TimerOptions{Summary: "try again"},
		}
		if _, err := workflow.AwaitWithOptions(ctx, backoff, func() bool { return signals.Len() > 0 }); err != nil {
			return outcome, err
		}
	}
}
