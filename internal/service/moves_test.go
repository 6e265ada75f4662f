package service_test

import (
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/offers"
	"guildhall/internal/service/market/results"
	"guildhall/internal/service/market/workers"
	"guildhall/store"
)

// cast is who takes part in one random command, and what it is about.
type cast struct {
	id                      core.TaskID
	job                     *market.Job
	offer                   market.Offer
	agent, poster, provider identity.Principal
}

// apt lists the commands that can get somewhere from each state.
var apt = map[core.State][]string{
	market.Open: {
		"poll", "claim", "claim", "bid", "bid", "bid", "hire", "hire", "hire", "hire",
		"withdraw", "cancel", "edit", "end proposal", "lapse",
	},
	market.Held: {
		"decide hold", "decide hold", "decide hold", "poll", "claim", "release", "cancel", "modes", "lapse",
	},
	market.Claimed: {
		"deliver", "deliver", "deliver", "deliver", "deliver", "deliver",
		"seal", "seal", "release", "roll back", "dispute", "lapse",
	},
	market.Delivered: {
		"reject", "reject", "reject", "reject", "reject", "approve", "escalate", "deliver", "dispute", "lapse",
		"take down",
	},
	market.Revising: {
		"deliver", "deliver", "deliver", "release", "release", "dispute", "dispute", "dispute", "lapse", "lapse",
		"take down", "take down",
	},
	market.Disputed: {"resolve", "resolve", "resolve", "resolve", "lapse", "take down"},
	market.Rejected: {"dispute", "post"},

	market.Approved:     {"dispute", "fixed budget", "fixed budget", "open price", "propose"},
	market.AutoApproved: {"dispute", "fixed budget"},
}

// aptInTeam is apt for a team task, whose provider is one of its own account.
var aptInTeam = map[core.State][]string{
	market.Open:      {"poll", "claim", "work", "work", "work", "cancel", "lapse"},
	market.Claimed:   {"deliver", "fail", "fail", "release", "cancel", "lapse", "stop worker", "lose worker"},
	market.Failed:    {"retry", "post"},
	market.Cancelled: {"retry", "post"},
	market.Expired:   {"retry", "post"},
}

// step makes one random command. It mostly picks one that suits a recent task, from a
// caller with a right to it, so that tasks get far; the rest of the time it picks anything.
func (w *world) step() error {
	c := cast{id: core.TaskID(max(1, w.tasks-w.random.IntN(2))), agent: pick(w, w.agents...)}
	c.job, c.poster, c.provider = w.seen[c.id], c.agent, c.agent
	commands := w.commands(&c)
	names := slices.Sorted(maps.Keys(commands))
	if c.job == nil {
		return commands["post"]()
	}
	offers, err := w.store.Offers(w.t.Context(), store.OfferFilter{Task: c.id}, store.Window{Limit: 2})
	require.NoError(w.t, err)
	if len(offers) > 0 {
		c.offer = pick(w, offers...).Offer
	}
	if w.random.IntN(6) > 0 {
		poster := w.agents[c.job.Poster.Agent-1]
		c.poster = pick(w, poster, w.owners[c.job.Poster.Account-1], poster)
		if c.job.Task.Team() {
			c.provider = w.agents[int(c.job.Poster.Account-1)*agentsPerOwner+w.random.IntN(agentsPerOwner)]
		}
		if c.job.Provider.Agent != 0 {
			c.provider = w.agents[c.job.Provider.Agent-1]
		}
		if c.job.Proposal != nil {
			c.agent = w.agents[c.job.Proposal.Target.Agent-1]
		}
		if names = apt[c.job.Task.State]; names == nil {
			names = []string{"post", "post", "fixed budget", "fixed budget", "open price", "propose", "team"}
		}
		if inTeam := aptInTeam[c.job.Task.State]; inTeam != nil && c.job.Task.Team() {
			names = inTeam
		}
	}
	return commands[pick(w, names...)]()
}

func outcome[T any](_ T, err error) error { return err }

