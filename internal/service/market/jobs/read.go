package jobs

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/store"
)

// Read reads a job that the caller may know of.
func (s *Service) Read(ctx context.Context, caller identity.Principal, id core.TaskID) (*market.Job, error) {
	job, err := s.store.Job(ctx, id)
	if err != nil {
		return nil, err
	}
	return job, job.RequireVisible(caller)
}

// ReadOffer reads an offer for its bidder or its task's poster.
func (s *Service) ReadOffer(
	ctx context.Context, caller identity.Principal, id core.OfferID,
) (market.ListedOffer, error) {
	found, err := s.store.Offers(ctx, store.OfferFilter{ID: id}, core.Window{Limit: 1})
	if err != nil {
		return market.ListedOffer{}, err
	}
	if len(found) == 0 {
		return market.ListedOffer{}, core.NotFound(core.KindOffer, id)
	}
	job, err := s.store.Job(ctx, found[0].Task)
	if err != nil {
		return market.ListedOffer{}, err
	}
	return found[0], job.RequireOfferParty(caller, found[0].Offer)
}

// ViewContract reads a contract, current or not, for one of its sides.
func (s *Service) ViewContract(
	ctx context.Context, caller identity.Principal, id core.ContractID,
) (market.View, error) {
	job, err := readContract(ctx, s.store.Queries, caller, id)
	if err != nil {
		return market.View{}, err
	}
	return job.ContractViewFor(caller, s.run.Moment()), nil
}

func readContract(
	ctx context.Context, db store.Queries, caller identity.Principal, id core.ContractID,
) (*market.Job, error) {
	job, err := db.ContractJob(ctx, id)
	if err != nil {
		return nil, err
	}
	return job, job.RequireContractParty(caller)
}

// Views returns the caller's view of each job.
func (s *Service) Views(caller identity.Principal, jobs []*market.Job) []market.View {
	views, at := make([]market.View, len(jobs)), s.run.Moment()
	for i, job := range jobs {
		views[i] = job.ViewFor(caller, at)
	}
	return views
}
