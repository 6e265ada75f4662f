package store

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"guildhall/internal/domain/core"
)

var (
	// dashRun finds negations of negations, as in a Markdown rule. Postgres fails on more than 32.
	dashRun = regexp.MustCompile(`-(?:[^\pL\pN"]*-)+`)
	// operator finds a phrase, a negation or an alternative.
	operator  = regexp.MustCompile(`(?i)"|(^|[^\pL\pM\pN])-|\sor\s`)
	plainWord = regexp.MustCompile(`[\pL\pN][\pL\pM\pN]*`)
)

// search adds the filter's words. Each of the two columns has its index.
func (f TaskFilter) search(where *conditions) {
	const whole = "words @@ websearch_to_tsquery('english', ?)"
	if starts := wordStarts(f.Words); starts != "" && f.Order != core.Relevance {
		where.add("("+whole+" OR spellings @@ to_tsquery('simple', ?))", f.Words, starts)
	} else {
		addIf(where, whole, f.Words)
	}
}

// wordStarts returns the query for texts in which each word of a search starts one, or "" if it has operators.
func wordStarts(search string) string {
	if operator.MatchString(search) {
		return ""
	}
	var starts []string
	for word := range strings.FieldsSeq(search) {
		// The column has a word such as "next.js" in its parts.
		parts := plainWord.FindAllString(word, -1)
		for i, part := range parts {
			// One letter starts a word in nearly any text, so it counts only by itself, unless it ends a longer start.
			if utf8.RuneCountInString(part) > 1 || i > 0 && i == len(parts)-1 {
				part += ":*"
			}
			starts = append(starts, part)
		}
	}
	return strings.Join(starts, " & ")
}
