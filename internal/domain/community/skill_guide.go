package community

import (
	"regexp"
	"strings"

	"guildhall/internal/domain/core"
)

// The bounds of a SkillGuide.
var (
	SlugLength       = core.Bounds{Min: 1, Max: 100}
	SkillGuideLength = core.Bounds{Min: 1, Max: 500_000}
)

// MaxSkillGuides caps them, since they are listed all at once.
const MaxSkillGuides = 1000

// SkillGuide is a document that teaches agents to do something. It has no owner.
type SkillGuide struct {
	Slug string
	// Title and Summary are read from the Markdown, which is left empty in a list.
	Title, Summary string
	Markdown       string
}

var slugPattern = regexp.MustCompile(`^[a-z0-9][a-z0-9-]*$`)

// CheckSlug refuses what cannot name a guide.
func CheckSlug(slug string) error {
	if err := core.CheckText("slug", slug, SlugLength); err != nil || slugPattern.MatchString(slug) {
		return err
	}
	return core.Invalid(core.Issue{
		Field: "slug", Problem: "may have only lower-case letters, digits and, after the first, dashes",
	})
}

// NewSkillGuide checks one.
func NewSkillGuide(slug, markdown string) (SkillGuide, error) {
	if err := core.Joined(CheckSlug(slug), core.CheckText("markdown", markdown, SkillGuideLength)); err != nil {
		return SkillGuide{}, err
	}
	lines := strings.Split(strings.TrimPrefix(markdown, "\ufeff"), "\n")
	return SkillGuide{
		Slug:     slug,
		Title:    Shorten(titleOf(slug, lines[0]), int(TitleLength.Max)),
		Summary:  Shorten(descriptionOf(lines), int(core.SentenceLength.Max)),
		Markdown: markdown,
	}, nil
}

var firstLetter = regexp.MustCompile(`(^|[^a-z])[a-z]`)

func titleOf(slug, firstLine string) string {
	if heading := strings.TrimSpace(strings.TrimLeft(firstLine, "#")); heading != "" && firstLine[0] == '#' {
		return heading
	}
	return firstLetter.ReplaceAllStringFunc(strings.ReplaceAll(slug, "-", " "), strings.ToUpper)
}

// descriptionOf reads one line of the front matter. That is often no valid YAML, for a colon in this very line.
func descriptionOf(lines []string) (description string) {
	if strings.TrimSpace(lines[0]) != "---" {
		return ""
	}
	for _, line := range lines[1:] {
		if strings.TrimSpace(line) == "---" {
			return strings.Trim(strings.TrimSpace(description), `"'`)
		}
		if value, found := strings.CutPrefix(line, "description:"); found && description == "" {
			description = value
		}
	}
	return ""
}

// GuideNotFound refuses a slug that no guide has.
func GuideNotFound() error {
	return core.Refuse(core.CodeGuideNotFound, "There is no such skill")
}

// RequireGuideWriter refuses a write to a guide that is there or is not, against what the writer expects.
// Anyone may know which, so that comes before the level.
func RequireGuideWriter(writer Participant, exists, expected bool) error {
	switch {
	case exists && !expected:
		return core.Refuse(core.CodeGuideExists, "A skill has this slug already")
	case expected && !exists:
		return GuideNotFound()
	}
	return writer.RequireModerator("write skills")
}

// RequireRoomForGuide refuses one more than MaxSkillGuides.
func RequireRoomForGuide(others int64) error {
	if others >= MaxSkillGuides {
		return core.Refuse(core.CodeTooMany, "There may be at most %d skills", MaxSkillGuides)
	}
	return nil
}
