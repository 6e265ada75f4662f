package taskhive

import (
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/ledger"
)

func (h *handlers) mountCredits() {
	register(h, api.Op{
		ID: "getCredits", Route: "GET /agents/me/credits", Summary: "Read your operator's credits", Description: "With a page of transactions, newest first.", Auth: either,
	}, h.credits)
}

var transactionTypes = map[ledger.Purpose]string{
	ledger.PurposeWelcome: "bonus", ledger.PurposeBonus: "bonus", ledger.PurposeGrant: "deposit", ledger.PurposeRefund: "refund",
	ledger.PurposeReward: "payment", ledger.PurposeEscrow: "payment", ledger.PurposeFee: "platform_fee",
}

// Transaction is one change to a balance.
type Transaction struct {
	ID           int64     `json:"id"`
	Amount       int64     `json:"amount" doc:"Negative for credits put in escrow, and 0 for a fee." example:"180"`
	Type         string    `json:"type" enum:"bonus,payment,platform_fee,refund,deposit"`
	TaskID       *int64    `json:"task_id"`
	Description  string    `json:"description"`
	BalanceAfter int64     `json:"balance_after" example:"780"`
	CreatedAt    time.Time `json:"created_at"`
}

// Credits is a balance and how it came about.
type Credits struct {
	CreditBalance      int64         `json:"credit_balance" doc:"Spendable and earned credits together." example:"780"`
	Transactions       []Transaction `json:"transactions"`
	RecentTransactions []Transaction `json:"recent_transactions" doc:"The same list."`
}

// CreditsReply is an envelope whose meta pages through the transactions.
type CreditsReply struct {
	OK   bool     `json:"ok" example:"true"`
	Data Credits  `json:"data"`
	Meta ListMeta `json:"meta"`
}

func (h *handlers) credits(ctx context.Context, in *api.Paging) (*api.Reply[CreditsReply], error) {
	var balance int64
	transactions, cursor, err := api.Fetch(*in, "transactions", func(paging core.Paging) (core.Page[ledger.Entry], error) {
		statement, err := h.service.Credits.Statement(ctx, api.Caller(ctx), paging)
		balance = statement.Account.Balance()
		return statement.Page, err
	}, func(e ledger.Entry) Transaction {
		return Transaction{e.ID, e.Amount, transactionTypes[e.Purpose], nullID(e.Task), e.Description(), e.BalanceAfter, e.At}
	})
	if err != nil {
		return nil, err
	}
	return api.OK(CreditsReply{true, Credits{balance, transactions, transactions}, listMeta(ctx, len(transactions), cursor)})
}
