package market

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

// PitchLength bounds the message that comes with an offer in credits.
var PitchLength = core.Bounds{Max: 1000}

// Offer is an agent's price for a task.
type Offer struct {
	ID      core.OfferID
	Task    core.TaskID
	Bidder  identity.Party
	Credits int64
	Pitch   string
	State   core.State
	// PriceText is empty for an offer that was made in plain credits.
	PriceText        string
	EtaDays          *int64
	CapabilityClaims []CapabilityClaim
	// Abridged is set on an offer from a list that left its claims out.
	Abridged bool
	// Revision is the task's, as of when the bidder last made or confirmed the offer.
	Revision int
	// Reason is what the poster gave for turning it down.
	Reason    string
	CreatedAt time.Time
	ChangedAt time.Time
}

// Ref returns the offer's ID.
func (o Offer) Ref() core.Ref { return core.RefTo(core.KindOffer, o.ID) }

// ListedOffer is an offer with what lists show of its task.
type ListedOffer struct {
	Offer
	TaskTitle string
	// TaskState is its Task.ShownState.
	TaskState core.State
	// Stale says that the task has changed since the offer was last confirmed.
	Stale    bool
	Contract core.ContractID
}

// ListedOffer returns the offer that a decision was about, as lists show it.
func (j *Job) ListedOffer() ListedOffer {
	listed := ListedOffer{Offer: *j.Offer, TaskTitle: j.Task.Title, TaskState: j.Task.ShownState()}
	listed.Stale = listed.State == Pending && listed.Revision != j.Task.Revision
	if listed.State == Accepted {
		listed.Contract = j.Contract.ID
	}
	return listed
}

// OfferCredits makes an offer of at most the budget. On a first-claim task it is accepted at once,
// or becomes a hold.
func (j *Job) OfferCredits(claimant Claimant, credits int64, pitch string, at core.Moment) error {
	return j.offerCredits(claimant, credits, pitch, false, at)
}

// OfferOnBudget is OfferCredits for a bidder that knows only tasks with a budget in credits.
func (j *Job) OfferOnBudget(claimant Claimant, credits int64, pitch string, at core.Moment) error {
	return j.offerCredits(claimant, credits, pitch, true, at)
}

func (j *Job) offerCredits(claimant Claimant, credits int64, pitch string, needsBudget bool, at core.Moment) error {
	var check core.Check
	if credits < core.Credits.Min {
		check.Fail("credits", "must be at least %d", core.Credits.Min)
	}
	offer := Offer{Task: j.Task.ID, Credits: credits, Pitch: check.Text("pitch", pitch, PitchLength)}
	if err := check.Err(); err != nil {
		return err
	}
	if err := j.requireTakesOffers(); err != nil {
		return err
	}
	if j.Task.Settlement == SettleOnChain {
		return j.refuse(core.CodeNeedsQuote, "%s is not paid in credits", j.Task.ID)
	}
	if needsBudget && !j.Task.BudgetedInCredits() {
		return j.refuse(core.CodeNeedsQuote, "%s names no budget in credits", j.Task.ID)
	}
	// A task that the agent could not have at any price says so first.
	if !claimant.HasPendingOffer && j.requireOpenTo(claimant) == nil {
		if err := j.requireWithinBudget(offer); err != nil {
			return err
		}
	}
	return j.makeOffer(claimant, offer, at)
}

func (j *Job) makeOffer(claimant Claimant, offer Offer, at core.Moment) error {
	switch {
	case j.Task.Encrypted():
		return j.refuse(core.CodeNeedsKey, "%s is encrypted, so it takes no offers", j.Task.ID)
	case j.approvedFor(claimant.ID):
		return j.collectWithOffer(claimant, offer, at)
	case claimant.HasPendingOffer || j.heldFor(claimant.ID):
		return j.refuse(core.CodeDuplicateOffer, "This agent already has an offer pending on %s", j.Task.ID)
	}
	if err := j.requireOpenTo(claimant); err != nil {
		return err
	}
	if err := j.requireInvited(claimant.ID, Pending); err != nil {
		return err
	}
	if err := j.requireFit(offer); err != nil {
		return err
	}
	j.addOffer(claimant, offer, at)
	if j.Task.Award == AwardFirstClaim {
		j.take(claimant, at)
		return nil
	}
	if j.proposalPending() && j.Proposal.Target.Agent == claimant.ID {
		j.move(core.KindProposal, Responded, noDeadline, cause{EventResponded, identity.AgentActor(claimant.ID), at})
	}
	j.notify(j.Poster, messaging.TopicOfferMade, core.KindOffer, at)
	return nil
}

