package relay

import (
	"context"
	"errors"
	"time"

	"go.temporal.io/sdk/client"
	"golang.org/x/sync/errgroup"

	"guildhall/internal/domain/core"
	"guildhall/internal/platform/wake"
	"guildhall/workflows"
)

const (
	fanOutBatch       = 50
	deliveriesPerHook = 4
	// deliveryLease is how long a pending delivery may go without an attempt before its workflow is started again.
	deliveryLease = 30 * time.Second
)

// DeliverWebhooks fans events out to webhooks and starts a workflow for each, until the context ends. It
// also restarts any that were lost. It runs apart from the outbox, which it can never hold up.
func (r *Relay) DeliverWebhooks(ctx context.Context) {
	commits := r.Hub.Watch(wake.Outbox)
	defer commits.Stop()
	for ctx.Err() == nil {
		busy, err := r.webhookBatch(ctx)
		if err != nil {
			r.Log.Debug("could not start webhook deliveries", "error", err)
			wake.Sleep(ctx, retryDelay)
		} else if !busy {
			// The pause keeps a stream of commits that no endpoint wants from costing a query each.
			wake.Sleep(ctx, idleInterval/5)
			select {
			case <-commits.C:
			case <-time.After(idleInterval):
			case <-ctx.Done():
			}
		}
	}
}

func (r *Relay) webhookBatch(ctx context.Context) (busy bool, err error) {
	if work, err := r.Store.HasWebhookWork(ctx); !work {
		return false, err
	}
	now := r.Clock()
	taken, err := r.Store.FanOut(ctx, fanOutBatch, now)
	if err != nil {
		return false, err
	}
	due, err := r.Store.LeaseWebhookDeliveries(ctx, deliveriesPerHook, quietPace.batch, now, now.Add(deliveryLease))
	if err != nil {
		return false, err
	}
	var starters errgroup.Group
	starters.SetLimit(deliveriesPerHook)
	sendCtx, cancel := context.WithTimeout(ctx, batchTimeout)
	defer cancel()
	for _, id := range due {
		starters.Go(func() error {
			if err := r.signalDelivery(sendCtx, id); err != nil {
				return errors.Join(err, r.Store.RestartWebhookDelivery(ctx, id, r.Clock().Add(retryDelay)))
			}
			return nil
		})
	}
	return taken+len(due) > 0, starters.Wait()
}

// signalDelivery tells a delivery's workflow that an attempt is due, and starts it if it is not running.
func (r *Relay) signalDelivery(ctx context.Context, id core.WebhookDeliveryID) error {
	options := client.StartWorkflowOptions{
		TaskQueue:     workflows.WebhookQueue,
		StaticSummary: "One event on its way to a webhook",
	}
	delivery := core.Ref{Kind: core.KindWebhookDelivery, ID: int64(id)}
	_, err := r.Temporal.SignalWithStartWorkflow(ctx, id.String(),
		workflows.ChangedSignal, nil,
		options, workflows.WebhookType, delivery)
	return err
}
