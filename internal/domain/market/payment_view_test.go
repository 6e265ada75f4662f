package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func TestWhatEachSideMayDoWithAPaymentRequest(t *testing.T) {
	var (
		nothing    = market.PaymentActions{}
		verify     = market.PaymentActions{Verify: true}
		everything = market.PaymentActions{Send: true, Submit: true, Verify: true, Cancel: true}
	)
	for name, row := range map[string]struct {
		money         steps
		next          market.PaymentStep
		runOut        bool
		payer, seller market.PaymentActions
	}{
		"signed":    {steps{requestPayment}, market.PaymentSend, false, everything, verify},
		"run out":   {steps{requestPayment, wait(time.Hour)}, market.PaymentRenew, true, verify, verify},
		"cancelled": {steps{requestPayment, cancelPayment}, market.PaymentRenew, false, verify, verify},
		"replaced":  {steps{requestPayment, cancelPayment, requestPayment}, market.PaymentAvoid, false, verify, verify},
		"submitted": {steps{requestPayment, submitHash}, market.PaymentVerify, false, verify, verify},
		"verified":  {steps{pay, wait(time.Hour)}, market.PaymentDone, false, nothing, nothing},
		"unproven":  {steps{pay, damageProof}, market.PaymentInspect, false, nothing, nothing},
	} {
		f := given(t, hiredOnChain).then(row.money...)
		seenBy := func(caller identity.Principal) market.PaymentView {
			return f.ViewFor(caller, f.at()).PaymentView(f.Payments[0])
		}
		assert.Equal(t, row.next, seenBy(poster).Next, name)
		assert.Equal(t, row.runOut, seenBy(poster).RunOut, name)
		assert.Equal(t, row.payer, seenBy(poster).Actions, name)
		assert.Equal(t, row.seller, seenBy(provider).Actions, name)
		assert.Equal(t, nothing, seenBy(scoped(poster, identity.PaymentsRead)).Actions, name)
	}
}
