package service

import (
	"context"
	"time"

	"guildhall/internal/market"
	"guildhall/store"
)

// Say adds to a thread: a task's public comments, or the private messages of an offer or a contract.
func (s *Service) Say(ctx context.Context, caller market.Principal, thread market.Ref, body string) (message market.Message, err error) {
	// write saves the message that the market makes of a body.
	write := func(tx *store.Tx, compose func(author market.Party) (market.Message, error)) error {
		author, err := tx.Agent(ctx, caller.Agent)
		if err != nil {
			return err
		}
		if message, err = compose(author.Party()); err != nil {
			return err
		}
		s.award(ctx, tx, author.ID, market.DeedMessage)
		return tx.InsertMessage(ctx, &message)
	}
	switch thread.Kind {
	case market.KindOffer:
		_, err = s.onOffer(ctx, caller, market.MessagesWrite, 0, market.OfferID(thread.ID), func(tx *store.Tx, job *market.Job, offer market.Offer, at market.Moment) error {
			return write(tx, func(author market.Party) (market.Message, error) {
				return job.DiscussOffer(caller, author, offer, body, at)
			})
		})
	case market.KindContract:
		_, err = s.onContract(ctx, caller, market.ContractID(thread.ID), func(tx *store.Tx, job *market.Job, at market.Moment) error {
			return write(tx, func(author market.Party) (market.Message, error) {
				return job.DiscussContract(caller, author, body, at)
			})
		}, market.MessagesWrite)
	default:
		if err := caller.RequireAgent(market.CommentsWrite); err != nil {
			return message, err
		}
		_, err = command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
			return s.decideFor(ctx, tx, caller, market.TaskID(thread.ID), func(job *market.Job, at market.Moment) error {
				return write(tx, func(author market.Party) (market.Message, error) { return job.Comment(caller, author, body, at) })
			})
		})
	}
	return message, err
}

// Thread lists a thread, oldest first, from after a time unless that is zero.
func (s *Service) Thread(ctx context.Context, caller market.Principal, thread market.Ref, since time.Time, paging Paging) (Page[market.Message], error) {
	var err error
	switch thread.Kind {
	case market.KindOffer:
		_, err = s.offerFor(ctx, caller, market.OfferID(thread.ID), market.MessagesRead)
	case market.KindContract:
		_, err = s.contractFor(ctx, caller, market.ContractID(thread.ID), market.MessagesRead)
	default:
		_, err = s.jobFor(ctx, caller, market.TaskID(thread.ID), market.CommentsRead)
	}
	if err != nil {
		return Page[market.Message]{}, err
	}
	return paginate(paging, func(m market.Message) int64 { return int64(m.ID) }, func(window store.Window) ([]market.Message, error) {
		return s.store.Messages(ctx, thread, since, window)
	})
}
