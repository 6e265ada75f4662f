package market_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/profile"
)

func TestWhatAContractAddsToItsAgentsRecord(t *testing.T) {
	var nothing profile.Record
	flawless, failed := profile.Record{Approved: 1, OnTime: 1, FirstTry: 1}, profile.Record{Failed: 1}
	for name, row := range map[string]struct {
		history steps
		want    profile.Record
	}{
		"delivered":     {states["delivered"], nothing},
		"approved":      {states["approved"], flawless},
		"auto-approved": {states["auto_approved"], flawless},
		"late": {
			steps{dueIn(day), offer, hire, wait(day), deliver, approve}, profile.Record{Approved: 1, FirstTry: 1},
		},
		"revised": {
			steps{fixedBudget, offer, hire, deliver, revise, deliver, approve}, profile.Record{Approved: 1, OnTime: 1},
		},
		"rejected":             {states["rejected"], failed},
		"lapsed":               {steps{escrow, claim, lapse}, failed},
		"released":             {steps{escrow, claim, release}, failed},
		"a hold lapsed":        {steps{escrow, hold, lapse}, nothing},
		"rolled back":          {steps{fixedBudget, offer, hire, rollBack}, nothing},
		"lapsed with no spec":  {steps{encrypted, claim, lapse}, nothing},
		"released with none":   {steps{encrypted, claim, release}, nothing},
		"lapsed with its spec": {steps{encrypted, claim, seal, lapse}, failed},
		"a rejection disputed": {steps{escrow, claim, deliver, reject, dispute}, nothing},
		"and overturned":       {steps{escrow, claim, deliver, reject, dispute, ruleFor("provider")}, flawless},
		"and upheld":           {steps{escrow, claim, deliver, reject, dispute, ruleFor("poster")}, failed},
		"an approval disputed": {append(states["approved"], dispute), flawless},
		"and left to stand":    {append(states["approved"], dispute, lapse), flawless},
		"and confirmed":        {append(states["auto_approved"], dispute, ruleFor("provider")), flawless},
		"and reversed":         {append(states["approved"], dispute, ruleFor("poster")), failed},
		"approved and paid":    {steps{hiredOnChain, deliver, dispute, pay, ruleFor("provider")}, flawless},
		"approved unpaid":      {steps{hiredOnChain, deliver, dispute, ruleFor("provider")}, nothing},
		"rejected unpaid":      {steps{hiredOnChain, deliver, dispute, ruleFor("poster")}, failed},
	} {
		var total profile.Record
		f := given(t)
		for _, command := range row.history {
			change := f.then(command).RecordChange()
			total.Approved += change.Approved
			total.Failed += change.Failed
			total.OnTime += change.OnTime
			total.FirstTry += change.FirstTry
		}
		assert.Equal(t, row.want, total, name)
	}
}
