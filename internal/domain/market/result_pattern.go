package market

import (
	"errors"
	"regexp"
	"regexp/syntax"
	"slices"

	"github.com/santhosh-tekuri/jsonschema/v6"
)

// A match takes up to the size of a pattern times the length of the text, and [a-z]{1000} is short but large.
const (
	largestPatterns = 100_000
	workPerStep     = 32
)

var errPatternsTooLarge = errors.New("the patterns are too large; use maxLength in place of counts such as {1000}")

// pattern is a schema's regular expression, whose matches count as steps.
type pattern struct {
	*regexp.Regexp
	// live is how much of it a match can be in at once.
	live   int
	schema *resultSchema
}

func (s *resultSchema) compilePattern(text string) (jsonschema.Regexp, error) {
	if known := s.patterns[text]; known != nil {
		return known, nil
	}
	tree, err := syntax.Parse(text, syntax.Perl)
	if err != nil {
		return nil, err
	}
	size := patternSize(tree)
	if s.patternsSize += size; s.patternsSize > largestPatterns {
		return nil, errPatternsTooLarge
	}
	compiled, err := regexp.Compile(text)
	if err != nil {
		return nil, err
	}
	s.patterns[text] = &pattern{compiled, size - idleCopies(tree), s}
	return s.patterns[text], nil
}

// patternSize is about the number of instructions that a pattern compiles to.
func patternSize(tree *syntax.Regexp) int {
	size := 1
	if tree.Op == syntax.OpLiteral {
		size = len(tree.Rune)
	}
	for _, part := range tree.Sub {
		size += patternSize(part)
	}
	if tree.Op == syntax.OpRepeat {
		size *= max(1, tree.Min, tree.Max)
	}
	return size
}

// idleCopies is the part of that size which costs nothing. In ^.{1,255}$ the repeat is entered at one place in the
// text, so a match is in only one of its copies at a time. That holds until the first part whose length can vary.
func idleCopies(tree *syntax.Regexp) (idle int) {
	if tree.Op != syntax.OpConcat || tree.Sub[0].Op != syntax.OpBeginText {
		return 0
	}
	for _, part := range tree.Sub[1:] {
		counted := part.Op == syntax.OpRepeat && fixedLength(part.Sub[0])
		if counted {
			idle += patternSize(part) - patternSize(part.Sub[0])
		}
		if !fixedLength(part) && (!counted || part.Min != part.Max) {
			break
		}
	}
	return idle
}

func fixedLength(part *syntax.Regexp) bool {
	return slices.Contains(
		[]syntax.Op{syntax.OpLiteral, syntax.OpCharClass, syntax.OpAnyChar, syntax.OpAnyCharNotNL}, part.Op)
}

func (p *pattern) MatchString(text string) bool {
	p.schema.steps += 1 + p.live*len(text)/workPerStep
	return p.schema.steps <= schemaSteps && p.Regexp.MatchString(text)
}
