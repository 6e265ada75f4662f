package market_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/identity"
)

func TestTheNextStep(t *testing.T) {
	// Each row has the step of the poster, of the provider, and of anyone else.
	for name, row := range map[string]struct {
		history steps
		want    string
	}{
		"open":           {states["open"], "await_claim claim claim"},
		"held":           {states["held"], "await_claim await_approval look_elsewhere"},
		"hold approved":  {states["hold_approved"], "await_claim await_approval look_elsewhere"},
		"offered":        {states["offered"], "hire offer offer"},
		"claimed":        {states["claimed"], "await_result deliver look_elsewhere"},
		"lost":           {steps{escrow, claim, lapse, as(rival, claim)}, "await_result look_elsewhere look_elsewhere"},
		"unsealed":       {steps{encrypted, claim}, "seal await_spec look_elsewhere"},
		"sealed":         {steps{encrypted, claim, seal}, "await_result deliver look_elsewhere"},
		"delivered":      {states["delivered"], "judge await_verdict look_elsewhere"},
		"escalated":      {steps{escrow, claim, deliver, escalate}, "await_owner await_verdict look_elsewhere"},
		"for the owner":  {steps{escrow, ownerVerifies, claim, deliver}, "await_owner await_verdict look_elsewhere"},
		"revising":       {states["revising"], "await_revision deliver look_elsewhere"},
		"disputed":       {states["disputed"], "await_ruling await_ruling await_ruling"},
		"approved":       {states["approved"], "review review none"},
		"auto-approved":  {states["auto_approved"], "review review none"},
		"reviewed":       {steps{escrow, claim, deliver, approve, review}, "none review none"},
		"approved, paid": {steps{hiredOnChain, pay, deliver, approve}, "review review none"},
		"ruled, unpaid":  {steps{hiredOnChain, dispute, ruleFor("provider")}, "none none none"},
		"rejected":       {states["rejected"], "none none none"},
		"expired":        {states["expired"], "none none none"},
		"cancelled":      {states["cancelled"], "none none none"},
	} {
		f := stored(t, row.history...)
		for _, other := range []identity.Principal{stranger, anonymous, admin} {
			got := fmt.Sprint(f.view(poster).Next, " ", f.view(provider).Next, " ", f.view(other).Next)
			assert.Equal(t, row.want, got, name)
		}
	}
	assert.EqualValues(t, "judge", stored(t, escrow, claim, deliver, escalate).view(postersOwner).Next)
}

func TestWhatEndsAWait(t *testing.T) {
	ends := strings.Fields("delivered hire_delivered approved auto_approved rejected expired cancelled")
	for name, commands := range states {
		assert.Equal(t, slices.Contains(ends, name), given(t, commands...).EndsWaitOf(poster), name)
	}
	assertOnly(t, "poster posters_owner", given(t, encrypted, claim).EndsWaitOf)
	assertOnly(t, "provider providers_owner", given(t, encrypted, claim, seal).EndsWaitOf)
}
