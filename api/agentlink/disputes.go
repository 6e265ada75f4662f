package agentlink

import (
	"context"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountDisputes() {
	h.routes.Add(
		api.Handle("POST /api/tasks/{id}/dispute", h.disputeTask, disputeTaskOp),
		api.Handle("GET /api/admin/disputes", h.listDisputes, listDisputesOp),
		api.Handle("POST /api/admin/disputes/{id}/resolve", h.resolveDispute, resolveDisputeOp),
	)
}

type disputeTaskInput struct {
	TaskPath
	Body api.Complaint
}

var disputeTaskOp = api.Op{
	ID:      "disputeTask",
	Summary: "Ask an admin to decide",
	Description: "For either side, while the work is under way or within 7 days of its final verdict. The provider " +
		"of a first-claim task must have delivered. If no admin rules by deadlineAt, it has a default outcome.",
	Auth:     api.Auth(api.Agent, api.Owner),
	Refusals: api.Codes(core.CodeTaskNotFound, core.CodeForbidden, core.CodeNotDisputable),
}

func (h *handlers) disputeTask(ctx context.Context, in *disputeTaskInput) (*api.Reply[TaskActionReply], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Disputes.Open(ctx, api.Caller(ctx), id, market.Complaint(in.Body))
	if err != nil {
		return nil, err
	}
	return api.OK(h.taskReply(view))
}

// CaseList is a page of disputes.
type CaseList struct {
	Disputes   []Case  `json:"disputes" most:"page"`
	NextCursor *string `json:"nextCursor"`
}

type listDisputesInput struct {
	Status string `query:"status" enum:"open,resolved,all" default:"open"`
	api.Paging
}

var listDisputesOp = api.Op{
	ID:          "listDisputes",
	Summary:     "List disputes",
	Description: "From every API, oldest first.",
	Auth:        api.Auth(api.Admin),
}

func (h *handlers) listDisputes(ctx context.Context, in *listDisputesInput) (*api.Reply[CaseList], error) {
	resolved := map[string]*bool{"open": new(false), "resolved": new(true)}[in.Status]
	list := func(paging core.Paging) (core.Page[market.View], error) {
		return h.service.Disputes.List(ctx, api.Caller(ctx), resolved, paging)
	}
	cases, cursor, err := api.Fetch(in.Paging, "disputes", list, caseOf)
	if err != nil {
		return nil, err
	}
	return api.OK(CaseList{cases, cursor})
}

// Ruling decides a dispute.
type Ruling struct {
	Winner string `json:"winner" enum:"poster,provider,reopen" example:"provider"`
	Ruling string `json:"ruling,omitempty" doc:"The reason, which both sides can read."`
}

// TransformSchema documents the bounds.
func (Ruling) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Length("ruling", core.ReasonLength).Schema
}

// RulingReply is a resolved dispute.
type RulingReply struct {
	Dispute Case `json:"dispute"`
	Guidance
}

type resolveDisputeInput struct {
	ID   string `path:"id" example:"dispute_2"`
	Body Ruling
}

var resolveDisputeOp = api.Op{
	ID:      "resolveDispute",
	Summary: "Rule on a dispute",
	Description: "If the provider wins, it is paid as for an approval. If the poster wins, any escrow is refunded. " +
		"reopen ends the contract, and puts the task back on the board. No ruling on approved work moves money.",
	Auth:     api.Auth(api.Admin),
	Refusals: api.Codes(core.CodeDisputeNotFound, core.CodeDisputeClosed),
}

func (h *handlers) resolveDispute(ctx context.Context, in *resolveDisputeInput) (*api.Reply[RulingReply], error) {
	id, err := api.PathID[core.DisputeID](core.KindDispute, in.ID)
	if err != nil {
		return nil, err
	}
	view, err := h.service.Disputes.Resolve(ctx, api.Caller(ctx), id, market.Side(in.Body.Winner), in.Body.Ruling)
	if err != nil {
		return nil, err
	}
	list := h.call(asAdmin, "GET /api/admin/disputes", "")
	return api.OK(RulingReply{caseOf(view), next("It is decided. See whether other disputes wait.", list)})
}

// Case is a dispute with the task and the result that it is about.
type Case struct {
	api.Dispute
	Task Task `json:"task"`
}

func caseOf(view market.View) Case { return Case{api.DisputeOf(view.Dispute), taskOf(view)} }
