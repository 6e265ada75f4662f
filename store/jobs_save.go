package store

import (
	"cmp"
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/ledger"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/messaging"
)

// SaveJobs stores what one decision did to each locked job: its rows, history, ledger entries,
// notifications and outbox rows. It fills in the IDs of whatever the decisions made.
func (t *Tx) SaveJobs(ctx context.Context, jobs ...*market.Job) error {
	return t.SaveJobsWith(ctx, nil, jobs...)
}

// SaveJobsWith is SaveJobs with other notifications, so that all mailboxes are locked in one order.
func (t *Tx) SaveJobsWith(ctx context.Context, notifications []messaging.Notification, jobs ...*market.Job) error {
	batch := &pgx.Batch{}
	var transfers []ledger.Transfer
	for _, job := range jobs {
		if err := t.saveRows(ctx, batch, job); err != nil {
			return err
		}
		for i := range job.Effects.Notifications {
			if subject := &job.Effects.Notifications[i].Subject; subject.ID == 0 {
				*subject = job.Ref(subject.Kind)
			}
		}
		for _, event := range job.WebhookEvents() {
			queueWebhookEvent(batch, event)
		}
		queuePhase(batch, job)
		transfers = append(transfers, job.Effects.Transfers...)
		notifications = append(notifications, job.Effects.Notifications...)
	}
	slices.SortStableFunc(transfers, func(a, b ledger.Transfer) int { return cmp.Compare(a.Account(), b.Account()) })
	for _, transfer := range transfers {
		job := jobs[slices.IndexFunc(jobs, func(j *market.Job) bool { return j.Task.ID == transfer.Task })]
		queueTransfer(batch, transfer, job.Task.ChangedAt)
	}
	queueNotifications(batch, notifications)
	return t.db.SendBatch(ctx, batch).Close()
}

// saveRows inserts new rows at once, for their IDs, and queues the rest.
func (t *Tx) saveRows(ctx context.Context, batch *pgx.Batch, job *market.Job) error {
	if job.Effects.OfferChanged {
		if err := t.saveOffer(ctx, batch, job.Offer); err != nil {
			return err
		}
	}
	if job.Effects.OffersClosed {
		if err := t.closeOffers(ctx, job); err != nil {
			return err
		}
	}
	if job.Effects.OfferChanged || job.Effects.OffersClosed {
		queueCounterClosing(batch, job)
	}
	if job.Effects.CounterOffersVoid {
		queueCounterVoiding(batch, job)
	}
	if err := t.saveTransitions(ctx, batch, job); err != nil {
		return err
	}
	for _, delivery := range job.Effects.Deliveries {
		if err := t.saveDelivery(ctx, batch, job.Task.ID, delivery); err != nil {
			return err
		}
	}
	if job.Effects.DisputeChanged {
		return t.saveDispute(ctx, batch, job.Dispute)
	}
	return nil
}

// saveTransitions saves each subject once, however often the decision moved it.
func (t *Tx) saveTransitions(ctx context.Context, batch *pgx.Batch, job *market.Job) error {
	saved := map[core.Ref]bool{}
	for i := range job.Effects.Transitions {
		transition := &job.Effects.Transitions[i]
		if !saved[transition.Subject] {
			progress, err := t.saveSubject(ctx, batch, job, &transition.Subject)
			if err != nil {
				return err
			}
			saved[transition.Subject] = true
			if job.Task.Lane == market.LaneBulk {
				queueBulkOutbox(batch, transition.Subject, transition.Version-1, progress)
			} else {
				queueOutbox(batch, transition.Subject, transition.Version-1, progress)
			}
		}
		queueTransition(batch, job.Task.ID, *transition)
	}
	return nil
}

// saveSubject also fills in the ID of a subject that is new.
func (t *Tx) saveSubject(
	ctx context.Context, batch *pgx.Batch, job *market.Job, subject *core.Ref,
) (_ core.Progress, err error) {
	switch subject.Kind {
	case core.KindPayment:
		return t.savePayment(ctx, job, subject)
	case core.KindHold:
		err = t.saveHold(ctx, batch, job)
	case core.KindProposal:
		err = t.saveProposal(ctx, batch, job)
	case core.KindContract:
		err = t.saveContract(ctx, batch, job)
	default:
		err = queueTask(batch, job)
	}
	*subject = job.Ref(subject.Kind)
	return job.Progress(subject.Kind), err
}

// turnRow is what a new hold and a new contract share.
func turnRow(job *market.Job) row {
	var offer core.OfferID
	if job.Offer != nil {
		offer = job.Offer.ID
	}
	return row{
		{"task_id", job.Task.ID}, {"agent_id", job.Provider.Agent}, {"offer_id", nullID(offer)},
		{"created_at", job.Task.ChangedAt},
	}
}
