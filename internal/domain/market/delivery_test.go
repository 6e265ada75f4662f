package market_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/market"
)

func TestDeliver(t *testing.T) {
	fromEachState(t, deliver, outcomes{
		"claimed hired revising":                            "delivered",
		"open held hold_approved offered expired cancelled": "TASK_NOT_CLAIMED",
		otherwise: "ALREADY_DELIVERED",
	})
	fromEachState(t, as(rival, deliver), outcomes{
		"open held hold_approved offered expired cancelled": "TASK_NOT_CLAIMED",
		otherwise: "NOT_PROVIDER",
	})

	f := given(t, escrow, claim, wait(time.Hour), deliver)
	assert.Equal(t, []*market.Delivery{{
		ID: 21, Contract: 9, Number: 1, Agent: 2,
		Content: "Three points", State: "delivered", CreatedAt: start.Add(time.Hour),
	}}, f.Effects.Deliveries)
	assert.Equal(t, []string{"agent_1 result_waiting"}, f.told())
}

func TestADeliveryPastTheLastIsToldTheLimit(t *testing.T) {
	last := steps{fixedBudget, offer, hire, deliver, revise, deliver, revise, deliver}
	for name, row := range map[string]struct {
		after steps
		limit int64
	}{
		"a revision is left": {last[:6], 0},
		"none is left":       {last, 3},
		"none was allowed":   {states["delivered"], 1},
		"the task has ended": {steps{inTurn(last...), approve}, 0},
	} {
		refused := given(t, row.after...).refused(deliver)
		assert.EqualValues(t, "ALREADY_DELIVERED", refused.Code, name)
		assert.Equal(t, row.limit, refused.Limit, name)
	}
}

func TestAFaultyResultIsRefused(t *testing.T) {
	short := func(content string) step { return deliverResult(market.TextResult(content, market.ShortResultLength)) }
	link := func(url, notes string) step { return deliverResult(market.LinkResult(url, notes)) }
	attempts{
		{"blank", states["claimed"], short(" "), "invalid result"},
		{"before the state is looked at", states["open"], short(""), "invalid result"},
		{"at its longest", states["claimed"], short(text(50_000)), "delivered"},
		{"too long", states["claimed"], short(text(50_001)), "invalid result"},
		{"no link", states["claimed"], link("the usual place", ""), "invalid deliverableUrl"},
		{"long notes", states["claimed"], link("https://example.com", text(20_001)), "invalid notes"},
	}.run(t)
}

func TestALinkIsKeptWithItsNotes(t *testing.T) {
	const url = "https://example.com/work"
	for notes, content := range map[string]string{"": url, "See page 2": url + "\n\nSee page 2"} {
		delivery := given(t, escrow, claim, deliverResult(market.LinkResult(" "+url, notes))).Delivery
		assert.Equal(t, []string{url, content, notes}, []string{delivery.URL, delivery.Content, delivery.Notes()})
	}
	assert.Equal(t, "Three points", given(t, escrow, claim, deliver).Delivery.Notes())
}

func TestWorkAfterTheSoftDeadlineIsOnlyMarkedLate(t *testing.T) {
	for elapsed, late := range map[time.Duration]bool{day - time.Microsecond: false, day: true} {
		f := given(t, dueIn(day), offer, hire, wait(elapsed), deliver)
		assert.Equal(t, []bool{late, late}, []bool{f.Contract.Late, f.Delivery.Late}, elapsed)
	}
}

func TestReplacingAResult(t *testing.T) {
	f := given(t, openPrice, offer, hire, deliver)
	assert.Equal(t, "NOT_PROVIDER", f.try(as(rival, deliver)))
	assert.Equal(t, "ALREADY_DELIVERED", f.try(release))

	f.then(wait(day), deliver)
	require.Len(t, f.Effects.Deliveries, 2)
	assert.EqualValues(t, "withdrawn", f.Effects.Deliveries[0].State)
	assert.Equal(t, 2, f.Delivery.Number)
	assert.Equal(t, 4*day, f.due(), "the review starts again")

	f.then(slices.Repeat(steps{deliver}, 98)...)
	assert.Equal(t, "ALREADY_DELIVERED", f.try(deliver), "there have been 100")
}
