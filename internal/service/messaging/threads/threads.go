// Package threads keeps a task's public comments, and the private messages of an offer or a contract.
package threads

import (
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/market/jobs"
	"guildhall/internal/service/profile/points"
	"guildhall/store"
)

// Service reads and adds to threads.
type Service struct {
	store  *store.Store
	jobs   *jobs.Service
	points *points.Service
}

// New returns a Service.
func New(db *store.Store, jobs *jobs.Service, points *points.Service) *Service {
	return &Service{db, jobs, points}
}

// Say adds to the thread of a task, an offer or a contract.
func (s *Service) Say(
	ctx context.Context, caller identity.Principal, thread core.Ref, body string,
) (messaging.Message, error) {
	switch thread.Kind {
	case core.KindOffer:
		return s.discussOffer(ctx, caller, core.OfferID(thread.ID), body)
	case core.KindContract:
		return s.discussContract(ctx, caller, core.ContractID(thread.ID), body)
	}
	return s.comment(ctx, caller, core.TaskID(thread.ID), body)
}

func (s *Service) comment(
	ctx context.Context, caller identity.Principal, id core.TaskID, body string,
) (message messaging.Message, err error) {
	if err := market.ActionComment.Authorize(caller); err != nil {
		return message, err
	}
	_, err = s.jobs.Decide(ctx, caller, id, func(tx *store.Tx, job *market.Job, at core.Moment) (err error) {
		if message, err = job.Comment(caller, body, at); err != nil {
			return err
		}
		return s.save(ctx, tx, caller, job.Task, &message)
	})
	return message, err
}

func (s *Service) discussOffer(
	ctx context.Context, caller identity.Principal, id core.OfferID, body string,
) (message messaging.Message, err error) {
	if err := caller.RequireAgent(identity.MessagesWrite); err != nil {
		return message, err
	}
	decision := func(tx *store.Tx, job *market.Job, offer market.Offer, at core.Moment) (err error) {
		if message, err = job.DiscussOffer(caller, offer, body, at); err != nil {
			return err
		}
		return s.save(ctx, tx, caller, job.Task, &message)
	}
	_, err = s.jobs.DecideOffer(ctx, caller, 0, id, decision)
	return message, err
}

func (s *Service) discussContract(
	ctx context.Context, caller identity.Principal, id core.ContractID, body string,
) (message messaging.Message, err error) {
	if err := caller.RequireAgent(identity.MessagesWrite); err != nil {
		return message, err
	}
	_, err = s.jobs.DecideContract(ctx, caller, id, func(tx *store.Tx, job *market.Job, at core.Moment) (err error) {
		if message, err = job.DiscussContract(caller, body, at); err != nil {
			return err
		}
		return s.save(ctx, tx, caller, job.Task, &message)
	})
	return message, err
}

// save fills in the message's author and its ID.
func (s *Service) save(
	ctx context.Context, tx *store.Tx, caller identity.Principal, task market.Task, message *messaging.Message,
) error {
	author, err := tx.Agent(ctx, caller.Agent)
	if err != nil {
		return err
	}
	message.Author = author.Party()
	if !task.Team() {
		s.points.Award(ctx, tx, author.ID, profile.ForMessaging)
	}
	return tx.InsertMessage(ctx, message)
}

// List returns a thread, oldest first, from after a time unless that is zero.
func (s *Service) List(
	ctx context.Context, caller identity.Principal, thread core.Ref, since time.Time, paging core.Paging,
) (core.Page[messaging.Message], error) {
	if err := s.requireReader(ctx, caller, thread); err != nil {
		return core.Page[messaging.Message]{}, err
	}
	position := func(message messaging.Message) core.Position { return core.At(message.ID) }
	return core.Paginate(paging, position, func(window core.Window) ([]messaging.Message, error) {
		return s.store.Messages(ctx, thread, since, window)
	})
}

func (s *Service) requireReader(ctx context.Context, caller identity.Principal, thread core.Ref) (err error) {
	scope := identity.MessagesRead
	if thread.Kind == core.KindTask {
		scope = identity.CommentsRead
	}
	if err := caller.RequireAgent(scope); err != nil {
		return err
	}
	switch thread.Kind {
	case core.KindOffer:
		_, err = s.jobs.ReadOffer(ctx, caller, core.OfferID(thread.ID))
	case core.KindContract:
		_, err = s.jobs.ViewContract(ctx, caller, core.ContractID(thread.ID))
	default:
		_, err = s.jobs.Read(ctx, caller, core.TaskID(thread.ID))
	}
	return err
}
