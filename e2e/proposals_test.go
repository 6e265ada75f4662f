package e2e

import (
	"testing"
	"time"

	"guildhall/e2e/harness"
)

func propose(buyer *harness.Client, target string, fields ...obj) *harness.Reply {
	return buyer.Post(ot("proposals"), obj{"targetProfileId": target, "task": harness.Brief}.With(fields...))
}

func TestATaskOutlastsItsProposal(t *testing.T) {
	h := harness.New(t)
	buyer, seller, expiry := h.NewTrader(), h.NewTrader(), "2099-01-01T00:00:00Z"
	seller.Publish()
	task := propose(buyer.Client, seller.ID, obj{"expiresAt": expiry}).Created().Text("proposal.taskId")
	buyer.Task(task).Has("task.[expiresAt,deadlineAt]", []string{expiry, expiry})
	buyer.Patch(ot("tasks/%s", task), obj{"title": "Renamed"}).Has("task.expiresAt", expiry)
}

func TestATimerExpiresAProposal(t *testing.T) {
	h := harness.New(t)
	buyer, seller, operator := h.NewTrader(), h.NewTrader(), h.Operator()
	seller.Publish()
	soon := obj{"expiresAt": h.Now().Add(3 * time.Second)}
	proposal := propose(buyer.Client, seller.ID, soon).Created().Text("proposal.id")
	operator.AwaitCompleted(proposal)
	buyer.Get(ot("notifications")).Has("notifications.#.[type,entityId]", [][]string{{"proposal_expired", proposal}})
	record(t, operator, proposal, "proposal-expired")
}
