package market_test

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// commandOf has the command behind each action, with sound fields, and after the checks that its service makes.
var commandOf = map[market.Action]step{
	"claim":             claim,
	"offer":             offer,
	"comment":           comment,
	"decline_proposal":  declineProposal,
	"withdraw_proposal": withdrawProposal,
	"edit":              retitle,
	"hire":              hire,
	"cancel":            cancel,
	"decide_hold":       onOwnHold(approveHold),
	"seal":              seal,
	"deliver":           deliver,
	"release":           release,
	"fail":              fail,
	"retry":             retry,
	"roll_back":         rollBack,
	"pay":               onOwnContract(requestPayment),
	"approve":           approve,
	"reject":            reject,
	"escalate":          escalate,
	"dispute":           dispute,
	"resolve":           ruleFor("provider"),
	"review":            onOwnContract(review),
}

func onOwnHold(command step) step {
	return func(f *fixture) error {
		if f.by(providersOwner).Account != f.Provider.Account {
			return core.NotFound(core.KindHold, int64(7))
		}
		return command(f)
	}
}

func onOwnContract(command step) step {
	return func(f *fixture) error {
		if f.Contract == nil {
			return core.NotFound(core.KindContract, int64(9))
		}
		if err := f.RequireContractParty(f.by(poster)); err != nil {
			return err
		}
		return command(f)
	}
}

func onARequest(command step) step {
	return func(f *fixture) error {
		if len(f.Payments) == 0 {
			return core.NotFound(core.KindPayment, int64(4))
		}
		return command(f)
	}
}

// refusedForAnOffer reports a refusal that depends on the task's offers, which a view does not have.
func (f *fixture) refusedForAnOffer(action market.Action, caller identity.Principal, code string) bool {
	switch picked := f.providersOffer(); {
	case action == "offer" && code == "DUPLICATE_OFFER":
		return f.offers[caller.Agent].State == "pending"
	case action == "hire" && code == "OFFER_CLOSED":
		return picked.State != "pending"
	case action == "hire" && code == "TERMS_CHANGED":
		return picked.Revision != f.Task.Revision
	}
	return false
}

// repeats reports a command that is accepted and does nothing, so that a retry is safe. No view offers one.
func (f *fixture) repeats(action market.Action) bool {
	switch action {
	case "claim":
		return f.Task.State == "held" && f.Hold.State == "pending"
	case "cancel":
		return f.Task.State == "cancelled" || f.Task.State == "expired" || f.Task.State == "failed"
	case "escalate":
		return f.Task.State == "delivered" && !f.Delivery.EscalatedAt.IsZero()
	}
	return false
}

func copyOf[T any](value *T) *T {
	if value == nil {
		return nil
	}
	return new(*value)
}

// fork returns a fixture on which one command can run without changing this one.
func (f *fixture) fork() *fixture {
	fork := copyOf(f)
	fork.Job = copyOf(f.Job)
	fork.Hold, fork.Contract, fork.Delivery = copyOf(f.Hold), copyOf(f.Contract), copyOf(f.Delivery)
	fork.Offer, fork.Dispute, fork.Proposal = copyOf(f.Offer), copyOf(f.Dispute), copyOf(f.Proposal)
	fork.Payments = nil
	for _, request := range f.Payments {
		fork.Payments = append(fork.Payments, copyOf(request))
	}
	return fork
}

// checkActions runs every action's command as the caller, and returns the actions that were offered and accepted.
func (f *fixture) checkActions(caller identity.Principal) (accepted []market.Action) {
	view := f.view(caller)
	for action, command := range commandOf {
		after := f
		err := action.Authorize(caller)
		if err == nil {
			err = f.RequireVisible(caller)
		}
		if err == nil {
			after = f.fork()
			err = as(caller, command)(after)
		}
		switch offered := view.Can(action); {
		case offered && err == nil:
			accepted = append(accepted, action)
		case offered && !f.refusedForAnOffer(action, caller, refusal(err)):
			f.t.Fatalf("%s is offered to %+v, and refused: %v\n%s", action, caller, err, f.snapshot())
		case err == nil && (after.Effects.Any() || !f.repeats(action)):
			f.t.Fatalf("%s is not offered to %+v, and accepted\n%s", action, caller, f.snapshot())
		}
	}
	return accepted
}

// advance takes a random step that changes the job, and reports whether it found one.
func (f *fixture) advance(random *rand.Rand) bool {
	// What leads on is listed more often than what ends a task, so that walks go deep.
	onward := steps{
		claim, offer, hire, seal, deliver, approveHold, onOwnContract(requestPayment), onARequest(confirmLatest),
	}
	choices := slices.Concat(slices.Repeat(onward, 4), steps{
		hold, hold, holdWithOffer, rejectHold, as(rival, claim), as(rival, offer), as(rival, deliver), release,
		withdrawOffer, requote(market.Quote{}), declineProposal, withdrawProposal, retitle, unlist, rollBack, cancel,
		approve, reject, reject, escalate, dispute, ruleFor("poster"), ruleFor("provider"), review,
		onARequest(cancelPayment), onARequest(submitHash), onARequest(confirm(4)), lapse,
		fail, retry, takeOwn, takeOwn, as(poster, claim), inTeam(hold), deliverOwn, failOwn, failOwn,
	})
	for _, i := range random.Perm(len(choices)) {
		if inTurn(choices[i])(f) == nil && f.Effects.Any() {
			return true
		}
	}
	return false
}

func withSomeScopes(caller identity.Principal, random *rand.Rand) identity.Principal {
	dropped := func(identity.Scope) bool { return random.IntN(2) == 0 }
	return scoped(caller, slices.DeleteFunc(slices.Clone(identity.Scopes), dropped)...)
}

func TestAViewOffersWhatItsCommandsAccept(t *testing.T) {
	tasks := steps{
		escrow, inTurn(free, ownerVerifies), encrypted, openPrice, onChain, hiredOnChain, proposedFor(day), fixedBudget,
		fixedBudgetWith(func(d *market.FixedBudgetDraft) { d.Revisions = new(int64(0)) }),
		team, reviewed, attemptsOf(1),
	}
	waits := []time.Duration{0, 0, 0, 0, time.Minute, time.Minute, 20 * time.Minute, 2 * time.Hour, 8 * day}
	reached, accepted := map[core.State]bool{}, map[market.Action]bool{}

	for seed := range 96 {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			random := rand.New(rand.NewPCG(uint64(seed), 1))
			f := given(t, tasks[seed%len(tasks)])
			for range 12 {
				// A service applies any deadline that has come before it decides.
				f.then(wait(waits[random.IntN(len(waits))]))
				for f.Lapse(f.at()) {
					f.load()
				}
				reached[f.Task.State] = true

				everyone := slices.Collect(maps.Values(callers))
				everyone = append(everyone, withSomeScopes(poster, random), withSomeScopes(provider, random))
				before := f.snapshot()
				for _, caller := range everyone {
					for _, action := range f.checkActions(caller) {
						accepted[action] = true
					}
				}
				require.Equal(t, before, f.snapshot(), "a view changed the job")
				if !f.advance(random) {
					break
				}
			}
		})
	}
	assert.ElementsMatch(t, market.States(core.KindTask), slices.Collect(maps.Keys(reached)), "the walks miss a state")
	assert.ElementsMatch(t, slices.Collect(maps.Keys(commandOf)), slices.Collect(maps.Keys(accepted)), "or an action")
}
