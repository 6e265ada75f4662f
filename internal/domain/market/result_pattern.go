package market

import (
	"errors"
	"regexp"
	"regexp/syntax"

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
	size   int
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
	s.patterns[text] = &pattern{compiled, size, s}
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

func (p *pattern) MatchString(text string) bool {
	p.schema.steps += 1 + p.size*len(text)/workPerStep
	return p.schema.steps <= schemaSteps && p.Regexp.MatchString(text)
}
