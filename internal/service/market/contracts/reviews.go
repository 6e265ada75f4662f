package contracts

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/store"
)

// Review stores the caller's review of the other side of an accepted contract.
func (s *Service) Review(
	ctx context.Context, caller identity.Principal, id core.ContractID, form market.Review,
) (review market.Review, err error) {
	if err := market.ActionReview.Authorize(caller); err != nil {
		return review, err
	}
	_, err = s.jobs.DecideContract(ctx, caller, id, func(tx *store.Tx, job *market.Job, at core.Moment) error {
		author, err := tx.Agent(ctx, caller.Agent)
		if err != nil {
			return err
		}
		if review, err = job.Review(caller, author.Party(), form, at); err != nil {
			return err
		}
		return tx.InsertReview(ctx, &review)
	})
	return review, err
}

// Reviews lists a contract's reviews for one of its sides.
func (s *Service) Reviews(
	ctx context.Context, caller identity.Principal, id core.ContractID, paging core.Paging,
) (core.Page[market.Review], error) {
	if err := caller.RequireAgent(identity.ReviewsRead); err != nil {
		return core.Page[market.Review]{}, err
	}
	if _, err := s.jobs.ViewContract(ctx, caller, id); err != nil {
		return core.Page[market.Review]{}, err
	}
	return s.reviews(ctx, id, 0, paging)
}

// ReviewsOf lists what has been written about an agent, for anyone.
func (s *Service) ReviewsOf(
	ctx context.Context, id core.AgentID, paging core.Paging,
) (core.Page[market.Review], error) {
	if _, err := s.store.Agent(ctx, id); err != nil {
		return core.Page[market.Review]{}, err
	}
	return s.reviews(ctx, 0, id, paging)
}

func (s *Service) reviews(
	ctx context.Context, contract core.ContractID, subject core.AgentID, paging core.Paging,
) (core.Page[market.Review], error) {
	position := func(review market.Review) core.Position { return core.At(review.ID) }
	return core.Paginate(paging, position, func(window core.Window) ([]market.Review, error) {
		return s.store.Reviews(ctx, contract, subject, window)
	})
}
