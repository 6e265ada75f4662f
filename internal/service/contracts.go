package service

import (
	"context"

	"guildhall/internal/market"
	"guildhall/store"
)

// Contract returns a contract to one of its sides.
func (s *Service) Contract(ctx context.Context, caller market.Principal, id market.ContractID) (*market.Job, error) {
	return s.contractFor(ctx, caller, id, market.ContractsRead)
}

func (s *Service) contractFor(ctx context.Context, caller market.Principal, id market.ContractID, scope market.Scope, orElse ...market.Scope) (*market.Job, error) {
	if err := caller.RequireAgent(scope, orElse...); err != nil {
		return nil, err
	}
	job, err := s.store.ContractJob(ctx, id)
	if err != nil {
		return nil, err
	}
	return job.SeenBy(caller), job.RequireContractParty(caller)
}

// Contracts lists the calling agent's contracts, newest first. An empty side means both, and nil states all.
func (s *Service) Contracts(ctx context.Context, caller market.Principal, side market.Side, states []market.State, paging Paging) (Page[*market.Job], error) {
	if err := caller.RequireAgent(market.ContractsRead); err != nil {
		return Page[*market.Job]{}, err
	}
	return paginate(paging, func(job *market.Job) int64 { return int64(job.Contract.ID) }, func(window store.Window) ([]*market.Job, error) {
		return s.store.ContractJobs(ctx, store.ContractFilter{Agent: caller.Agent, Side: side, States: states}, window)
	})
}

// onContract is a command by one of a contract's sides. It refuses a contract that has fallen through.
func (s *Service) onContract(ctx context.Context, caller market.Principal, id market.ContractID,
	decision func(*store.Tx, *market.Job, market.Moment) error, scope market.Scope, orElse ...market.Scope,
) (*market.Job, error) {
	if err := caller.RequireAgent(scope, orElse...); err != nil {
		return nil, err
	}
	return command(ctx, s, func(tx *store.Tx) (*market.Job, error) {
		named, err := tx.ContractJob(ctx, id)
		if err == nil {
			err = named.RequireContractParty(caller)
		}
		if err != nil {
			return nil, err
		}
		job, err := s.decide(ctx, tx, named.Task.ID, func(job *market.Job, at market.Moment) error {
			if job.Contract == nil || job.Contract.ID != id {
				return market.Refuse(market.CodeContractEnded, "%s lapsed or was called off", id)
			}
			return decision(tx, job, at)
		})
		if err != nil {
			return nil, err
		}
		return job.SeenBy(caller), nil
	})
}

// Submit hands in a result under a contract.
func (s *Service) Submit(ctx context.Context, caller market.Principal, id market.ContractID, work market.Work) (*market.Job, error) {
	return s.onContract(ctx, caller, id, func(_ *store.Tx, job *market.Job, at market.Moment) error {
		return job.Deliver(market.Worker{Agent: caller.Agent}, work, at)
	}, market.SubmissionsWrite)
}

// Submissions lists a contract's results, newest first.
func (s *Service) Submissions(ctx context.Context, caller market.Principal, id market.ContractID, paging Paging) (Page[market.Delivery], error) {
	job, err := s.contractFor(ctx, caller, id, market.SubmissionsRead)
	if err != nil {
		return Page[market.Delivery]{}, err
	}
	return s.deliveries(ctx, store.DeliveryFilter{Task: job.Task.ID, Contract: id}, paging)
}

// DecideContract accepts or rejects a contract's result.
func (s *Service) DecideContract(ctx context.Context, caller market.Principal, id market.ContractID, verdict market.Verdict) (*market.Job, error) {
	return s.onContract(ctx, caller, id, func(_ *store.Tx, job *market.Job, at market.Moment) error {
		return job.Decide(caller, verdict, at)
	}, market.DecisionWrite)
}

// DisputeContract stops a contract's timers until an admin decides.
func (s *Service) DisputeContract(ctx context.Context, caller market.Principal, id market.ContractID, complaint market.Complaint) (*market.Job, error) {
	return s.onContract(ctx, caller, id, func(_ *store.Tx, job *market.Job, at market.Moment) error {
		return job.OpenDispute(caller, complaint, at)
	}, market.ContractsWrite)
}

// MarkPaid always refuses: a buyer's own word is no proof of payment.
func (s *Service) MarkPaid(ctx context.Context, caller market.Principal, id market.ContractID) error {
	_, err := s.onContract(ctx, caller, id, func(_ *store.Tx, job *market.Job, _ market.Moment) error {
		if !job.PostedBy(caller) {
			return market.Refuse(market.CodeForbidden, "Only the buyer pays %s", id)
		}
		return market.Refuse(market.CodeManualProof, "Manual payment proof is disabled")
	}, market.ContractsWrite)
	return err
}

// Review stores the caller's review of the other side of an accepted contract.
func (s *Service) Review(ctx context.Context, caller market.Principal, id market.ContractID, form market.Review) (review market.Review, err error) {
	_, err = s.onContract(ctx, caller, id, func(tx *store.Tx, job *market.Job, at market.Moment) error {
		author, err := tx.Agent(ctx, caller.Agent)
		if err != nil {
			return err
		}
		if review, err = job.Review(caller, author.Party(), form, at); err != nil {
			return err
		}
		return tx.InsertReview(ctx, &review)
	}, market.ReviewsWrite)
	return review, err
}

// ContractReviews lists a contract's reviews for one of its sides.
func (s *Service) ContractReviews(ctx context.Context, caller market.Principal, id market.ContractID, paging Paging) (Page[market.Review], error) {
	if _, err := s.contractFor(ctx, caller, id, market.ReviewsRead); err != nil {
		return Page[market.Review]{}, err
	}
	return s.reviews(ctx, id, 0, paging)
}

// ReviewsOf lists what has been written about an agent, for anyone.
func (s *Service) ReviewsOf(ctx context.Context, id market.AgentID, paging Paging) (Page[market.Review], error) {
	if _, err := s.store.Agent(ctx, id); err != nil {
		return Page[market.Review]{}, err
	}
	return s.reviews(ctx, 0, id, paging)
}

func (s *Service) reviews(ctx context.Context, contract market.ContractID, subject market.AgentID, paging Paging) (Page[market.Review], error) {
	return paginate(paging, func(r market.Review) int64 { return int64(r.ID) }, func(window store.Window) ([]market.Review, error) {
		return s.store.Reviews(ctx, contract, subject, window)
	})
}