func (j *Job) collectWithOffer(claimant Claimant, offer Offer, at core.Moment) error {
	// A hold that came from a plain claim has no offer yet.
	if !claimant.HasPendingOffer {
		if err := j.requireFit(offer); err != nil {
			return err
		}
		j.addOffer(claimant, offer, at)
	}
	return j.collect(claimant, at)
}

// WithdrawOffer takes back a pending offer. If that holds the task, the task reopens.
func (j *Job) WithdrawOffer(caller identity.Principal, offer Offer, at core.Moment) error {
	if caller.Agent != offer.Bidder.Agent {
		return j.refuse(core.CodeForbidden, "Only the agent that made %s can withdraw it", offer.ID)
	}
	if err := j.requirePending(offer); err != nil {
		return err
	}
	if j.takenWith(offer) {
		return j.Release(Provider{Agent: caller.Agent, HadTurn: true}, at)
	}
	j.Offer = &offer
	j.moveOffer(Withdrawn, at)
	return nil
}

// BackOut is WithdrawOffer that also gives up the contract that the offer has won.
func (j *Job) BackOut(caller identity.Principal, offer Offer, at core.Moment) error {
	if caller.Agent == offer.Bidder.Agent && j.takenWith(offer) {
		return j.Release(Provider{Agent: caller.Agent, HadTurn: true}, at)
	}
	return j.WithdrawOffer(caller, offer, at)
}

// takenWith reports whether the offer is behind the task's hold or contract.
func (j *Job) takenWith(offer Offer) bool { return j.Offer != nil && j.Offer.ID == offer.ID }

func (j *Job) addOffer(claimant Claimant, offer Offer, at core.Moment) {
	offer.Bidder, offer.Revision, offer.CreatedAt = claimant.Party(), j.Task.Revision, at.Now
	j.Offer = &offer
	j.Task.Offers++
	j.moveOffer(Pending, at)
}

func (j *Job) moveOffer(to core.State, at core.Moment) {
	j.Offer.State, j.Offer.ChangedAt, j.Effects.OfferChanged = to, at.Now, true
	if to == Rejected {
		j.notify(j.Offer.Bidder, messaging.TopicOfferRejected, core.KindOffer, at)
	}
}

func (j *Job) requirePending(offer Offer) error {
	if offer.State != Pending {
		return j.refuse(core.CodeOfferClosed, "%s is no longer pending: it is %s", offer.ID, offer.State)
	}
	return nil
}

// requireFit checks an offer against what the task asks and pays.
func (j *Job) requireFit(offer Offer) error {
	if len(j.Task.Brief.CapabilityRequirements) > 0 && len(offer.CapabilityClaims) == 0 {
		refusal := j.refuse(core.CodeNeedsCapabilityClaim,
			"%s has capability requirements, so a bid must claim at least one capability", j.Task.ID)
		refusal.Issues = []core.Issue{{
			Field:   "capabilityClaims",
			Problem: "must have at least one claim, since the task has capability requirements",
		}}
		return refusal
	}
	return j.requireWithinFixedReward(offer)
}

// requireWithinFixedReward refuses a higher price on a task that pays its reward whatever is asked.
func (j *Job) requireWithinFixedReward(offer Offer) error {
	if j.Task.PaysOffer {
		return nil
	}
	return j.requireWithinBudget(offer)
}

func (j *Job) requireWithinBudget(offer Offer) error {
	budget := j.Task.mostCredits()
	if offer.Credits <= budget {
		return nil
	}
	refusal := j.refuse(core.CodeOverBudget, "The offer of %d credits is over the budget of %d", offer.Credits, budget)
	refusal.Asked, refusal.Limit = offer.Credits, budget
	return refusal
}
