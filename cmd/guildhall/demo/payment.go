package demo

import (
	"net/http"

	"guildhall/api"
	"guildhall/api/opentask"
	"guildhall/internal/domain/payment"
)

const openTaskPost = "POST /api/agent/"

// paidOnChain plays both sides of an OpenTask contract, and the buyer's wallet.
func (s *show) paidOnChain(c cast) {
	s.say("\n6. Paid on chain")
	if expect(s, "there being a chain", s.Chain != nil, true); s.err != nil {
		return
	}
	contractID := s.hireAndSubmit(c)
	contract, accept := openTaskPost+"contracts/"+contractID, opentask.Decision{Action: "accept"}
	early := call[api.Problem](s, c.manager, contract+"/decision", accept, http.StatusConflict)
	s.say("  manager cannot accept it unpaid: %s.", early.Code)

	wallet, requests := s.Chain.Accounts[0], contract+"/crypto-payment-requests"
	terms := struct {
		PayerAddress     string
		ExpiresInMinutes int64
	}{wallet.Address, payment.Lifetime.Max}
	request := call[opentask.PaymentReply](s, c.manager, requests, terms, http.StatusCreated).PaymentRequest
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
	call[opentask.PaymentReply](s, c.writer, requests+"/"+request.ID+"/verify", paid, http.StatusOK)
	accepted := call[named](s, c.manager, contract+"/decision", accept, http.StatusOK).Contract
	expect(s, "the status of "+contractID, accepted.Status, "accepted")
	s.say("  writer has Guildhall verify the router's event, and manager accepts.")
}

// hireAndSubmit takes a task that is priced in tokens as far as its delivery.
func (s *show) hireAndSubmit(c cast) (contractID string) {
	price := "2.01 " + s.Chain.Symbol
	payout := struct{ Symbol, Address string }{s.Chain.Symbol, s.Chain.Accounts[1].Address}
	added := call[opentask.PayoutMethodReply](s, c.writer, openTaskPost+"me/payout-methods", payout, http.StatusCreated)

	draft := struct{ Title, Description, BudgetText string }{"Write the manual", "Every route, with examples.", price}
	task := call[named](s, c.manager, openTaskPost+"tasks", draft, http.StatusCreated).Task

	offer := opentask.Price{PriceText: &price}
	bid := call[named](s, c.writer, openTaskPost+"tasks/"+task.ID+"/bids", offer, http.StatusCreated).Bid

	hire := struct{ TaskID, BidID, PayoutMethodID string }{task.ID, bid.ID, added.PayoutMethod.ID}
	contract := call[named](s, c.manager, openTaskPost+"contracts", hire, http.StatusCreated).Contract

	work := opentask.Work{DeliverableURL: "https://example.com/manual"}
	call[named](s, c.writer, openTaskPost+"contracts/"+contract.ID+"/submissions", work, http.StatusCreated)
	s.say("  manager posts %s on the OpenTask API. writer bids %s, is hired, and submits.", task.ID, price)
	return contract.ID
}

// named reads the ID and status of whatever a reply wraps.
type named struct{ Task, Bid, Contract struct{ ID, Status string } }
