package market_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/market"
)

func TestAPhaseKeepsAVerdictThroughItsDispute(t *testing.T) {
	delivered := inTurn(escrow, claim, deliver)
	for name, row := range map[string]struct {
		given steps
		want  market.Phase
	}{
		"open":                      {steps{escrow}, "waiting"},
		"held":                      {states["held"], "waiting"},
		"given back":                {steps{escrow, claim, release}, "waiting"},
		"claimed":                   {steps{escrow, claim}, "working"},
		"delivered":                 {steps{delivered}, "in_review"},
		"approved":                  {steps{delivered, approve}, "done"},
		"approved by its timer":     {steps{delivered, lapse}, "done"},
		"rejected":                  {steps{delivered, reject}, "failed"},
		"expired":                   {steps{escrow, lapse}, "failed"},
		"cancelled":                 {steps{escrow, cancel}, "cancelled"},
		"disputed with no result":   {steps{escrow, claim, as(poster, dispute)}, "working"},
		"disputed with no verdict":  {steps{delivered, dispute}, "working"},
		"disputed once rejected":    {steps{delivered, reject, dispute}, "failed"},
		"disputed once approved":    {steps{delivered, approve, as(poster, dispute)}, "done"},
		"a rejection is overturned": {steps{delivered, reject, dispute, ruleFor("provider")}, "done"},
	} {
		assert.Equal(t, row.want, given(t, row.given...).Phase(), name)
	}
}
