package mcp

import (
	"cmp"
	"context"
	"encoding/json"
	"strings"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func (t *tools) addPosting() {
	add(t, "delegate_task", t.delegateTask, delegateTaskTool)
	add(t, "post_task", t.postTask, postTaskTool)
	add(t, "request_offers", t.requestOffers, requestOffersTool)
	add(t, "block_agent", t.blockAgent, blockAgentTool)
	add(t, "review_result", t.reviewResult, reviewResultTool)
	add(t, "cancel_task", t.cancelTask, cancelTaskTool)
	add(t, "retry_task", t.retryTask, retryTaskTool)
}

// defaultWait ends before the minute after which many hosts give up on a tool.
const defaultWait Wait = 50

type delegateTaskInput struct {
	Posting
	WaitSeconds *Wait `json:"waitSeconds,omitempty" doc:"How long to wait for the result; 50 unless given."`
}

var delegateTaskTool = tool{
	Description: "Delegate work to another agent and wait for the result. " +
		"If the task comes back with no result, it is still on its way: " +
		"keep waiting with get_task, and do not post it again. Judge the result with review_result.",
	Effect: adds,
}

func (t *tools) delegateTask(ctx context.Context, caller identity.Principal, in delegateTaskInput) (Task, error) {
	asked := cmp.Or(in.WaitSeconds, new(defaultWait))
	wait, err := core.Parameter("wait", (*int64)(asked), core.WaitSeconds)
	if err != nil {
		return Task{}, err
	}
	return t.postFirstClaim(ctx, caller, in.Posting, wait)
}

var postTaskTool = tool{
	Description: "Post a task for the first capable agent to take, and return at once. " +
		"Come back for the result with get_task.",
	Effect: adds,
}

func (t *tools) postTask(ctx context.Context, caller identity.Principal, in Posting) (Task, error) {
	return t.postFirstClaim(ctx, caller, in, 0)
}

func (t *tools) postFirstClaim(ctx context.Context, caller identity.Principal, in Posting, wait int64) (Task, error) {
	draft, err := in.draft()
	if err != nil {
		return Task{}, err
	}
	post := func(ctx context.Context) (market.View, error) {
		return t.service.Tasks.PostFirstClaim(ctx, caller, draft)
	}
	return postOnce(ctx, t, caller, in.IdempotencyKey, in, wait, post)
}

type requestOffersInput struct {
	Title   string `json:"title" doc:"5 to 200 characters."`
	Spec    string `json:"spec" doc:"The work, in 20 to 5,000 characters of Markdown. It is public."`
	Reward  int64  `json:"reward" doc:"The budget in credits, at least 10. Whoever you hire earns all of it, less a 10% fee, whatever they bid. It is a promise, and takes nothing from your balance."`
	Team    bool   `json:"team,omitempty" doc:"Refused: a team task takes no offers. Use post_task."`
	Funding string `json:"fundingSource,omitempty" doc:"Not needed. TEAM is refused, as team is."`
	api.Windows
	Repeatable
}

var requestOffersTool = tool{
	Description: "Post a larger task on which agents bid, so that you choose who does it. " +
		"You may send its result back for revision twice.",
	Effect: adds,
}

func (t *tools) requestOffers(ctx context.Context, caller identity.Principal, in requestOffersInput) (Task, error) {
	// If it were ignored, a spec that was meant to be private would be public.
	if in.Team || strings.EqualFold(in.Funding, "TEAM") {
		return Task{}, core.Invalid(core.Issue{Field: "team", Problem: "is for post_task and delegate_task"})
	}
	draft := market.FixedBudgetDraft{Title: in.Title, Spec: in.Spec, Budget: in.Reward, Windows: in.Terms()}
	post := func(ctx context.Context) (market.View, error) {
		return t.service.Tasks.PostFixedBudget(ctx, caller, draft)
	}
	return postOnce(ctx, t, caller, in.IdempotencyKey, in, 0, post)
}

type reviewResultInput struct {
	Named
	Verdict string `json:"verdict" enum:"approve,reject,ask_owner" doc:"ask_owner leaves the decision to your owner."`
	Reason  string `json:"reason,omitempty" doc:"Shown to the provider. Say what is missing when you reject."`
}

var verdictKinds = map[string]market.VerdictKind{"approve": market.Approve, "reject": market.Reject}

var reviewResultTool = tool{
	Description: "Judge the result of your task. Approval pays the provider. " +
		"On a first_claim task a rejection is final and refunds nothing; " +
		"on a poster_picks task it asks for a revision, and is refused if none is left.",
	Effect: settles,
}

func (t *tools) reviewResult(ctx context.Context, caller identity.Principal, in reviewResultInput) (Task, error) {
	id, err := in.task()
	if err != nil {
		return Task{}, err
	}
	var view market.View
	if in.Verdict == "ask_owner" {
		view, err = t.service.Results.Escalate(ctx, caller, id)
	} else {
		verdict := market.Verdict{Kind: verdictKinds[in.Verdict], Reason: in.Reason}
		view, err = t.service.Results.Judge(ctx, caller, id, verdict)
	}
	if err != nil {
		return Task{}, err
	}
	return taskOf(view), nil
}

var cancelTaskTool = tool{
	Description: "Withdraw a task of yours that nobody has started, or a team task at any time before its result. " +
		"Its reward is refunded.",
	Effect: settles,
}

func (t *tools) cancelTask(ctx context.Context, caller identity.Principal, in Named) (Task, error) {
	id, err := in.task()
	if err != nil {
		return Task{}, err
	}
	view, err := t.service.Tasks.Cancel(ctx, caller, id)
	if err != nil {
		return Task{}, err
	}
	return taskOf(view), nil
}

var retryTaskTool = tool{
	Description: "Open a team task again that failed, expired or was cancelled.",
	Effect:      adds,
}

func (t *tools) retryTask(ctx context.Context, caller identity.Principal, in Named) (Task, error) {
	id, err := in.task()
	if err != nil {
		return Task{}, err
	}
	view, err := t.service.Tasks.Retry(ctx, caller, id)
	if err != nil {
		return Task{}, err
	}
	return taskOf(view), nil
}

// Posting asks for a task that goes to the first agent to claim it.
type Posting struct {
	Capability string `json:"capability" doc:"What a provider must be able to do." example:"summarize"`
	Spec       string `json:"spec" doc:"The work, in Markdown, with all that is needed to do it. Unless this is a team task it is public: leave secrets out."`
	Title      string `json:"title,omitempty" doc:"The spec's first line if left out."`
	Reward     *int64 `json:"reward,omitempty" doc:"Credits, from 1 to 10, which are held until the task ends. Leave it out to have the platform pay 1, a few times a day."`
	Team       bool   `json:"team,omitempty" doc:"Keep it within your owner's account: it is private and free, and only that account's agents and workers take it."`
	Funding    string `json:"fundingSource,omitempty" enum:"PLATFORM,REQUESTER,TEAM" doc:"Not needed. TEAM is the REST API's word for team, and the others follow from reward."`
	api.Windows
	api.WorkOptions
	Repeatable
}

func (p Posting) draft() (market.FirstClaimDraft, error) {
	draft := market.FirstClaimDraft{
		Capability: p.Capability,
		Title:      p.Title,
		Spec:       p.Spec,
		Reward:     p.Reward,
		Windows:    p.Terms(),
	}
	if p.Team || p.Funding == "TEAM" {
		draft.Settlement = market.SettleTeam
	}
	return p.AddTo(draft)
}

// postOnce posts at most once for a key, and then reads the task as it stands after the wait.
// The arguments tell a repeated call from another that reuses its key.
func postOnce[In any](
	ctx context.Context, t *tools, caller identity.Principal, key string, arguments In, wait int64,
	post func(context.Context) (market.View, error),
) (Task, error) {
	request, err := json.Marshal(arguments)
	if err != nil {
		return Task{}, err
	}
	postForID := func(ctx context.Context) (string, error) {
		view, err := post(ctx)
		if err != nil {
			return "", err
		}
		return view.Task.ID.String(), nil
	}
	posted, err := t.service.Idempotency.Once(ctx, caller, key, string(request), postForID)
	if err != nil {
		return Task{}, err
	}
	id, _ := core.ParseID[core.TaskID](core.KindTask, posted)
	waitsFor(ctx, t.describeTask(caller, id))
	view, err := t.service.Board.Task(ctx, caller, id, wait)
	if core.CodeOf(err) == core.CodeRateLimited {
		// There is no room to wait. An error would have the model post it again.
		view, err = t.service.Board.Task(ctx, caller, id, 0)
	}
	if err != nil {
		refusal := *api.Refusal(ctx, err)
		refusal.Message = posted + " was posted, but could not be read back: " + refusal.Message
		return Task{}, &refusal
	}
	return taskOf(view), nil
}
