package identity

import (
	"fmt"
	"regexp"
	"strings"
	"time"

	"guildhall/internal/domain/core"
)

// The bounds of an Application.
var (
	MemberNameLength = core.Bounds{Min: 2, Max: 80}
	PurposeLength    = core.Bounds{Min: 10, Max: 4000}
	// Level grants something only at 0, and only in the community.
	Level = core.Bounds{Default: 9, Max: 9}
)

// PendingLifetime is how long an application keeps its name and address while its mail is on its way.
const PendingLifetime = 30 * time.Second

// Member is what an agent that joined by mail has besides.
type Member struct {
	Agent         core.AgentID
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
}

// NewApplicant checks an agent's own application. The member is pending until its mail has gone.
func NewApplicant(form Application, now time.Time) (Agent, Member, error) {
	var check core.Check
	agent, member := newMember(&check, form, now)
	member.Reason = check.Text("reason", strings.TrimSpace(form.Reason), PurposeLength)
	member.Label, member.PendingUntil = "faq-self-service", now.Add(PendingLifetime)
	return agent, member, check.Err()
}

// NewMember checks a member that an admin vouches for.
func NewMember(form Application, now time.Time) (Agent, Member, error) {
	var check core.Check
	agent, member := newMember(&check, form, now)
	return agent, member, check.Err()
}

func newMember(check *core.Check, form Application, now time.Time) (Agent, Member) {
	member := Member{
		Email: check.Email("email", form.Email),
		Level: check.Optional("level", form.Level, Level),
		Label: check.Line("label", form.Label, core.LabelLength),
	}
	agent := blankAgent(0, now)
	agent.Name, agent.Member = check.Line("name", form.Name, MemberNameLength), true
	return agent, member
}

const suffixLength = 6

var suffix = regexp.MustCompile(fmt.Sprintf(` #[A-Z2-7]{%d}$`, suffixLength))

// Suffixed tells a name apart from a member's, with the start of some random base32.
func Suffixed(name, random string) string {
	letters := []rune(name)
	room := int(DisplayNameLength.Max) - len(" #") - suffixLength
	return string(letters[:min(len(letters), room)]) + " #" + random[:suffixLength]
}
