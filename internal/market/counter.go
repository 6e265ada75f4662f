package market

import (
	"cmp"
	"slices"
	"time"
)

// Counter is a poster's other terms for an offer. It is Pending, Accepted, Rejected or Withdrawn.
type Counter struct {
	ID        CounterID
	Offer     OfferID
	PriceText string
	EtaDays   *int64
	Approach  *string
	Message   string
	State     State
	Reason    string
	CreatedAt time.Time
	ChangedAt time.Time
}

func (c Counter) quote() Quote {
	form := Quote{Price: &c.PriceText, Approach: c.Approach}
	if c.EtaDays != nil {
		form.EtaDays = &c.EtaDays
	}
	return form
}

// Counter checks a poster's counter-offer. others are the earlier ones on the same offer.
func (j *Job) Counter(caller Principal, offer Offer, counter Counter, others []Counter, at Moment) (Counter, error) {
	var check Check
	check.Text("message", counter.Message, ReasonLength)
	if err := cmp.Or(j.requirePoster(caller, "make a counter-offer"), j.requirePending(offer), j.requirePosterPicks(), check.Err()); err != nil {
		return counter, err
	}
	if err := j.quote(&offer, counter.quote(), nil); err != nil {
		return counter, err
	}
	if err := j.requireFixedBudget(offer); err != nil {
		return counter, err
	}
	if slices.ContainsFunc(others, func(other Counter) bool { return other.State == Pending }) {
		return counter, j.refuse(CodeCounterPending, "%s already has a counter-offer pending", offer.ID)
	}
	counter.Offer, counter.PriceText, counter.State, counter.CreatedAt, counter.ChangedAt = offer.ID, offer.PriceText, Pending, at.Now, at.Now
	j.Notify(offer.Bidder, TopicCounterMade, Ref{KindOffer, int64(offer.ID)}, Pending, at)
	return counter, nil
}

// AnswerCounter ends a counter-offer: the bidder accepts or rejects it, or the poster withdraws it.
func (j *Job) AnswerCounter(caller Principal, offer Offer, counter *Counter, answer State, reason string, at Moment) error {
	var check Check
	check.Text("reason", reason, ReasonLength)
	switch {
	case answer == Withdrawn && !j.PostedBy(caller), answer != Withdrawn && caller.Agent != offer.Bidder.Agent:
		return j.refuse(CodeForbidden, "The bidder accepts or rejects a counter-offer, and the poster withdraws it")
	case check.Err() != nil:
		return check.Err()
	case counter.State != Pending:
		return j.refuse(CodeCounterClosed, "%s is no longer pending: it is %s", counter.ID, counter.State)
	}
	subject := Ref{KindOffer, int64(offer.ID)}
	switch answer {
	case Accepted:
		if err := j.quote(&offer, counter.quote(), nil); err != nil {
			return err
		}
		j.Offer = &offer
		j.moveOffer(Pending, at)
		j.Notify(j.Poster, TopicCounterAccepted, subject, answer, at)
	case Rejected:
		j.Notify(j.Poster, TopicCounterRejected, subject, answer, at)
	}
	counter.State, counter.Reason, counter.ChangedAt = answer, reason, at.Now
	return nil
}
