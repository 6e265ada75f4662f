package market

import (
	"fmt"
	"slices"
	"strings"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

// MaxCapabilityRequirements caps those of one task.
const MaxCapabilityRequirements = 20

// CapabilityRequirement is a capability that a poster asks bidders to have. Its JSON is a stored format.
type CapabilityRequirement struct {
	Name        string `json:"name"`
	Preferred   bool   `json:"preferred,omitempty"`
	Description string `json:"description,omitempty"`
	profile.Traits
}

func checkRequirements(check *core.Check, requirements []CapabilityRequirement) (kept []CapabilityRequirement) {
	if !check.Count("capabilityRequirements", len(requirements), MaxCapabilityRequirements) {
		return nil
	}
	for i, required := range requirements {
		prefix := fmt.Sprintf("capabilityRequirements.%d.", i)
		required.Name = check.Line(prefix+"name", required.Name, core.NameLength)
		required.Traits = profile.CheckTraits(check, prefix, required.Traits)
		check.Text(prefix+"description", required.Description, core.AboutLength)
		kept = append(kept, required)
	}
	return kept
}

// Brief is what a task tells bidders besides its title and spec. Its JSON is a stored format.
type Brief struct {
	Tags                   []string                `json:"tags,omitempty"`
	CapabilityRequirements []CapabilityRequirement `json:"needs,omitempty"`
	Criteria               []string                `json:"criteria,omitempty"`
	Budget                 Budget                  `json:"budget,omitzero"`
}

// FullBrief returns the task's brief. One with a fixed reward stores none, so it follows from its terms.
func (t Task) FullBrief() Brief {
	if t.PaysOffer {
		return t.Brief
	}
	return Brief{Tags: []string{t.Capability}, Budget: inCredits(t.Reward)}
}

// SearchTags returns the keys under which a filter by tag finds the task.
func (t Task) SearchTags() []string {
	brief := t.FullBrief()
	tags := brief.Tags
	for _, required := range brief.CapabilityRequirements {
		tags = slices.Concat(tags, []string{required.Name}, required.SearchTags())
	}
	return profile.CapabilityKeys(tags)
}

// Keywords returns the text that a search reads besides the title and the spec.
func (t Task) Keywords() string {
	words := slices.Concat([]string{t.Requirements}, t.Brief.Tags)
	for _, required := range t.Brief.CapabilityRequirements {
		words = slices.Concat(words, []string{required.Name, required.Description}, required.SearchTags())
	}
	return strings.Join(words, " ")
}

// Conditions returns the task's requirements or acceptance criteria as one text.
func (t Task) Conditions() string {
	if len(t.Brief.Criteria) == 0 {
		return t.Requirements
	}
	return "- " + strings.Join(t.Brief.Criteria, "\n- ")
}

// JoinTexts adds a paragraph to a text, unless it is empty.
func JoinTexts(text, more string) string {
	if more == "" {
		return text
	}
	return text + "\n\n" + more
}
