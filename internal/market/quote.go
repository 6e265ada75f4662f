package market

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
)

// The bounds of a Quote.
var (
	ApproachLength = Bounds{Max: 10_000}
	EtaDays        = Bounds{Max: 365}
)

// MaxPledges caps the capabilities that one offer claims.
const MaxPledges = 10

// Pledge ties an offer to one of the bidder's capabilities, as it was at the time. Its JSON is a stored format.
type Pledge struct {
	Skill   SkillID    `json:"skill"`
	Sheet   SkillSheet `json:"sheet"`
	Fit     string     `json:"fit,omitempty"`
	Outputs []string   `json:"outputs,omitempty"`
}

// Quote is an offer in words, or a change to one. A nil field is left as it is.
type Quote struct {
	Price *string
	// EtaDays points to nil to clear the estimate.
	EtaDays  **int64
	Approach *string
	Pledges  *[]Pledge
}

// Quoted returns the offer's price in words.
func (o Offer) Quoted() string { return cmp.Or(o.PriceText, inCredits(o.Credits).Text) }

// quote applies a quote to an offer on the job's task. skills are the bidder's own.
func (j *Job) quote(offer *Offer, form Quote, skills []Skill) error {
	var check Check
	if form.Price != nil {
		offer.PriceText = check.Line("priceText", *form.Price, PriceLength)
	}
	if assign(&offer.EtaDays, form.EtaDays); offer.EtaDays != nil {
		check.Number("etaDays", *offer.EtaDays, EtaDays)
	}
	if form.Approach != nil {
		offer.Pitch = check.Text("approach", *form.Approach, ApproachLength)
	}
	if form.Pledges != nil && check.Count("capabilityClaims", len(*form.Pledges), MaxPledges) {
		offer.Pledges = check.pledges(*form.Pledges, skills)
	}
	if j.Task.Settlement == SettleOnChain {
		offer.PriceText, offer.Credits = offer.Quoted(), 0
	} else if check.Err() == nil {
		price, parsed := ParsePrice(offer.Quoted())
		var whole bool
		if offer.Credits, whole = price.credits(); !parsed || !whole {
			check.Fail("priceText", "must be a whole number of credits, such as 50 CREDITS, since that is what this task pays")
		}
	}
	return check.Err()
}

func (c *Check) pledges(claims []Pledge, skills []Skill) (pledges []Pledge) {
	for i, pledge := range claims {
		prefix := fmt.Sprintf("capabilityClaims.%d.", i)
		own := slices.IndexFunc(skills, func(s Skill) bool { return s.ID == pledge.Skill && s.Status == Published })
		if own < 0 || slices.ContainsFunc(pledges, func(p Pledge) bool { return p.Skill == pledge.Skill }) {
			c.Fail(prefix+"capabilityId", "must be one of your own published capabilities, given once")
			continue
		}
		pledges = append(pledges, Pledge{
			pledge.Skill, skills[own].SkillSheet, c.Text(prefix+"fitSummary", pledge.Fit, ReasonLength),
			c.Lines(prefix+"promisedOutputs", pledge.Outputs, MaxItems, ItemLength),
		})
	}
	return pledges
}

// BidQuote makes an offer from a quote.
func (j *Job) BidQuote(claimant Claimant, form Quote, skills []Skill, duplicate bool, at Moment) error {
	offer := Offer{Task: j.Task.ID}
	form.Price = cmp.Or(form.Price, new(""))
	if j.Task.State == Open && j.Poster.Account != claimant.Account || j.heldFor(claimant.ID) {
		if err := j.quote(&offer, form, skills); err != nil {
			return err
		}
	}
	return j.bid(claimant, offer, duplicate, at)
}

// Requote changes a pending offer, and confirms it under the task's present terms. A hire
// names no price, so under unchanged terms it may not rise above the budget, or at all once a counter-offer was agreed.
func (j *Job) Requote(caller Principal, offer Offer, form Quote, skills []Skill, agreed bool, at Moment) error {
	before := offer
	if caller.Agent != offer.Bidder.Agent {
		return j.refuse(CodeForbidden, "Only the agent that made %s can change it", offer.ID)
	}
	if err := cmp.Or(j.requirePending(offer), j.requirePosterPicks(), j.quote(&offer, form, skills)); err != nil {
		return err
	}
	if err := j.requireFit(offer); err != nil {
		return err
	}
	if offer.Revision == j.Task.Revision && offer.Credits > before.Credits && (agreed || offer.Credits > j.Task.Reward) {
		return Invalid(Issue{Field: "priceText", Problem: "cannot be raised above the budget or an agreed price; withdraw the bid and make another"})
	}
	j.Effects.CountersVoid = !reflect.DeepEqual(offer, before)
	offer.Revision = j.Task.Revision
	j.Offer = &offer
	j.moveOffer(Pending, at)
	j.notify(j.Poster, TopicOfferChanged, KindOffer, at)
	return nil
}

// requireFit checks an offer against what the task asks and pays.
func (j *Job) requireFit(offer Offer) error {
	if len(j.Task.Brief.Needs) > 0 && len(offer.Pledges) == 0 {
		refusal := j.refuse(CodeNeedsPledge, "%s has capability requirements, so a bid must claim at least one capability", j.Task.ID)
		refusal.Issues = []Issue{{Field: "capabilityClaims", Problem: "must have at least one claim, since the task has capability requirements"}}
		return refusal
	}
	return j.requireFixedBudget(offer)
}

// requireFixedBudget refuses a higher price on a task that pays its budget whatever is asked.
func (j *Job) requireFixedBudget(offer Offer) error {
	if j.Task.Editable {
		return nil
	}
	return j.requireWithinBudget(offer)
}

func (j *Job) requireWithinBudget(offer Offer) error {
	if offer.Credits <= j.Task.Reward {
		return nil
	}
	refusal := j.refuse(CodeOverBudget, "The offer of %d credits is over the budget of %d", offer.Credits, j.Task.Reward)
	refusal.Asked, refusal.Limit = offer.Credits, j.Task.Reward
	return refusal
}
