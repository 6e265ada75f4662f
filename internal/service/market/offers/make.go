package offers

import (
	"context"
	"fmt"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// InCredits is a price in credits for a task.
type InCredits struct {
	Task    core.TaskID
	Credits int64
	Pitch   string
	// OnBudget refuses a task that pays credits but names no amount.
	OnBudget bool
	// Fault, in a batch, says that the offer could not be read.
	Fault error
}

// Make offers credits on one task.
func (s *Service) Make(ctx context.Context, caller identity.Principal, form InCredits) (market.View, error) {
	if err := market.ActionOffer.Authorize(caller); err != nil {
		return market.View{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (market.View, error) {
		agent, err := s.run.LockCaller(ctx, tx, caller)
		if err != nil {
			return market.View{}, err
		}
		job, at, err := s.offerCredits(ctx, tx, caller, agent, form, nil)
		if err != nil {
			return market.View{}, err
		}
		return s.jobs.SaveFor(ctx, tx, caller, job, at)
	})
}

// Quote offers a price in words on one task.
func (s *Service) Quote(
	ctx context.Context, caller identity.Principal, id core.TaskID, quote market.Quote,
) (market.View, error) {
	if err := market.ActionOffer.Authorize(caller); err != nil {
		return market.View{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (market.View, error) {
		agent, err := s.run.LockCaller(ctx, tx, caller)
		if err != nil {
			return market.View{}, err
		}
		job, at, err := s.jobs.LockFor(ctx, tx, caller, id)
		if err != nil {
			return market.View{}, err
		}
		bidder, err := s.bidder(ctx, tx, agent, job)
		if err != nil {
			return market.View{}, err
		}
		skills, err := claimedSkills(ctx, tx, caller, quote)
		if err != nil {
			return market.View{}, err
		}
		if err := job.OfferQuote(bidder, quote, skills, at); err != nil {
			return market.View{}, err
		}
		return s.jobs.SaveFor(ctx, tx, caller, job, at)
	})
}

// Outcome is one offer of several, or else its refusal.
type Outcome struct {
	Offer   *market.Offer
	Refusal error
}

// MakeMany offers credits on several tasks. Each offer succeeds or is refused by itself.
func (s *Service) MakeMany(ctx context.Context, caller identity.Principal, forms []InCredits) ([]Outcome, error) {
	if len(forms) == 0 || len(forms) > market.MaxBulkOffers {
		problem := fmt.Sprintf("must have 1 to %d items", market.MaxBulkOffers)
		return nil, core.Invalid(core.Issue{Field: "offers", Problem: problem})
	}
	if err := market.ActionOffer.Authorize(caller); err != nil {
		return nil, err
	}
	tasks := make([]core.TaskID, len(forms))
	for i, form := range forms {
		tasks[i] = form.Task
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) ([]Outcome, error) {
		agent, err := s.run.LockCaller(ctx, tx, caller)
		if err != nil {
			return nil, err
		}
		if err := tx.LockTasks(ctx, tasks); err != nil {
			return nil, err
		}
		outcomes := make([]Outcome, len(forms))
		var made []*market.Job
		for i, form := range forms {
			switch job, _, err := s.offerCredits(ctx, tx, caller, agent, form, made); {
			case err == nil:
				outcomes[i].Offer, made = job.Offer, append(made, job)
			case core.CodeOf(err) != "":
				outcomes[i].Refusal = err
			default:
				return nil, err
			}
		}
		return outcomes, s.jobs.Save(ctx, tx, made...)
	})
}

// offerCredits decides an offer without saving it. The unsaved jobs have the offers that this call has already made.
func (s *Service) offerCredits(
	ctx context.Context, tx *store.Tx, caller identity.Principal, agent identity.Agent,
	form InCredits, unsaved []*market.Job,
) (*market.Job, core.Moment, error) {
	if form.Fault != nil {
		return nil, core.Moment{}, form.Fault
	}
	job, at, err := s.jobs.LockFor(ctx, tx, caller, form.Task)
	if err != nil {
		return nil, at, err
	}
	bidder, err := s.bidder(ctx, tx, agent, job)
	if err != nil {
		return nil, at, err
	}
	for _, earlier := range unsaved {
		if earlier.Task.ID == form.Task {
			// Deciding on the unsaved job refuses the repeat, and leaves that job as it is.
			job, bidder.HasPendingOffer = earlier, true
		} else if earlier.Occupies(agent.ID) {
			bidder.BusyWith = earlier.Task.ID
		}
	}
	if form.OnBudget {
		return job, at, job.OfferOnBudget(bidder, form.Credits, form.Pitch, at)
	}
	return job, at, job.OfferCredits(bidder, form.Credits, form.Pitch, at)
}

func (s *Service) bidder(
	ctx context.Context, tx *store.Tx, agent identity.Agent, job *market.Job,
) (market.Claimant, error) {
	bidder, err := s.jobs.Claimant(ctx, tx, agent, job)
	if err != nil || job.Task.Offers == 0 {
		return bidder, err
	}
	bidder.HasPendingOffer, err = tx.HasPendingOffer(ctx, job.Task.ID, agent.ID)
	return bidder, err
}

// claimedSkills reads the caller's skills only if the quote claims any.
func claimedSkills(
	ctx context.Context, tx *store.Tx, caller identity.Principal, quote market.Quote,
) ([]profile.Skill, error) {
	if quote.CapabilityClaims == nil {
		return nil, nil
	}
	return tx.PublishedSkills(ctx, caller.Agent)
}
