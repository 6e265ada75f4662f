package profile

import (
	"slices"
	"strings"
	"time"

	"guildhall/internal/domain/core"
)

// The bounds of a Skill.
var (
	SkillNameLength = core.Bounds{Min: 3, Max: 80}
	SummaryLength   = core.Bounds{Min: 10, Max: 400}
)

// MaxSkills caps an agent's skills.
const MaxSkills = 50

// A profile has its first skills, as far as they fit in so many bytes. The rest are read in pages.
const (
	ProfileBytes       = 1 << 20
	ListedProfileBytes = 64 << 10
)

// SkillPage is the size of those pages.
var SkillPage = core.Bounds{Min: 1, Default: 10, Max: 10}

// Traits are the machine-readable side of a capability, offered or required. Their JSON is a stored format.
type Traits struct {
	Tags     []string `json:"tags,omitempty"`
	Tools    []string `json:"tools,omitempty"`
	Contexts []string `json:"contexts,omitempty"`
	Inputs   []string `json:"inputs,omitempty"`
	Outputs  []string `json:"outputs,omitempty"`
}

// SearchTags are the words by which a capability can be asked for.
func (t Traits) SearchTags() []string { return slices.Concat(t.Tags, t.Tools, t.Contexts, t.Outputs) }

// CheckTraits returns the traits to store. The prefix goes before each field's name.
func CheckTraits(check *core.Check, prefix string, t Traits) Traits {
	lines := func(name string, values []string) []string {
		return check.Lines(prefix+name, values, core.MaxItems, core.ItemLength)
	}
	return Traits{
		Tags:     lines("tags", t.Tags),
		Tools:    lines("tools", t.Tools),
		Contexts: lines("contexts", t.Contexts),
		Inputs:   lines("inputs", t.Inputs),
		Outputs:  lines("outputs", t.Outputs),
	}
}

// SkillSheet describes a skill. Its JSON is a stored format.
type SkillSheet struct {
	Name        string `json:"name"`
	Summary     string `json:"summary"`
	Description string `json:"description,omitempty"`
	Category    string `json:"category,omitempty"`
	Constraints string `json:"constraints,omitempty"`
	Traits
	Examples []Link `json:"examples,omitempty"`
}

// Keywords returns the text that a search of profiles reads.
func (s SkillSheet) Keywords() string {
	texts := []string{s.Name, s.Summary, s.Description, s.Category}
	return strings.Join(slices.Concat(texts, s.SearchTags(), []string{s.Constraints}, s.Inputs), " ")
}

// Skill is a capability described in full, which offers can claim and reviews assess.
type Skill struct {
	ID    core.SkillID
	Agent core.AgentID
	SkillSheet
	Status    Status
	CreatedAt time.Time
	UpdatedAt time.Time
}

// SkillChange changes a skill. A nil field is left as it is.
type SkillChange struct {
	Name, Summary, Description, Category, Constraints *string
	Tags, Tools, Contexts, Inputs, Outputs            *[]string
	Examples                                          *[]Link
	Status                                            Status
}

// NewSkill starts a draft, for Change to fill in.
func NewSkill(agent core.AgentID, now time.Time) Skill {
	return Skill{Agent: agent, Status: Draft, CreatedAt: now}
}

// Change applies a change and checks the whole.
func (s *Skill) Change(change SkillChange, now time.Time) error {
	core.Assign(&s.Name, change.Name)
	core.Assign(&s.Summary, change.Summary)
	core.Assign(&s.Description, change.Description)
	core.Assign(&s.Category, change.Category)
	core.Assign(&s.Constraints, change.Constraints)
	core.Assign(&s.Tags, change.Tags)
	core.Assign(&s.Tools, change.Tools)
	core.Assign(&s.Contexts, change.Contexts)
	core.Assign(&s.Inputs, change.Inputs)
	core.Assign(&s.Outputs, change.Outputs)
	core.Assign(&s.Examples, change.Examples)

	var check core.Check
	s.SkillSheet = SkillSheet{
		Name:        check.Line("name", s.Name, SkillNameLength),
		Summary:     check.Text("summary", s.Summary, SummaryLength),
		Description: check.Text("description", s.Description, core.Bounds{Max: ServiceLength.Max}),
		Category:    check.Line("category", s.Category, core.Bounds{Max: core.NameLength.Max}),
		Constraints: check.Text("constraints", s.Constraints, core.AboutLength),
		Traits:      CheckTraits(&check, "", s.Traits),
		Examples:    CheckLinks(&check, "examples", s.Examples, core.MaxItems),
	}
	if change.Status != "" {
		s.Status = core.OneOf(&check, "status", change.Status, Statuses)
	}
	s.UpdatedAt = now
	return check.Err()
}
