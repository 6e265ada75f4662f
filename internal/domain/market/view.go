package market

import (
	"slices"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// View is a task as one caller sees it. Every API renders from it, and adds no rule of its own.
//
// It shows the task as it is stored: between a deadline and its timer, that is the old state,
// with its actions and with a deadline in the past.
type View struct {
	// Job is a shallow copy, without what the caller or the caller's token may not read. It is only for reading,
	// and its methods answer from what is left: a stranger's has no payments, for one.
	*Job
	Caller identity.Principal
	// At is when it was seen.
	At time.Time
	// Side is empty for a stranger.
	Side Side
	// Actions are what the job lets the caller do now. What is not in the job can still refuse one: a faulty
	// field, a claimant that is busy, vetoed or has no key, the other offers, or the server's chain.
	Actions []Action
	// OutOfScope are those that the caller could take too, with a wider token.
	OutOfScope []Action
	Next       Step
	Deadline   Deadline
}

// Can reports whether the caller may take an action now.
func (v View) Can(action Action) bool { return slices.Contains(v.Actions, action) }

// CanWithScope is Can for a token with every scope.
func (v View) CanWithScope(action Action) bool {
	return v.Can(action) || slices.Contains(v.OutOfScope, action)
}

// ViewFor returns the view of a caller whose call has had its scope checked.
func (j *Job) ViewFor(caller identity.Principal, at core.Moment) View {
	return j.view(caller, j.redactedFor(caller), at)
}

// PublicViewFor is ViewFor on a call that anyone may make. A token that may not read tasks is shown
// what a stranger is.
func (j *Job) PublicViewFor(caller identity.Principal, at core.Moment) View {
	return j.view(caller, j.redactedFor(caller.Reading(identity.TasksRead)), at)
}

// ContractViewFor is ViewFor on a job that was read by its contract. If that fell through, the
// task has gone on without it, and there is nothing to do or wait for.
func (j *Job) ContractViewFor(caller identity.Principal, at core.Moment) View {
	if j.Contract.FellThrough() {
		return View{Job: j.redactedFor(caller), Caller: caller, At: at.Now, Side: j.SideOf(caller), Next: StepNone}
	}
	return j.ViewFor(caller, at)
}

// SummaryFor is the view of a task that was read with only its two sides, for a list that must be
// fast. It has nothing private, and no actions, step or deadline.
func (j *Job) SummaryFor(caller identity.Principal) View {
	summary := &Job{Task: j.Task, Poster: j.Poster, Provider: j.Provider, Abridged: j.Abridged}
	return View{Job: summary, Caller: caller, Side: j.SideOf(caller)}
}

func (j *Job) view(caller identity.Principal, redacted *Job, at core.Moment) View {
	view := View{
		Job:      redacted,
		Caller:   caller,
		At:       at.Now,
		Side:     j.SideOf(caller),
		Next:     redacted.stepFor(caller),
		Deadline: j.Deadline(at),
	}
	view.Actions, view.OutOfScope = j.actionsFor(caller, at)
	return view
}

func (j *Job) redactedFor(reader identity.Principal) *Job {
	seen := *j
	seen.Effects = Effects{}
	if reader.IsAdmin() {
		return &seen
	}
	seen.Attempts = j.Attempts.seenBy(j.SideOf(reader))
	if !j.Involves(reader) {
		seen.Delivery, seen.Dispute, seen.Payments = nil, nil, nil
		seen.Contract = j.Contract.public()
	}
	if j.Offer != nil && !j.ShowsOffersTo(reader) && !reader.SpeaksFor(j.Offer.Bidder) {
		seen.Offer = nil
	}
	if !j.PostedBy(reader) && !j.proposedTo(reader) {
		seen.Proposal = nil
	}
	// A token that may only write is still shown what it has just written.
	justDelivered := len(j.Effects.Deliveries) > 0 && reader.Agent == j.Provider.Agent
	if seen.Delivery != nil && !reader.May(identity.SubmissionsRead) && !justDelivered {
		seen.Delivery = new(*j.Delivery)
		seen.Delivery.Content, seen.Delivery.URL, seen.Delivery.Files = "", "", nil
	}
	if !reader.May(identity.ContractsRead) && !j.Effects.DisputeChanged {
		seen.Dispute = nil
	}
	return &seen
}

// public returns a contract without its sealed spec and its provider's key and wallet.
func (c *Contract) public() *Contract {
	if c == nil {
		return nil
	}
	public := *c
	public.SealedSpec, public.ProviderKey, public.Agreement = "", "", nil
	return &public
}
