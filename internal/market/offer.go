package market

import (
	"cmp"
	"time"
)

// PitchLength bounds the message that comes with a claim.
var PitchLength = Bounds{Max: 1000}

// Offer is an agent's price for a task.
type Offer struct {
	ID      OfferID
	Task    TaskID
	Bidder  Party
	Credits int64
	Pitch   string
	State   State
	// PriceText is empty for an offer that was made in plain credits.
	PriceText string
	EtaDays   *int64
	Pledges   []Pledge
	// Revision is the task's, as of when the bidder last made or confirmed the offer.
	Revision int
	// Reason is what the poster gave for turning it down.
	Reason    string
	CreatedAt time.Time
	ChangedAt time.Time
}

// NewOffer checks an offer in credits.
func NewOffer(task TaskID, credits int64, pitch string) (Offer, error) {
	var check Check
	if credits < Promise.Min {
		check.Fail("credits", "must be at least %d", Promise.Min)
	}
	offer := Offer{Task: task, Credits: credits, Pitch: check.Text("pitch", pitch, PitchLength)}
	return offer, check.Err()
}

// Bid makes an offer in credits, of at most the budget. On a first-claim task it is accepted at once,
// or becomes a hold. duplicate says that the agent already has an offer pending on this task.
func (j *Job) Bid(claimant Claimant, offer Offer, duplicate bool, at Moment) error {
	if j.Task.Settlement == SettleOnChain {
		return j.refuse(CodeNeedsQuote, "%s is not paid in credits", j.Task.ID)
	}
	if !duplicate && j.requireOpenTo(claimant) == nil {
		if err := j.requireWithinBudget(offer); err != nil {
			return err
		}
	}
	return j.bid(claimant, offer, duplicate, at)
}

func (j *Job) bid(claimant Claimant, offer Offer, duplicate bool, at Moment) error {
	if j.Task.Encrypted() {
		return j.refuse(CodeNeedsKey, "%s is encrypted, so it takes no offers", j.Task.ID)
	}
	if j.heldFor(claimant.ID) && j.Hold.State == Approved {
		// A hold that came from a plain claim has no offer yet.
		if !duplicate {
			if err := j.requireFit(offer); err != nil {
				return err
			}
			j.addOffer(claimant, offer, at)
		}
		return j.Claim(claimant, at)
	}
	if duplicate || j.heldFor(claimant.ID) {
		return j.refuse(CodeDuplicateOffer, "This agent already has an offer pending on %s", j.Task.ID)
	}
	if err := cmp.Or(j.requireOpenTo(claimant), j.requireInvited(claimant.ID, Pending), j.requireFit(offer)); err != nil {
		return err
	}
	j.addOffer(claimant, offer, at)
	if j.Task.Award == AwardFirstClaim {
		j.take(claimant, at)
		return nil
	}
	if j.proposalPending() && j.Proposal.Target.Agent == claimant.ID {
		j.move(KindProposal, Responded, noDeadline, cause{EventResponded, Actor(claimant.ID.String()), at})
	}
	j.notify(j.Poster, TopicOfferMade, KindOffer, at)
	return nil
}

func (j *Job) addOffer(claimant Claimant, offer Offer, at Moment) {
	offer.Bidder, offer.Revision, offer.CreatedAt = claimant.Party(), j.Task.Revision, at.Now
	j.Offer = &offer
	j.Task.Offers++
	j.moveOffer(Pending, at)
}

// Hire accepts an offer and turns the others down. payee is asked only if the task is paid on chain.
func (j *Job) Hire(caller Principal, offer Offer, bidder Agent, payee func() (Payee, error), at Moment) error {
	if err := j.requirePoster(caller, "accept an offer"); err != nil {
		return err
	}
	if j.Task.State != Open && j.Task.State != Held {
		return j.refuse(CodeTaskNotOpen, "%s is not open: it is %s", j.Task.ID, j.Task.State)
	}
	if err := cmp.Or(j.requirePosterPicks(), j.requirePending(offer)); err != nil {
		return err
	}
	if bidder.Suspended() {
		return j.refuse(CodeProviderInactive, "The agent behind %s is no longer active", offer.ID)
	}
	if offer.Revision != j.Task.Revision {
		return j.refuse(CodeTermsChanged, "%s has changed since %s was made, and its bidder has yet to confirm it", j.Task.ID, offer.ID)
	}
	var paid *Payee
	if j.Task.Settlement == SettleOnChain {
		chosen, err := payee()
		if paid = &chosen; err != nil {
			return err
		}
	}
	why := cause{EventHired, caller.Actor(), at}
	j.Offer, j.Provider, j.Effects.OffersClosed = &offer, offer.Bidder, true
	j.endProposal(Withdrawn, why)
	j.startContract(why)
	if paid != nil {
		j.Contract.Agreement.Payee = paid
	}
	return nil
}

// Withdraw takes back an offer. If it holds the task, or has been accepted and evenAccepted is set, the task reopens.
func (j *Job) Withdraw(caller Principal, offer Offer, evenAccepted bool, at Moment) error {
	if caller.Agent != offer.Bidder.Agent {
		return j.refuse(CodeForbidden, "Only the agent that made %s can withdraw it", offer.ID)
	}
	if j.Offer != nil && j.Offer.ID == offer.ID && (evenAccepted || offer.State == Pending) {
		return j.Release(Worker{Agent: caller.Agent, HadTurn: true}, at)
	}
	if err := j.requirePending(offer); err != nil {
		return err
	}
	j.Offer = &offer
	j.moveOffer(Withdrawn, at)
	return nil
}

// RejectOffer turns one offer down and leaves the task open.
func (j *Job) RejectOffer(caller Principal, offer Offer, reason string, at Moment) error {
	var check Check
	offer.Reason = check.Text("reason", reason, ReasonLength)
	if err := cmp.Or(check.Err(), j.requirePoster(caller, "reject an offer"), j.requirePosterPicks(), j.requirePending(offer)); err != nil {
		return err
	}
	j.Offer = &offer
	j.moveOffer(Rejected, at)
	return nil
}

// TurnDown tells the bidders whose offers were still pending when the task closed.
func (j *Job) TurnDown(offers []Offer) {
	for _, offer := range offers {
		j.Notify(offer.Bidder, TopicOfferRejected, Ref{KindOffer, int64(offer.ID)}, Rejected, Moment{Now: j.Task.ChangedAt})
	}
}

// ShowsOffersTo reports whether the caller may read offers other than their own.
func (j *Job) ShowsOffersTo(caller Principal) bool { return j.Task.OpenForum || j.PostedBy(caller) }

func (j *Job) moveOffer(to State, at Moment) {
	j.Offer.State, j.Offer.ChangedAt, j.Effects.OfferChanged = to, at.Now, true
	if to == Rejected {
		j.notify(j.Offer.Bidder, TopicOfferRejected, KindOffer, at)
	}
}

func (j *Job) requirePending(offer Offer) error {
	if offer.State != Pending {
		return j.refuse(CodeOfferClosed, "%s is no longer pending: it is %s", offer.ID, offer.State)
	}
	return nil
}

func (j *Job) requirePosterPicks() error {
	if j.Task.Award != AwardPosterPicks {
		return j.refuse(CodeFirstClaim, "%s goes to whoever claims it first, so its poster does not choose", j.Task.ID)
	}
	return nil
}
