package market_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/market"
)

func TestTheTermsOfAnOpenPriceTask(t *testing.T) {
	want := market.Terms{
		Award: "poster_picks", Settlement: "promise", Reward: 100, PaysOffer: true,
		OpenFor: 43_200, DeliverWithin: 43_200, ReviewWithin: 4320, OpenStretches: true, DeliverStretches: true,
		Editable: true, Revisable: true, Replaceable: true, MaxDeliveries: 100,
	}
	assert.Equal(t, want, given(t, openPrice).Task.Terms)
	assert.Equal(t, want, given(t, proposed).Task.Terms)

	want.Settlement, want.Reward = "onchain", 0
	assert.Equal(t, want, given(t, onChain).Task.Terms)
}

func TestTheBoundsOfAnOpenPriceDraft(t *testing.T) {
	for change, want := range map[market.TaskChange]string{
		{}: "invalid title spec",
		{Title: new(text(2)), Spec: new(text(9))}:        "invalid title spec",
		{Title: new(text(3)), Spec: new(text(10))}:       "",
		{Title: new(text(120)), Spec: new(text(20_000))}: "",
		{Title: new(text(121)), Spec: new(text(20_001))}: "invalid title spec",
	} {
		_, err := market.OpenPriceDraft{TaskChange: change}.Task(start)
		assert.Equal(t, want, refusal(err))
	}
}
