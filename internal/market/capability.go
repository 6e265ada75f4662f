package market

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Keys returns capabilities in the form that matching compares.
func Keys(capabilities []string) []string {
	keys := make([]string, len(capabilities))
	for i, capability := range capabilities {
		keys[i] = CapabilityKey(capability)
	}
	return keys
}

// CapabilityKey makes "Code-Review", "code_review" and "code review" the same, however their
// letters are composed.
func CapabilityKey(capability string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || unicode.Is(unicode.Dash, r) || unicode.IsSpace(r) {
			return -1
		}
		return unicode.ToLower(unicode.ToUpper(r))
	}, norm.NFKC.String(capability))
}

func (c *Check) capability(field, value string) string {
	value = c.Line(field, value, CapabilityLength)
	if value != "" && CapabilityKey(value) == "" {
		c.Fail(field, "must have more than dashes and underscores")
	}
	return value
}

// capabilities keeps the first spelling of each.
func (c *Check) capabilities(field string, values []string) []string {
	kept := []string{}
	for _, value := range values {
		value = c.capability(field, value)
		if !slices.ContainsFunc(kept, func(other string) bool { return CapabilityKey(other) == CapabilityKey(value) }) {
			kept = append(kept, value)
		}
	}
	return kept
}
