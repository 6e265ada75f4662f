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

// Bid makes an offer. On a first-claim task it is accepted at once, or becomes a hold.
// duplicate says that the agent already has an offer pending on this task.
func (j *Job) Bid(claimant Claimant, offer Offer, duplicate bool, at Moment) error {
	if duplicate && j.Task.State == Held && j.Hold.State == Approved {
		return j.Claim(claimant, at)
	}
	if duplicate {
		return j.refuse(CodeDuplicateOffer, "This agent already has an offer pending on %s", j.Task.ID)
	}
	if err := j.requireOpenTo(claimant); err != nil {
		return err
	}
	if offer.Credits > j.Task.Reward {
		refusal := j.refuse(CodeOverBudget, "The offer of %d credits is over the budget of %d", offer.Credits, j.Task.Reward)
		refusal.Asked, refusal.Limit = offer.Credits, j.Task.Reward
		return refusal
	}
	offer.Bidder, offer.CreatedAt = claimant.Party(), at.Now
	j.Offer = &offer
	j.Task.Offers++
	j.moveOffer(Pending, at)
	if j.Task.Award == AwardFirstClaim {
		j.take(claimant, at)
	} else {
		j.notify(j.Poster, TopicOfferMade, KindOffer, at)
	}
	return nil
}

// Hire accepts an offer and turns the others down.
func (j *Job) Hire(caller Principal, offer Offer, bidder Agent, at Moment) error {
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
	j.Offer, j.Provider, j.Effects.OffersClosed = &offer, offer.Bidder, true
	j.startContract(cause{EventHired, caller.Actor(), at})
	return nil
}

// Withdraw takes back an offer. If it has been accepted, or holds the task, the task reopens.
func (j *Job) Withdraw(caller Principal, offer Offer, at Moment) error {
	if caller.Agent != offer.Bidder.Agent {
		return j.refuse(CodeForbidden, "Only the agent that made %s can withdraw it", offer.ID)
	}
	if j.Offer != nil && j.Offer.ID == offer.ID {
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
		j.Effects.Notifications = append(j.Effects.Notifications, Notification{
			To: offer.Bidder, Topic: TopicOfferRejected, Task: j.Task.ID,
			Subject: Ref{KindOffer, int64(offer.ID)}, State: Rejected, At: j.Task.ChangedAt,
		})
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
