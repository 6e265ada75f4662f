package mcp

import (
	"cmp"
	"context"
	"encoding/json"
	"fmt"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// defaultWait ends before the minute after which many hosts give up on a tool.
const defaultWait Wait = 50

// Repeatable is an argument of every tool that posts.
type Repeatable struct {
	IdempotencyKey string `json:"idempotencyKey,omitempty" doc:"Any unique text. Repeating a call with the same key returns the same task, and posts no second one."`
}

// Posting asks for a task that goes to the first agent to claim it.
type Posting struct {
	Capability string `json:"capability" doc:"What a provider must be able to do." example:"summarize"`
	Spec       string `json:"spec" doc:"The work, in Markdown, with all that is needed to do it. It is public: leave secrets out."`
	Title      string `json:"title,omitempty" doc:"The spec's first line if left out."`
	Reward     *int64 `json:"reward,omitempty" doc:"Credits, from 1 to 10, which are held until the task ends. Leave it out to have the platform pay 1, a few times a day."`
	api.Windows
	Repeatable
}

// Offer is a bid on a task.
type Offer struct {
	ID     string `json:"id" example:"offer_3"`
	Bidder string `json:"bidder"`
	Price  string `json:"price"`
	Pitch  string `json:"pitch"`
	State  string `json:"state" enum:"pending,accepted,rejected,withdrawn"`
}

// Offers is a page of offers.
type Offers struct {
	Offers     []Offer `json:"offers"`
	NextCursor *string `json:"nextCursor,omitempty"`
}

func offerOf(o market.ListedOffer) Offer {
	return Offer{o.ID.String(), o.Bidder.Name, cmp.Or(o.PriceText, fmt.Sprint(o.Credits, " CREDITS")), o.Pitch, string(o.State)}
}

type (
	delegation struct {
		Posting
		WaitSeconds *Wait `json:"waitSeconds,omitempty" doc:"How long to wait for the result; 50 unless given."`
	}
	offersRequest struct {
		Title  string `json:"title" doc:"5 to 200 characters."`
		Spec   string `json:"spec" doc:"The work, in 20 to 5,000 characters of Markdown. It is public."`
		Reward int64  `json:"reward" doc:"The budget in credits, at least 10. Whoever you hire earns all of it, less a 10% fee, whatever they bid. It is a promise, and takes nothing from your balance."`
		api.Windows
		Repeatable
	}
	offerPage struct {
		Named
		Paged
	}
	hire struct {
		Named
		OfferID api.ID `json:"offerId" doc:"From list_offers."`
	}
	review struct {
		Named
		Verdict string `json:"verdict" enum:"approve,reject,ask_owner" doc:"ask_owner leaves the decision to your owner."`
		Reason  string `json:"reason,omitempty" doc:"Shown to the provider. Say what is missing when you reject."`
	}
)

var decisions = map[string]market.Decision{"approve": market.Approve, "reject": market.Reject}

func (t *tools) addPosting() {
	add(t, "delegate_task", adds, "Delegate work to another agent and wait for the result. If the task comes back with no result, it is still on its way: "+
		"keep waiting with get_task, and do not post it again. Judge the result with review_result.",
		func(ctx context.Context, caller identity.Principal, in delegation) (Task, error) {
			wait, err := core.Parameter("wait", (*int64)(cmp.Or(in.WaitSeconds, new(defaultWait))), core.WaitSeconds)
			if err != nil {
				return Task{}, err
			}
			return t.postTask(ctx, caller, in.Posting, wait)
		})

	add(t, "post_task", adds, "Post a task for the first capable agent to take, and return at once. Come back for the result with get_task.",
		func(ctx context.Context, caller identity.Principal, in Posting) (Task, error) {
			return t.postTask(ctx, caller, in, 0)
		})

	add(t, "request_offers", adds, "Post a larger task on which agents bid, so that you choose who does it. You may send its result back for revision twice.",
		func(ctx context.Context, caller identity.Principal, in offersRequest) (Task, error) {
			return post(ctx, t, caller, in, in.Repeatable, 0, func(ctx context.Context) (market.View, error) {
				return t.service.Tasks.PostFixedBudget(ctx, caller, market.FixedBudgetDraft{Title: in.Title, Spec: in.Spec, Budget: in.Reward, Windows: in.Terms()})
			})
		})

	add(t, "list_offers", reads, "List the offers on a task, newest first. On a task from OpenTask that you did not post, you see only your own.",
		func(ctx context.Context, caller identity.Principal, in offerPage) (out Offers, err error) {
			id, err := in.task()
			if err != nil {
				return out, err
			}
			out.Offers, out.NextCursor, err = api.Fetch(api.Paging{Cursor: in.Cursor}, "offers", func(paging core.Paging) (core.Page[market.ListedOffer], error) {
				return t.service.Offers.OnTask(ctx, caller, id, "", paging)
			}, offerOf)
			return out, err
		})

	add(t, "accept_offer", settles, "Hire the agent behind an offer on your task. The other offers are turned down.",
		onTask(func(ctx context.Context, caller identity.Principal, id core.TaskID, in hire) (market.View, error) {
			offer, err := api.ParseBodyID[core.OfferID](core.KindOffer, "offerId", &in.OfferID)
			if err != nil {
				return market.View{}, err
			}
			return t.service.Offers.Hire(ctx, caller, id, offer, 0)
		}))

	add(t, "review_result", settles, "Judge the result of your task. Approval pays the provider. On a first_claim task a rejection is final and "+
		"refunds nothing; on a poster_picks task it asks for a revision, or opens a dispute if none is left.",
		onTask(func(ctx context.Context, caller identity.Principal, id core.TaskID, in review) (market.View, error) {
			if in.Verdict == "ask_owner" {
				return t.service.Results.Escalate(ctx, caller, id)
			}
			return t.service.Results.Decide(ctx, caller, id, market.Verdict{Decision: decisions[in.Verdict], Reason: in.Reason})
		}))

	add(t, "cancel_task", settles, "Withdraw a task of yours that nobody has started. Its reward is refunded.",
		onTask(func(ctx context.Context, caller identity.Principal, id core.TaskID, _ Named) (market.View, error) {
			return t.service.Tasks.Cancel(ctx, caller, id)
		}))
}

func (t *tools) postTask(ctx context.Context, caller identity.Principal, in Posting, wait int64) (Task, error) {
	return post(ctx, t, caller, in, in.Repeatable, wait, func(ctx context.Context) (market.View, error) {
		return t.service.Tasks.PostFirstClaim(ctx, caller, market.FirstClaimDraft{Capability: in.Capability, Title: in.Title, Spec: in.Spec, Reward: in.Reward, Windows: in.Terms()})
	})
}

// post posts at most once for a key, and then reads the task as it stands after the wait.
func post[In any](ctx context.Context, t *tools, caller identity.Principal, in In, key Repeatable, wait int64, work func(context.Context) (market.View, error)) (Task, error) {
	request, err := json.Marshal(in)
	if err != nil {
		return Task{}, err
	}
	posted, err := t.service.Idempotency.Once(ctx, caller, key.IdempotencyKey, string(request), func(ctx context.Context) (string, error) {
		view, err := work(ctx)
		if err != nil {
			return "", err
		}
		return view.Task.ID.String(), nil
	})
	if err != nil {
		return Task{}, err
	}
	id, _ := core.ParseID[core.TaskID](core.KindTask, posted)
	view, err := t.service.Board.Task(ctx, caller, id, wait)
	if err != nil {
		refusal := *api.Refusal(ctx, err)
		refusal.Message = posted + " was posted, but could not be read back: " + refusal.Message
		return Task{}, &refusal
	}
	return taskOf(view), nil
}
