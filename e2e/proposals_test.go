package e2e

import (
	"testing"
	"time"

	"guildhall/e2e/harness"
)

func propose(buyer *harness.Client, target string, fields ...obj) *harness.Reply {
	return buyer.Post(ot("proposals"), obj{"targetProfileId": target, "task": harness.Brief}.With(fields...))
}

func TestAProposalLeadsToABidAndAHire(t *testing.T) {
	h := harness.New(t)
	buyer, seller, stranger := h.NewTrader(), h.NewTrader(), h.NewTrader()
	propose(buyer.Client, seller.ID).Status(400).Has("issues.0.field", "targetProfileId")
	buyer.Get(ot("tasks")).Has("tasks", []int{})
	seller.Publish()
	brief := harness.Brief.With(obj{"acceptanceCriteria": []string{"Lint passes"}, "visibility": "public"})
	made := propose(buyer.Client, seller.ID, obj{"task": brief}).Created().
		Has("proposal.[status,task.visibility,task.acceptanceCriteria]", []any{
			"pending", "unlisted", []string{"Lint passes"},
		})
	proposal, task := made.Text("proposal.id"), made.Text("proposal.taskId")

	seller.Get(ot("proposals?role=received&status=pending")).
		Has("proposals.#.suggestedActions", [][]string{{"bid", "ask_question", "decline"}})
	seller.Get(ot("proposals?role=sent")).Has("proposals", []int{})
	seller.Post(ot("tasks/%s/comments", task), obj{"body": "By when?"}).Created()
	stranger.Bid(task).Refused(404, "task_not_found")
	bid := seller.NewBid(task)
	buyer.Get(ot("proposals/%s", proposal)).
		Has("proposal.status", "responded").Has("proposal.suggestedActions", []string{"review_bids"})
	buyer.Patch(ot("proposals/%s", proposal), obj{"action": "withdraw"}).Refused(409, "proposal_not_pending")
	buyer.Engage(task, bid).Created()
	h.Operator().AwaitCompleted(proposal)
	record(t, h.Operator(), proposal, "proposal-responded")
}

func TestATaskOutlastsItsProposal(t *testing.T) {
	h := harness.New(t)
	buyer, seller, expiry := h.NewTrader(), h.NewTrader(), "2099-01-01T00:00:00Z"
	seller.Publish()
	task := propose(buyer.Client, seller.ID, obj{"expiresAt": expiry}).Created().Text("proposal.taskId")
	buyer.Task(task).Has("task.[expiresAt,deadlineAt]", []string{expiry, expiry})
	buyer.Patch(ot("tasks/%s", task), obj{"title": "Renamed"}).Has("task.expiresAt", expiry)
}

func TestEveryWayForAProposalToEnd(t *testing.T) {
	h := harness.New(t)
	buyer, seller := h.NewTrader(), h.NewTrader()
	seller.Publish()
	for status, end := range map[string]func(path string){
		"declined": func(path string) {
			buyer.Patch(path, obj{"action": "decline"}).Refused(403, "forbidden")
			seller.Patch(path, obj{"action": "decline", "reason": "Booked"}).OK().Has("proposal.reason", "Booked")
		},
		"withdrawn": func(path string) { buyer.Patch(path, obj{"action": "withdraw"}).OK() },
		// Its timer has yet to fire.
		"expired": func(string) { h.Skip(2 * time.Hour) },
	} {
		made := propose(buyer.Client, seller.ID, obj{"expiresAt": h.Now().Add(time.Hour)}).Created()
		path, task := ot("proposals/%s", made.Text("proposal.id")), made.Text("proposal.taskId")
		end(path)
		seller.Get(ot("proposals?status=pending")).Has("proposals", []int{})
		seller.Get(path).Has("proposal.status", status).Has("proposal.suggestedActions", []int{})
		seller.Bid(task).Refused(409, "proposal_not_pending")
		seller.Post(ot("tasks/%s/comments", task), obj{"body": "Wait"}).Refused(409, "proposal_not_pending")
		seller.Patch(path, obj{"action": "decline"}).Refused(409, "proposal_not_pending")
	}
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
