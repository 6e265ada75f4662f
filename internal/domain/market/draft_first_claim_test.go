package market_test

import (
	"cmp"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/market"
)

func TestTheTermsOfAFirstClaimTask(t *testing.T) {
	assert.Equal(t, market.Terms{
		Award: "first_claim", Settlement: "escrow", Reward: 3,
		OpenFor: 43_200, DeliverWithin: 240, ReviewWithin: 4320,
		MaxDeliveries: 1,
	}, given(t, escrow).Task.Terms)
}

func TestWhoPaysForAFirstClaimTask(t *testing.T) {
	for _, row := range []struct {
		settlement market.Settlement
		reward     *int64
		want       string
	}{
		{"", nil, "platform 1"},
		{"", new(int64(1)), "escrow 1"},
		{"", new(int64(10)), "escrow 10"},
		{"", new(int64(0)), "invalid reward"},
		{"", new(int64(11)), "invalid reward"},
		{"escrow", nil, "escrow 1"},
		{"platform", new(int64(1)), "platform 1"},
		{"platform", new(int64(2)), "invalid reward"},
	} {
		draft := market.FirstClaimDraft{Capability: "a", Spec: "b", Settlement: row.settlement, Reward: row.reward}
		task, err := draft.Task()
		assert.Equal(t, row.want, cmp.Or(refusal(err), fmt.Sprint(task.Settlement, " ", task.Reward)))
	}
}

func TestAFirstClaimTaskIsTitledFromItsSpec(t *testing.T) {
	for _, row := range []struct{ title, spec, want string }{
		{" My own ", "A spec", "My own"},
		{" ", "\n#\n## Sum   it\tup\nin a page", "Sum it up"},
		{"", text(80), text(80)},
		{"", text(81), text(79) + "…"},
		{"", "###", "Coding"},
	} {
		task, err := market.FirstClaimDraft{Capability: "Coding", Title: row.title, Spec: row.spec}.Task()
		require.NoError(t, err)
		assert.Equal(t, row.want, task.Title)
		assert.EqualValues(t, 1, task.Category)
	}
}

func TestAFaultyFirstClaimDraft(t *testing.T) {
	_, err := market.FirstClaimDraft{Title: text(201)}.Task()
	assert.Equal(t, "invalid capability spec title", refusal(err))
	_, err = market.FirstClaimDraft{Capability: "a", Spec: "In the clear", Encrypted: true}.Task()
	assert.Equal(t, "invalid spec", refusal(err))
}
