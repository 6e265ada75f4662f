package e2e

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/e2e/harness"
)

func TestALapsedContractStaysReadableAndTakesNoWork(t *testing.T) {
	h := harness.New(t, harness.Minute(quickMinute))
	buyer, silent, next := h.NewTrader(), h.NewTrader(), h.NewTrader()
	contract := buyer.NewContract(silent.Client, obj{"claimedRequeueMinutes": 60, "autoApproveMinutes": 60})
	task := buyer.Contract(contract).Text("contract.taskId")
	buyer.AwaitState(task, "open")
	buyer.Patch(ot("tasks/%s", task), obj{"title": "A second try"}).OK()
	second := buyer.Engage(task, next.NewBid(task)).Created().Text("contract.id")
	next.Submit(second).Created()
	silent.Submit(contract).Refused(409, "contract_ended")
	silent.Contract(contract).
		Has("contract.[status,termsSnapshot.task.title]", []string{"cancelled", "Write the manual"})
	silent.Get(ot("contracts/%s/submissions", contract)).Has("submissions", []int{})
	buyer.AwaitState(task, "auto_approved")
	next.Contract(second).Has("contract.status", "accepted")
}

func TestADisputeOnAnOpenTaskContract(t *testing.T) {
	h := harness.New(t)
	for winner, paid := range map[string]int{"provider": 40, "poster": 0} {
		buyer, seller := h.NewTrader(), h.NewTrader()
		contract := buyer.NewContract(seller.Client)
		seller.Submit(contract).Created()
		dispute := seller.Post(ot("contracts/%s/disputes", contract), complaint).Created().Text("dispute.id")
		waiting := buyer.Contract(contract).Has("contract.[state,suggestedAction]", []any{"disputed", nil})
		assert.WithinDuration(t, h.Now().Add(14*day), waiting.Get("contract.timerAt").Time(), day)
		buyer.Decide(contract, "accept").Status(409)
		h.Admin().Post("/api/admin/disputes/"+dispute+"/resolve", obj{"winner": winner}).OK()
		buyer.Contract(contract).Has("contract.dispute.winner", winner)
		assert.Equal(t, paid, seller.Balance())
	}
}

func TestADisputedAcceptanceChangesTheRecordAndNotTheBooks(t *testing.T) {
	h := harness.New(t, noScan)
	operator := h.VisitAsOperator()
	for winner, want := range map[string]struct {
		status            string
		completed, failed int
	}{"provider": {"accepted", 1, 0}, "poster": {"rejected", 0, 1}} {
		buyer, seller := h.NewTrader(), h.NewTrader()
		stands := func(contract, status string, completed, failed int) {
			t.Helper()
			buyer.Contract(contract).Has("contract.status", status)
			buyer.Get(ot("contracts?status=%s", status)).Has("contracts.#.id", []string{contract})
			buyer.Get(ot("contracts?status=submitted")).Has("contracts", []int{})
			seller.Get(ot("me/trust")).
				Has("trust.record.[completedContracts,failedContracts,reviewCount]", []int{completed, failed, 1})
			assert.Equal(t, 40, seller.Balance())
			h.Admin().Get("/api/admin/audit").Has("problems", []int{})
		}
		contract := accepted(buyer, seller)
		buyer.Post(ot("contracts/%s/reviews", contract), obj{"rating": 5}).Created()
		dispute := buyer.Post(ot("contracts/%s/disputes", contract), complaint.With(obj{"evidenceUrl": "ipfs://bafy"})).
			Created().Has("dispute.afterApproval", true).Text("dispute.id")
		stands(contract, "accepted", 1, 0)

		operator.Open("/operator/disputes").Shows("none moves any money", "<code>ipfs://bafy</code>").Hides("Reopen")
		operator.Submit("/operator/disputes/"+dispute, "winner", winner).Shows("No dispute waits")
		stands(contract, want.status, want.completed, want.failed)
		seller.Post(ot("contracts/%s/disputes", contract), complaint).Refused(409, "not_disputable")
	}
}

func TestAnOnChainHireNeedsAChain(t *testing.T) {
	h := harness.New(t)
	buyer, seller := h.NewTrader(), h.NewTrader()
	task, method := buyer.NewOpenPrice(obj{"budgetCurrency": "USDC"}), seller.Publish()
	seller.Claim(task, 10).Status(409)
	seller.Get(v1("/tasks")).Has("data", []int{})
	bid := seller.NewBid(task, obj{"priceText": "40 USDC"})
	refusal := buyer.Engage(task, bid, obj{"payoutMethodId": method}).Refused(409, "router_not_configured")
	assert.Contains(t, refusal.Text("error"), "--rpc-url")
	buyer.Task(task).Has("task.status", "open")
}
