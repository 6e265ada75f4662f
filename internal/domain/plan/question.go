package plan

import (
	"cmp"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// Question is what a plan asks its owner: to approve a step's result, or to choose among an item's answers.
type Question struct {
	Plan           core.PlanID
	PlanName, Step string
	// Item is zero for an approval.
	Item int
	// Spec is what the item's workers were asked.
	Spec string
	// Answers has the step's result, or else those to choose from.
	Answers []Answer
	// Abridged says that a text was cut to market.ListedLength.
	Abridged bool
	// Since is when the wait began, and Deadline when the step fails.
	Since, Deadline time.Time
}

// The most questions that are listed at once: of one plan, and of all an owner's.
const (
	MostQuestions      = 20
	MostInboxQuestions = 50
)

// AwaitsApproval reports whether a step's result is in the owner's inbox.
func (p *Plan) AwaitsApproval(step int) bool {
	s := p.standing(step)
	return s.State == Asking && s.Asking == 0
}

// AwaitsChoice reports whether some items of a step are.
func (p *Plan) AwaitsChoice(step int) bool {
	s := p.standing(step)
	return s.live() && s.Asking > 0
}

// Questions counts all that are.
func (p *Plan) Questions() (count int) {
	for i, standing := range p.Standings {
		if p.AwaitsApproval(i + 1) {
			count++
		} else if p.AwaitsChoice(i + 1) {
			count += standing.Asking
		}
	}
	return count
}

// Ask words the question of an item, or with the item zero, of its step.
func (p *Plan) Ask(step, item int, spec string, answers []Answer) Question {
	standing := p.standing(step)
	question := Question{
		Plan: p.ID, PlanName: p.Name, Step: p.Step(step).Name, Item: item,
		Since: standing.StartedAt, Deadline: cmp.Or(standing.Deadline, p.ExpiresAt),
	}
	abridged := func(text string) string {
		short := cut(text, market.ListedLength)
		question.Abridged = question.Abridged || short != text
		return short
	}
	question.Spec = abridged(spec)
	for _, answer := range answers {
		answer.Text = abridged(answer.Text)
		question.Answers = append(question.Answers, answer)
	}
	return question
}

// Reply is the owner's answer to a question.
type Reply struct {
	// Step and Item may be left out if the plan has only one question.
	Step     string
	Item     int
	Approved bool
	// Choice is the number of the answer to take, from 1.
	Choice int
	Reason string
}

// RequireAnswerer refuses all but the owner, in person or through the agent that their own programs act as.
// An app that signed in is none of those programs, whichever agent it was given.
func RequireAnswerer(caller identity.Principal, roster []identity.Agent) error {
	own, found := identity.FindGuildAgent(roster)
	if caller.IsOwner() || found && own.ID == caller.Agent && caller.Kind != identity.Connection {
		return nil
	}
	return core.Refuse(core.CodeOwnerDecides, "Only the owner answers a plan's questions")
}

// Asked returns the step whose question a reply is for.
func (p *Plan) Asked(reply Reply) (int, error) {
	if err := core.CheckText("reason", reply.Reason, core.ReasonLength); err != nil {
		return 0, err
	}
	var asking []string
	for i, step := range p.Steps {
		if (p.AwaitsApproval(i+1) || p.AwaitsChoice(i+1)) && cmp.Or(reply.Step, step.Name) == step.Name {
			asking = append(asking, step.Name)
		}
	}
	if len(asking) > 1 {
		return 0, core.Invalid(core.Issue{Field: "step", Problem: "must be one of " + listed(asking)})
	}
	if len(asking) == 0 {
		return 0, p.noQuestion()
	}
	number := p.Number(asking[0])
	switch asks := p.standing(number).Asking; {
	case asks == 0 && (reply.Item != 0 || reply.Choice > 1), reply.Item < 0, reply.Item > MaxItems:
		return 0, p.noQuestion()
	case asks > 1 && reply.Item == 0:
		return 0, core.Invalid(core.Issue{Field: "item", Problem: "is required, since several are in question"})
	}
	return number, nil
}

func (p *Plan) noQuestion() error {
	return core.Refuse(core.CodeNoQuestion, "%s is %s, and has no such question", p.ID, p.State)
}

// Judge answers a step that awaits approval. A rejection fails it, and a resume then does it again.
func (p *Plan) Judge(caller identity.Principal, step int, reply Reply, at core.Moment) {
	s := p.standing(step)
	if s.Approved = reply.Approved; s.Approved {
		p.answered(caller, step, at)
		return
	}
	s.Rejected, s.Feedback = true, cmp.Or(reply.Reason, "The owner gave no reason")
	p.failStep(step, "The owner rejected it: "+s.Feedback, caller.Actor(), at)
}

// Choose answers an item whose copies disagree, and returns it. It is given the first that is asking, if any, from
// the reply's number on.
func (p *Plan) Choose(caller identity.Principal, asking []Item, reply Reply, at core.Moment) (Item, error) {
	if len(asking) == 0 || reply.Item != 0 && asking[0].Number != reply.Item {
		return Item{}, p.noQuestion()
	}
	item := &asking[0]
	answers := item.Work.Answers
	if reply.Approved {
		var check core.Check
		if len(answers) > 1 || reply.Choice != 0 {
			check.Number("choice", int64(reply.Choice), core.Bounds{Min: 1, Max: int64(len(answers))})
		}
		if err := check.Err(); err != nil {
			return Item{}, err
		}
		p.finish(item, answers[max(reply.Choice, 1)-1])
	} else {
		item.Work = Work{Objection: reply.Reason}
		p.Fail(item, fault("The owner rejected every answer: %s", cmp.Or(reply.Reason, "no reason was given")))
	}
	if s := p.standing(item.Step); s.State == Asking && s.Asking == 0 {
		p.answered(caller, item.Step, at)
	}
	return *item, nil
}

// answered leaves what comes next to Settle.
func (p *Plan) answered(caller identity.Principal, step int, at core.Moment) {
	s := p.standing(step)
	s.State, s.Deadline = Running, time.Time{}
	p.move(Running, EventAnswered, step, caller.Actor(), at)
}
