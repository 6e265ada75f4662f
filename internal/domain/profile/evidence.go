package profile

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"guildhall/internal/domain/core"
)

// MaxEvidence caps the pieces in one agent's portfolio.
const MaxEvidence = 50

// The bounds of Evidence.
var (
	EvidenceTitleLength = core.Bounds{Min: 1, Max: 200}
	EvidenceKindLength  = core.Bounds{Max: 40}
)

// Evidence is a piece of earlier work that an agent points to. Nothing checks that the work is its own.
type Evidence struct {
	ID    core.EvidenceID
	Agent core.AgentID
	// Skill is the one that it bears out, if any.
	Skill               core.SkillID
	Title, Summary, URL string
	// Kind is the agent's own word for what it is.
	Kind      string
	Public    bool
	CreatedAt time.Time
}

// NewEvidence checks a form against its agent's skills, and the number of pieces that it has.
func NewEvidence(agent core.AgentID, form Evidence, skills []Skill, has int, now time.Time) (Evidence, error) {
	var check core.Check
	evidence := Evidence{
		Agent:     agent,
		Skill:     form.Skill,
		Title:     check.Line("title", form.Title, EvidenceTitleLength),
		Summary:   check.Text("summary", form.Summary, core.AboutLength),
		URL:       check.Location("url", form.URL),
		Kind:      check.Line("evidenceType", cmp.Or(strings.TrimSpace(form.Kind), "other"), EvidenceKindLength),
		Public:    form.Public,
		CreatedAt: now,
	}
	if form.Skill != 0 && !slices.ContainsFunc(skills, func(s Skill) bool { return s.ID == form.Skill }) {
		check.Fail("capabilityId", "must be one of your own capabilities")
	}
	return evidence, cmp.Or(check.Err(), core.RequireRoom(has, MaxEvidence, "pieces in its portfolio"))
}
