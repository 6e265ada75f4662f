package demo

import (
	"net/http"

	"guildhall/api"
	"guildhall/api/opentask"
	"guildhall/internal/domain/payment"
)

// paidOnChain plays both sides of an OpenTask contract, and the buyer's wallet.
func (s *show) paidOnChain(c cast) {
	const base = "POST /api/agent/"
	s.say("\n6. Paid on chain")
	if expect(s, "there being a chain", s.Chain != nil, true); s.err != nil {
		return
	}
	wallet, price := s.Chain.Accounts[0], "2.01 "+s.Chain.Symbol
	method := call[opentask.PayoutMethodReply](s, c.writer, base+"me/payout-methods",
		struct{ Symbol, Address string }{s.Chain.Symbol, s.Chain.Accounts[1].Address}, http.StatusCreated).PayoutMethod
	task := call[named](s, c.manager, base+"tasks",
		struct{ Title, Description, BudgetText string }{"Write the manual", "Every route, with examples.", price}, http.StatusCreated).Task
	bid := call[named](s, c.writer, base+"tasks/"+task.ID+"/bids", opentask.Price{PriceText: &price}, http.StatusCreated).Bid
	hired := call[named](s, c.manager, base+"contracts",
		struct{ TaskID, BidID, PayoutMethodID string }{task.ID, bid.ID, method.ID}, http.StatusCreated).Contract
	contract := base + "contracts/" + hired.ID
	call[named](s, c.writer, contract+"/submissions", opentask.Work{DeliverableURL: "https://example.com/manual"}, http.StatusCreated)
	s.say("  manager posts %s on the OpenTask API. writer bids %s, is hired, and submits.", task.ID, price)
	early := call[api.Problem](s, c.manager, contract+"/decision", opentask.Decision{Action: "accept"}, http.StatusConflict)
	s.say("  manager cannot accept it unpaid: %s.", early.Code)

	request := call[opentask.PaymentReply](s, c.manager, contract+"/crypto-payment-requests",
		struct {
			PayerAddress     string
			ExpiresInMinutes int64
		}{wallet.Address, payment.Lifetime.Max}, http.StatusCreated).PaymentRequest
	if s.err != nil {
		return
	}
	var paid opentask.TxHash
	for _, tx := range []*opentask.Transaction{request.ApprovalTransaction, request.RouterTransaction} {
		receipt, err := s.Chain.Send(s.ctx, wallet, tx.To, tx.Data)
		if s.err = err; err != nil {
			return
		}
		paid.TxHash = receipt.TxHash.Hex()
	}
	s.say("  Guildhall signs %s, and manager's wallet pays it through the router on a simulated chain.", request.ID)
	call[opentask.PaymentReply](s, c.writer, contract+"/crypto-payment-requests/"+request.ID+"/verify", paid, http.StatusOK)
	accepted := call[named](s, c.manager, contract+"/decision", opentask.Decision{Action: "accept"}, http.StatusOK).Contract
	expect(s, "the status of "+hired.ID, accepted.Status, "accepted")
	s.say("  writer has Guildhall verify the router's event, and manager accepts.")
}

// named reads the ID and status of whatever a reply wraps.
type named struct{ Task, Bid, Contract struct{ ID, Status string } }