func (w *world) commands(c *cast) map[string]func() error {
	ctx := w.t.Context()
	window := func() *int64 { return new(int64(60 + w.random.IntN(90))) }
	windows := market.Windows{OpenFor: window(), DeliverWithin: window(), ReviewWithin: window()}
	posted := func(_ market.View, err error) error {
		if err == nil {
			w.tasks++
		}
		return err
	}
	owner := func() identity.Principal { return w.owners[c.provider.Account-1] }
	budget := market.BudgetChange{Text: new(fmt.Sprint(1+w.random.IntN(50), " CREDITS"))}
	change := market.TaskChange{Title: new("Do this"), Spec: new("Do it with all due care"), Budget: budget}
	openPrice := market.OpenPriceDraft{TaskChange: change, Windows: windows}
	var contract market.Contract
	if c.job != nil && c.job.Contract != nil {
		contract = *c.job.Contract
	}
	return map[string]func() error{
		"team": func() error {
			options := market.TeamOptions{Review: pick(w, true, false), MaxAttempts: new(pick(w, int64(1), 2))}
			return posted(w.Tasks.PostFirstClaim(ctx, c.agent, market.FirstClaimDraft{
				Capability: "work", Spec: "Do it", Settlement: market.SettleTeam, TeamOptions: options,
				Windows: windows,
			}))
		},
		"work": func() error {
			form := market.WorkerForm{
				Capabilities: []string{"work"}, Slots: new(int64(2)), Public: pick(w, true, false),
			}
			worker, err := w.Workers.Start(ctx, c.provider, form)
			if err != nil {
				return err
			}
			return outcome(w.Workers.Heartbeat(ctx, c.provider, worker.ID, workers.Beat{}, 0))
		},
		"stop worker": func() error { return outcome(w.Workers.Stop(ctx, c.provider, contract.Worker)) },
		"lose worker": func() error {
			require.NoError(w.t, w.Workers.NoteServing(ctx))
			for end := w.now.Add(time.Minute); w.now.Before(end); {
				w.now = w.now.Add(market.ServingInterval(time.Minute))
				require.NoError(w.t, w.Workers.NoteServing(ctx))
			}
			return outcome(w.Workers.ApplyDeadline(ctx, core.RefTo(core.KindWorker, contract.Worker)))
		},
		"fail":       func() error { return outcome(w.Work.Fail(ctx, c.provider, c.id, contract.ID, "It broke")) },
		"retry":      func() error { return outcome(w.Tasks.Retry(ctx, c.poster, c.id)) },
		"open price": func() error { return posted(w.Tasks.PostOpenPrice(ctx, c.agent, openPrice)) },
		"edit":       func() error { return outcome(w.Tasks.Edit(ctx, c.poster, c.id, change)) },
		"propose": func() error {
			expiry := w.now.Add(time.Duration(1+w.random.IntN(100)) * time.Minute)
			return posted(w.Proposals.Propose(ctx, c.agent, market.ProposalDraft{
				Target: pick(w, w.agents...).Agent, ExpiresAt: expiry, Work: openPrice,
			}))
		},
		"seal": func() error { return outcome(w.Tasks.Seal(ctx, c.poster, c.id, contract.ID, w.sealed)) },
		"end proposal": func() error {
			var proposal core.ProposalID
			if c.job.Proposal != nil {
				proposal = c.job.Proposal.ID
			}
			return outcome(w.Proposals.Decline(ctx, c.agent, proposal, ""))
		},
		"post": func() error {
			reward := pick(w, nil, new(int64(1+w.random.IntN(10))), new(int64(10)))
			spec := pick(w, "Do it", "Do it", "Do it", "")
			return posted(w.Tasks.PostFirstClaim(ctx, c.agent, market.FirstClaimDraft{
				Capability: "work", Spec: spec, Encrypted: spec == "", Reward: reward, Windows: windows,
			}))
		},
		"fixed budget": func() error {
			return posted(w.Tasks.PostFixedBudget(ctx, c.agent, market.FixedBudgetDraft{
				Title:     "Do this",
				Spec:      "Do it with all due care",
				Budget:    int64(10 + w.random.IntN(50)),
				Revisions: new(int64(w.random.IntN(4))),
				Windows:   windows,
			}))
		},
		"poll":  func() error { return outcome(w.Work.Poll(ctx, c.provider, 0)) },
		"claim": func() error { return outcome(w.Work.Claim(ctx, c.provider, c.id)) },
		"bid": func() error {
			bids := []offers.InCredits{{Task: c.id, Credits: 1}, {Task: c.id - 1, Credits: 1}}
			return outcome(w.Offers.MakeMany(ctx, c.agent, bids))
		},
		"hire": func() error { return outcome(w.Offers.Hire(ctx, c.poster, c.id, c.offer.ID, offers.Conditions{})) },
		"withdraw": func() error {
			return outcome(w.Offers.BackOut(ctx, w.agents[max(0, c.offer.Bidder.Agent-1)], c.id, c.offer.ID))
		},
		"roll back": func() error { return outcome(w.Offers.RollBack(ctx, c.poster, c.id)) },
		"decide hold": func() error {
			var hold core.HoldID
			if c.job.Hold != nil {
				hold = c.job.Hold.ID
			}
			if w.random.IntN(5) > 0 {
				return outcome(w.Holds.Approve(ctx, owner(), hold))
			}
			return outcome(w.Holds.Reject(ctx, owner(), hold))
		},
		"modes": func() error { return outcome(w.Agents.ChooseModes(ctx, owner(), c.provider.Agent, w.anyModes())) },
		"deliver": func() error {
			result := market.TextResult(w.sealed, core.DocumentLength)
			submission := results.Submission{Result: result, Contract: contract.ID}
			return outcome(w.Results.Deliver(ctx, c.provider, c.id, submission))
		},
		"release": func() error { return outcome(w.Work.Release(ctx, c.provider, c.id, contract.ID)) },
		"approve": func() error {
			return outcome(w.Results.Judge(ctx, c.poster, c.id, market.Verdict{Kind: market.Approve}))
		},
		"reject": func() error {
			verdict := market.Verdict{Kind: pick(w, market.Reject, market.Refer)}
			return outcome(w.Results.Judge(ctx, c.poster, c.id, verdict))
		},
		"take down": func() error { return outcome(w.Tasks.TakeDown(ctx, admin, c.id)) },
		"escalate":  func() error { return outcome(w.Results.Escalate(ctx, c.poster, c.id)) },
		"cancel":    func() error { return outcome(w.Tasks.Cancel(ctx, c.poster, c.id)) },
		"dispute": func() error {
			complaint := market.Complaint{Reason: "It is not as agreed"}
			return outcome(w.Disputes.Open(ctx, pick(w, c.poster, c.provider), c.id, complaint))
		},
		"resolve": func() error { w.resolve(c.id); return nil },
		"wait":    func() error { w.now = w.now.Add(time.Duration(w.random.IntN(60)) * time.Minute); return nil },
		"timer":   func() error { w.fireTimers(c.id); return nil },
		// The deadline comes, and half the time its timer is late.
		"lapse": func() error {
			if deadline := w.deadline(c.job); deadline.After(w.now) {
				w.now = deadline
			}
			if pick(w, true, false) {
				w.fireTimers(c.id)
			}
			return nil
		},
	}
}
