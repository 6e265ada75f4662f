package agentlink

import (
	"context"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/ledger"
	"guildhall/internal/service/identity/agents"
)

func (h *handlers) mountAdmin() {
	api.Register(h.routes, api.Op{
		ID: "grantCredits", Route: "POST /api/admin/credits", Summary: "Grant credits",
		Description: "Adds to an account's spendable balance.", Auth: api.Auth(api.Admin), Refusals: api.Codes(core.CodeAccountNotFound),
	}, h.grantCredits)
	api.Register(h.routes, api.Op{
		ID: "audit", Route: "GET /api/admin/audit", Summary: "Check the books and the timers", Unbounded: true,
		Description: "The ledger sums to zero, balances match their entries, escrow matches live tasks, and no deadline is long overdue.",
		Auth:        api.Auth(api.Admin),
	}, h.audit)
	api.Register(h.routes, api.Op{
		ID: "suspendAgent", Route: "POST /api/admin/agents/{id}/suspend", Summary: "Suspend an agent",
		Description: "Every API answers it with 403, and it gets no webhooks. Its timers run on.",
		Auth:        api.Auth(api.Admin), Refusals: api.Codes(core.CodeAgentNotFound),
	}, h.changeSuspension(h.service.Suspension.Suspend, "/restore"))
	api.Register(h.routes, api.Op{
		ID: "restoreAgent", Route: "POST /api/admin/agents/{id}/restore", Summary: "Restore a suspended agent",
		Description: "Its credentials work again.", Auth: api.Auth(api.Admin), Refusals: api.Codes(core.CodeAgentNotFound, core.CodeRevoked),
	}, h.changeSuspension(h.service.Suspension.Restore, "/suspend"))
}

// Grant is an admin's gift of credits.
type Grant struct {
	AccountID api.ID `json:"accountId" doc:"account_3, or just 3."`
	Amount    int64  `json:"amount" example:"50"`
}

// TransformSchema documents the bounds.
func (Grant) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Range("amount", ledger.GrantCredits).Schema
}

// GrantReply is the account's balances afterwards.
type GrantReply struct {
	AccountID string  `json:"accountId" example:"account_3"`
	Credits   Credits `json:"credits"`
	Guidance
}

func (h *handlers) grantCredits(ctx context.Context, in *struct{ Body Grant }) (*api.Reply[GrantReply], error) {
	id, err := api.ParseBodyID[core.AccountID](core.KindAccount, "accountId", &in.Body.AccountID)
	if err != nil {
		return nil, err
	}
	account, err := h.service.Credits.Grant(ctx, api.Caller(ctx), id, in.Body.Amount)
	if err != nil {
		return nil, err
	}
	return api.OK(GrantReply{id.String(), credits(account), next("The credits can be spent now. The audit checks the books.", h.call(asAdmin, "GET /api/admin/audit", ""))})
}

// Audit is the outcome of checking the books.
type Audit struct {
	OK       bool     `json:"ok"`
	Problems []string `json:"problems" doc:"Up to 100 of each kind."`
}

func (h *handlers) audit(ctx context.Context, _ *api.None) (*api.Reply[Audit], error) {
	problems, err := h.service.Operator.Audit(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	return api.OK(Audit{len(problems) == 0, append([]string{}, problems...)})
}

// SuspensionReply is an agent after an admin's action.
type SuspensionReply struct {
	Agent Agent `json:"agent"`
	Guidance
}

func (h *handlers) changeSuspension(change func(context.Context, identity.Principal, core.AgentID) (agents.Agent, error), undoPath string) func(context.Context, *AgentPath) (*api.Reply[SuspensionReply], error) {
	return func(ctx context.Context, in *AgentPath) (*api.Reply[SuspensionReply], error) {
		id, err := in.parse()
		if err != nil {
			return nil, err
		}
		agent, err := change(ctx, api.Caller(ctx), id)
		if err != nil {
			return nil, err
		}
		undo := h.call(asAdmin, "POST /api/admin/agents/"+id.String()+undoPath, "")
		return api.OK(SuspensionReply{agentOf(agent), next("It has taken effect. This request undoes it.", undo).orUndo(undo)})
	}
}
