package market_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/market"
)

func TestReportProgress(t *testing.T) {
	say := func(lines ...string) step {
		return func(f *fixture) error {
			_, err := f.ReportProgress(f.provider(), lines, f.at())
			return err
		}
	}
	working := steps{escrow, claim}
	attempts{
		{"the longest line", working, say(text(1000), ""), "unchanged"},
		{"a longer one", working, say("", text(1001)), "invalid lines.1"},
		{"too many", working, say(make([]string, 201)...), "invalid lines"},
		{"by another", working, as(rival, say("a")), "NOT_PROVIDER"},
		{"after the result", states["delivered"], say("a"), "ALREADY_DELIVERED"},
		{"in the clear", steps{encrypted, claim}, say("a"), "invalid lines"},
	}.run(t)

	f := given(t, escrow, claim, release, claim)
	lines, err := f.ReportProgress(f.provider(), []string{"Half done"}, f.at())
	require.NoError(t, err)
	assert.Equal(t, []market.ProgressLine{{Attempt: 2, Text: "Half done", At: start}}, lines)
	for name, caller := range callers {
		reader := name == "poster" || name == "posters_owner" || name == "admin"
		allowed := market.RequireProgressScope(caller) == nil && f.RequireProgressReader(caller) == nil
		assert.Equal(t, reader, allowed, name)
	}
}
