package profile_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

func TestCapabilitiesMatchHoweverTheyAreTyped(t *testing.T) {
	spellings := []string{"Résumé-Review", "re\u0301sume\u0301_review", "RÉSUMÉ\u00a0REVIEW", "ｒésumé–review"}
	for _, spelling := range spellings {
		assert.Equal(t, "résuméreview", profile.CapabilityKey(spelling))
	}
	assert.Equal(t, profile.CapabilityKey("ΛΟΓΟΣ"), profile.CapabilityKey("λογος"), "a final sigma")
}

func TestOtherMarksTellCapabilitiesApart(t *testing.T) {
	assert.Equal(t, []string{"c", "c++", "c#", ".net"}, profile.CapabilityKeys([]string{"C", "C++", "C#", ".NET"}))
}

func TestACapabilityHasSomethingToMatch(t *testing.T) {
	try := func(capability string) error {
		var check core.Check
		profile.CheckCapability(&check, "capability", capability)
		return check.Err()
	}
	assertLength(t, "capability", 1, 100, try)
	assert.EqualError(t, try("-_ -"), "capability must have more than dashes and underscores")
}

func TestTheFirstSpellingOfACapabilityIsKept(t *testing.T) {
	var check core.Check
	given := []string{" Code-Review ", "docs", "code_review", "DOCS"}
	assert.Equal(t, []string{"Code-Review", "docs"}, profile.CheckCapabilities(&check, "tags", given))
	assert.Equal(t, []string{}, profile.CheckCapabilities(&check, "tags", nil))
	assert.NoError(t, check.Err())
}
