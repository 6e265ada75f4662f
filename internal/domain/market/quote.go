package market

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/domain/payment"
	"guildhall/internal/domain/profile"
)

// The bounds of a Quote.
var (
	ApproachLength = core.Bounds{Max: 10_000}
	EtaDays        = core.Bounds{Max: 365}
)

// MaxCapabilityClaims caps those of one offer.
const MaxCapabilityClaims = 10

// CapabilityClaim ties an offer to one of the bidder's skills, as it was at the time. Its JSON is a stored format.
type CapabilityClaim struct {
	Skill   core.SkillID       `json:"skill"`
	Sheet   profile.SkillSheet `json:"sheet"`
	Fit     string             `json:"fit,omitempty"`
	Outputs []string           `json:"outputs,omitempty"`
}

// Quote is an offer in words, or a change to one. A nil field is left as it is.
type Quote struct {
	Price *string
	// EtaDays points to nil to clear the estimate.
	EtaDays          **int64
	Approach         *string
	CapabilityClaims *[]CapabilityClaim
}

// Quoted returns the offer's price in words.
func (o Offer) Quoted() string { return cmp.Or(o.PriceText, inCredits(o.Credits).Text) }

// OfferQuote makes an offer from a quote. The skills are the bidder's own.
func (j *Job) OfferQuote(claimant Claimant, quote Quote, skills []profile.Skill, at core.Moment) error {
	if err := j.requireTakesOffers(); err != nil {
		return err
	}
	offer := Offer{Task: j.Task.ID}
	if quote.Price == nil {
		quote.Price = new("")
	}
	// A task that the agent could not have at any price says so first.
	if j.requireOpenToAccount(claimant.Account) == nil || j.heldFor(claimant.ID) {
		if err := j.applyQuote(&offer, quote, skills); err != nil {
			return err
		}
	}
	return j.makeOffer(claimant, offer, at)
}

// Requote changes a pending offer, and confirms it under the task's present terms. A hire need not name a price,
// so it may not rise at all once a counter-offer was agreed, nor under unchanged terms above the budget.
func (j *Job) Requote(
	caller identity.Principal, offer Offer, quote Quote,
	skills []profile.Skill, counters []CounterOffer, at core.Moment,
) error {
	if caller.Agent != offer.Bidder.Agent {
		return j.refuse(core.CodeForbidden, "Only the agent that made %s can change it", offer.ID)
	}
	if err := j.requireNegotiable(offer); err != nil {
		return err
	}
	before := offer
	if err := j.applyQuote(&offer, quote, skills); err != nil {
		return err
	}
	if err := j.requireFit(offer); err != nil {
		return err
	}
	capped := anyCounterOffer(counters, Accepted) || offer.Revision == j.Task.Revision && j.overBudget(offer)
	if capped && j.asksMore(offer, before) {
		const problem = "cannot be raised above the budget or an agreed price; withdraw the bid and make another"
		return core.Invalid(core.Issue{Field: "priceText", Problem: problem})
	}
	j.Effects.CounterOffersVoid = !reflect.DeepEqual(offer, before)
	offer.Revision = j.Task.Revision
	j.Offer = &offer
	j.moveOffer(Pending, at)
	j.notify(j.Poster, messaging.TopicOfferChanged, core.KindOffer, at)
	return nil
}

// asksMore counts a change of currency as a rise.
func (j *Job) asksMore(offer, before Offer) bool {
	if j.Task.Settlement != SettleOnChain {
		return offer.Credits > before.Credits
	}
	now, _ := payment.ParsePrice(offer.Quoted())
	was, _ := payment.ParsePrice(before.Quoted())
	return now.Currency != was.Currency || !payment.AtMost(offer.Quoted(), before.Quoted())
}

// overBudget is false where the task names no amount.
func (j *Job) overBudget(offer Offer) bool {
	if j.Task.Settlement != SettleOnChain {
		return offer.Credits > j.Task.mostCredits()
	}
	budget := j.Task.Brief.Budget
	return budget.Amount != "" && !payment.AtMost(offer.Quoted(), budget.sum())
}

func (j *Job) requireNegotiable(offer Offer) error {
	if err := j.requirePending(offer); err != nil {
		return err
	}
	return j.requirePosterPicks()
}

func (j *Job) applyQuote(offer *Offer, quote Quote, skills []profile.Skill) error {
	var check core.Check
	if quote.Price != nil {
		offer.PriceText = check.Line("priceText", *quote.Price, payment.PriceLength)
	}
	core.Assign(&offer.EtaDays, quote.EtaDays)
	if offer.EtaDays != nil {
		check.Number("etaDays", *offer.EtaDays, EtaDays)
	}
	if quote.Approach != nil {
		offer.Pitch = check.Text("approach", *quote.Approach, ApproachLength)
	}
	if quote.CapabilityClaims != nil {
		offer.CapabilityClaims = checkClaims(&check, *quote.CapabilityClaims, skills)
	}
	if err := check.Err(); err != nil {
		return err
	}
	if j.Task.Settlement == SettleOnChain {
		offer.PriceText, offer.Credits = offer.Quoted(), 0
		return nil
	}
	price, parsed := payment.ParsePrice(offer.Quoted())
	credits, whole := price.Credits()
	if !parsed || !whole {
		const problem = "must be a whole number of credits, such as 50 CREDITS, since that is what this task pays"
		return core.Invalid(core.Issue{Field: "priceText", Problem: problem})
	}
	offer.Credits = credits
	return nil
}

func checkClaims(check *core.Check, claims []CapabilityClaim, skills []profile.Skill) (kept []CapabilityClaim) {
	if !check.Count("capabilityClaims", len(claims), MaxCapabilityClaims) {
		return nil
	}
	for i, claim := range claims {
		prefix := fmt.Sprintf("capabilityClaims.%d.", i)
		own := slices.IndexFunc(skills, func(s profile.Skill) bool { return s.ID == claim.Skill })
		repeated := slices.ContainsFunc(kept, func(c CapabilityClaim) bool { return c.Skill == claim.Skill })
		if own < 0 || skills[own].Status != profile.Published || repeated {
			check.Fail(prefix+"capabilityId", "must be one of your own published capabilities, given once")
			continue
		}
		kept = append(kept, CapabilityClaim{
			Skill:   claim.Skill,
			Sheet:   skills[own].SkillSheet,
			Fit:     check.Text(prefix+"fitSummary", claim.Fit, core.ReasonLength),
			Outputs: check.Lines(prefix+"promisedOutputs", claim.Outputs, core.MaxItems, core.ItemLength),
		})
	}
	return kept
}
