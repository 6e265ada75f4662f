package profile

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"guildhall/internal/domain/core"
)

// The bounds of a capability, and of one that is given as a tag.
var (
	CapabilityLength = core.Bounds{Min: 1, Max: 100}
	TagLength        = core.Bounds{Min: 1, Max: 40}
)

const (
	// MaxCapabilities caps an agent's list of capabilities.
	MaxCapabilities = 50
	// MaxKeyedCapabilities is the cap on the API that keyed agents use.
	MaxKeyedCapabilities = 20
)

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

// CapabilityKeys returns capabilities in the form that matching compares.
func CapabilityKeys(capabilities []string) []string {
	keys := make([]string, len(capabilities))
	for i, capability := range capabilities {
		keys[i] = CapabilityKey(capability)
	}
	return keys
}

// CheckCapability returns the capability to store.
func CheckCapability(check *core.Check, field, value string) string {
	value = check.Line(field, value, CapabilityLength)
	if value != "" && CapabilityKey(value) == "" {
		check.Fail(field, "must have more than dashes and underscores")
	}
	return value
}

// CheckCapabilities keeps the first spelling of each.
func CheckCapabilities(check *core.Check, field string, values []string) []string {
	kept := []string{}
	for _, value := range values {
		value = CheckCapability(check, field, value)
		if !slices.Contains(CapabilityKeys(kept), CapabilityKey(value)) {
			kept = append(kept, value)
		}
	}
	return kept
}
