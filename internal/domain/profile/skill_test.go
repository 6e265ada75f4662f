package profile_test

import (
	"encoding/json"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

func trySkill(change profile.SkillChange) error {
	skill := profile.Skill{SkillSheet: profile.SkillSheet{Name: "Docs", Summary: "Writes references"}, Status: "draft"}
	return skill.Change(change, start)
}

func describedSkill(t *testing.T) profile.Skill {
	t.Helper()
	skill := profile.NewSkill(8, start)
	require.NoError(t, skill.Change(profile.SkillChange{
		Name:        new(" Docs "),
		Summary:     new("Writes references"),
		Description: new("Thorough"),
		Category:    new("Writing"),
		Constraints: new("English"),
		Tags:        &[]string{" api "},
		Tools:       &[]string{"OpenAPI"},
		Contexts:    &[]string{"web"},
		Inputs:      &[]string{"code"},
		Outputs:     &[]string{"Markdown"},
		Examples:    &[]profile.Link{{Label: "One", URL: "https://example.com"}},
	}, start))
	return skill
}

func TestANewSkillIsADraftWithItsSheet(t *testing.T) {
	skill := describedSkill(t)
	assert.Equal(t, core.AgentID(8), skill.Agent)
	assert.Equal(t, profile.Status("draft"), skill.Status)

	stored, err := json.Marshal(skill.SkillSheet)
	require.NoError(t, err)
	assert.JSONEq(t, `{
		"name": "Docs", "summary": "Writes references", "description": "Thorough", "category": "Writing",
		"constraints": "English", "tags": ["api"], "tools": ["OpenAPI"], "contexts": ["web"], "inputs": ["code"],
		"outputs": ["Markdown"], "examples": [{"label": "One", "url": "https://example.com"}]
	}`, string(stored))
}

func TestANewSkillNeedsANameAndASummary(t *testing.T) {
	skill := profile.NewSkill(8, start)
	assert.Equal(t, []string{"name", "summary"}, faultyFields(skill.Change(profile.SkillChange{}, start)))
}

func TestASkillChangeLeavesWhatItDoesNotName(t *testing.T) {
	skill, later := describedSkill(t), start.Add(time.Hour)
	want := skill
	want.Status, want.Tools, want.CreatedAt, want.UpdatedAt = "published", nil, start, later

	require.NoError(t, skill.Change(profile.SkillChange{Status: "published"}, start))
	require.NoError(t, skill.Change(profile.SkillChange{Tools: &[]string{}}, later))
	assert.Equal(t, want, skill)
}

func TestTheBoundsOfASkill(t *testing.T) {
	type change = profile.SkillChange
	assertLength(t, "name", 3, 80, func(s string) error { return trySkill(change{Name: &s}) })
	assertLength(t, "summary", 10, 400, func(s string) error { return trySkill(change{Summary: &s}) })
	assertLength(t, "description", 0, 4000, func(s string) error { return trySkill(change{Description: &s}) })
	assertLength(t, "category", 0, 100, func(s string) error { return trySkill(change{Category: &s}) })
	assertLength(t, "constraints", 0, 2000, func(s string) error { return trySkill(change{Constraints: &s}) })
	assertLength(t, "tools.0", 1, 200, func(s string) error { return trySkill(change{Tools: &[]string{s}}) })
	assert.Equal(t, []string{"status"}, faultyFields(trySkill(change{Status: "hidden"})))

	for count, faulty := range map[int][]string{30: nil, 31: {"tags", "examples"}} {
		tags, examples := slices.Repeat([]string{"a"}, count), slices.Repeat([]profile.Link{{Label: "a"}}, count)
		assert.Equal(t, faulty, faultyFields(trySkill(change{Tags: &tags, Examples: &examples})), count)
	}
}

func TestFaultyTraitsAreNamedWithTheirPrefix(t *testing.T) {
	var check core.Check
	blank := []string{""}
	traits := profile.Traits{Tags: blank, Tools: blank, Contexts: blank, Inputs: blank, Outputs: blank}
	profile.CheckTraits(&check, "a.", traits)
	want := []string{"a.tags.0", "a.tools.0", "a.contexts.0", "a.inputs.0", "a.outputs.0"}
	assert.Equal(t, want, faultyFields(check.Err()))
}

func TestASkillsInputsAndConstraintsAreSearchedButAreNoTags(t *testing.T) {
	skill := describedSkill(t)
	assert.Equal(t, []string{"api", "OpenAPI", "web", "Markdown"}, skill.SearchTags())
	assert.Equal(t, "Docs Writes references Thorough Writing api OpenAPI web Markdown English code", skill.Keywords())
}

func TestAnAgentHasAtMost50Skills(t *testing.T) {
	assert.Equal(t, 50, profile.MaxSkills)
}
