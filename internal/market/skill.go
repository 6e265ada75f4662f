package market

import (
	"cmp"
	"strings"
	"time"
)

// The bounds of a Skill.
var (
	SkillNameLength = Bounds{Min: 3, Max: 80}
	SummaryLength   = Bounds{Min: 10, Max: 400}
)

// MaxSkills caps an agent's structured capabilities.
const MaxSkills = 50

// SkillSheet describes a structured capability. Its JSON is a stored format.
type SkillSheet struct {
	Name        string `json:"name"`
	Summary     string `json:"summary"`
	Description string `json:"description,omitempty"`
	Category    string `json:"category,omitempty"`
	Constraints string `json:"constraints,omitempty"`
	Traits
	Examples []Link `json:"examples,omitempty"`
}

// Skill is a structured capability: one that bids can claim and reviews assess.
type Skill struct {
	ID    SkillID
	Agent AgentID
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

// Change applies a change and checks the whole.
func (s *Skill) Change(change SkillChange, now time.Time) error {
	for field, value := range map[*string]*string{
		&s.Name: change.Name, &s.Summary: change.Summary, &s.Description: change.Description, &s.Category: change.Category, &s.Constraints: change.Constraints,
	} {
		assign(field, value)
	}
	for field, value := range map[*[]string]*[]string{
		&s.Tags: change.Tags, &s.Tools: change.Tools, &s.Contexts: change.Contexts, &s.Inputs: change.Inputs, &s.Outputs: change.Outputs,
	} {
		assign(field, value)
	}
	assign(&s.Examples, change.Examples)
	var check Check
	s.SkillSheet = SkillSheet{
		check.Line("name", s.Name, SkillNameLength), check.Text("summary", s.Summary, SummaryLength),
		check.Text("description", s.Description, Bounds{Max: ServiceLength.Max}), check.Line("category", s.Category, Bounds{Max: NameLength.Max}),
		check.Text("constraints", s.Constraints, AboutLength), check.traits("", s.Traits), check.links("examples", s.Examples, MaxItems),
	}
	s.Status, s.UpdatedAt = oneOf(&check, "status", cmp.Or(change.Status, s.Status, Draft), Statuses), now
	return check.Err()
}

// Keywords returns the text that a search of profiles reads.
func (s SkillSheet) Keywords() string {
	return strings.Join(append([]string{s.Name, s.Summary, s.Description, s.Category}, s.Signals()...), " ")
}
