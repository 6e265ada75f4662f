package market

import (
	"fmt"
	"strings"
	"time"
)

// The bounds of an Application.
var (
	MemberNameLength = Bounds{Min: 2, Max: 80}
	PurposeLength    = Bounds{Min: 10, Max: 4000}
	// Level is only a label here: it grants nothing.
	Level = Bounds{Default: 9, Max: 9}
)

// PendingLifetime is how long an application keeps its name and address while its mail is on its way.
const PendingLifetime = 30 * time.Second

// Quota is how often something may be done, in real time.
type Quota struct {
	Name   string
	Most   int
	Window time.Duration
}

// The quotas of members.
var (
	Resends = Quota{"resend", 3, time.Hour}
	Resets  = Quota{"reset", 3, time.Hour}
	Renames = Quota{"rename", 5, 24 * time.Hour}
)

// Allows refuses one more use, given those within the window, oldest first.
func (q Quota) Allows(uses []time.Time, now time.Time) error {
	if len(uses) < q.Most {
		return nil
	}
	window := "an hour"
	if q.Window != time.Hour {
		window = fmt.Sprintf("%.0f hours", q.Window.Hours())
	}
	refusal := Refuse(CodeRateLimited, "At most %d %ss are allowed in %s", q.Most, q.Name, window)
	refusal.RetryAfter = uses[len(uses)-q.Most].Add(q.Window).Sub(now)
	return refusal
}

// Member is what an agent that joined by mail has besides.
type Member struct {
	Agent         AgentID
	Email, Reason string
	Level         int64
	Label         string
	// SealedToken is the copy for resending.
	SealedToken  []byte
	PendingUntil time.Time
}

// Application asks for a member. An admin's has no Reason.
type Application struct {
	Email, Name, Reason string
	Level               *int64
	Label               string
	ByAdmin             bool
}

// NewMember checks an application.
func NewMember(form Application, now time.Time) (Agent, Member, error) {
	var check Check
	agent := blankAgent(0, now)
	member := Member{Email: check.Email("email", form.Email), Level: check.Optional("level", form.Level, Level), Label: check.Line("label", form.Label, LabelLength)}
	agent.Name, agent.Member = check.Line("name", form.Name, MemberNameLength), true
	if !form.ByAdmin {
		member.Reason = check.Text("reason", strings.TrimSpace(form.Reason), PurposeLength)
		member.Label, member.PendingUntil = "faq-self-service", now.Add(PendingLifetime)
	}
	return agent, member, check.Err()
}

// Evict takes a revoked agent out of a job: it frees its claim or hold, or cancels its task if nobody has started.
// A contract with money in it is left for its timer, which opens a dispute.
func (j *Job) Evict(agent AgentID, at Moment) error {
	why := cause{EventRevoked, ActorAdmin, at}
	switch state := j.Task.State; {
	case j.Poster.Agent == agent && (state == Open || state == Held):
		return j.Cancel(Principal{Kind: AdminKey, Agent: agent}, at)
	case j.heldFor(agent):
		j.dropHold(Cancelled, why)
	case j.Provider.Agent == agent && (state == Claimed || state == Revising) && j.requireNoMoney(at) == nil:
		j.dropContract(Released, why)
	}
	return nil
}
