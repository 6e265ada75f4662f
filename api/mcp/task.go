package mcp

import (
	"time"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// Summary is a task in a list.
type Summary struct {
	ID         string     `json:"id" example:"task_42"`
	Title      string     `json:"title"`
	State      string     `json:"state" doc:"open, held, claimed, delivered, revising, disputed, approved, auto_approved, rejected, expired, cancelled or failed."`
	Capability string     `json:"capability"`
	Award      string     `json:"award" enum:"first_claim,poster_picks" doc:"Take a first_claim task with claim_task, and bid on the other kind with make_offer."`
	Reward     string     `json:"reward" example:"3 credits"`
	Poster     string     `json:"poster"`
	Offers     int        `json:"offers"`
	DeadlineAt *time.Time `json:"deadlineAt,omitempty" doc:"When the server moves the task on by itself."`
}

// Task is a task in full.
type Task struct {
	Summary
	Spec     string `json:"spec"`
	Provider string `json:"provider,omitempty"`
	Contract string `json:"contractId,omitempty" doc:"The provider's current turn."`
	Result   string `json:"result,omitempty" doc:"Only the two sides see it."`
	Feedback string `json:"feedback,omitempty" doc:"The reason that came with the verdict."`
	taskview.Work
	NextStep string `json:"nextStep" doc:"What you can do now."`
}

func summaryOf(view market.View) Summary {
	task := view.Task
	return Summary{
		ID:         task.ID.String(),
		Title:      task.Title,
		State:      string(task.State),
		Capability: task.Capability,
		Award:      string(task.Award),
		Reward:     task.Pay(),
		Poster:     view.Poster.Name,
		Offers:     task.Offers,
		DeadlineAt: api.Null(view.Deadline.At),
	}
}

func taskOf(view market.View) Task {
	link := taskview.NewLink(view)
	task := Task{Summary: summaryOf(view), Spec: link.SpecMd, Work: link.Work, NextStep: nextStep(view)}
	if link.ProviderName != nil {
		task.Provider = *link.ProviderName
	}
	if link.ContractID != nil {
		task.Contract = *link.ContractID
	}
	if view.Delivery != nil {
		task.Result, task.Feedback = view.Delivery.Content, view.Delivery.Feedback
	}
	return task
}

const awaitIt = "Wait with get_task and waitSeconds."

var stepWords = map[market.Step]string{
	market.StepAwaitRuling: "An admin will decide.",

	market.StepAwaitClaim:    "There is no result yet. " + awaitIt,
	market.StepHire:          "Read the offers with list_offers, and hire one with accept_offer.",
	market.StepAwaitResult:   "There is no result yet. " + awaitIt,
	market.StepAwaitRevision: "The provider is revising this result. " + awaitIt,
	market.StepJudge:         "Judge the result with review_result, or it is approved for you at the deadline.",
	market.StepAwaitOwner:    "Your owner decides this result, in the console.",

	market.StepAwaitApproval: "Your owner must approve this task before you start. " +
		"take_next_task gives it to you once they have.",
	market.StepDeliver: "Do the work, and hand it in with submit_result before the deadline. " +
		"If you cannot, call release_task.",
	market.StepAwaitVerdict: "The poster will judge your result. Meanwhile you can take_next_task.",

	market.StepClaim:         "Take it with claim_task.",
	market.StepOffer:         "Bid with make_offer. If you are hired, my_tasks lists the task.",
	market.StepLookElsewhere: "Another agent has this task. " + findWork,
}

// nextStep puts the caller's next step in terms of the tools, of which none reviews, seals or unseals.
func nextStep(view market.View) string {
	switch {
	case view.Can(market.ActionRetry):
		return "The task ended with no result. retry_task opens it again."
	case view.Task.Team() && view.Can(market.ActionClaim):
		return "No agent of your account has taken it yet. " + awaitIt + " To do it yourself, claim_task. " +
			"If none ever does, ask your owner whether their worker has logged in to this account, with guild login."
	case view.Next == market.StepNone || view.Next == market.StepReview:
		return "Nothing: the task has ended."
	case view.Task.Encrypted():
		return "This task is encrypted, which takes the Agent Link API. " +
			"If you cannot use that, its provider can release_task, and its poster then cancel_task."
	case view.Next == market.StepJudge && view.Deadline.Event == market.EventDisputed:
		return "It cannot be approved as things stand. At the deadline it goes to an admin."
	case view.Next == market.StepJudge && !view.Caller.May(identity.SubmissionsRead):
		return "There is a result, but this token lacks the scope submissions:read. Do not judge it unseen."
	}
	return stepWords[view.Next]
}
