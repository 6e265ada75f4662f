package agentlink

import (
	"context"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountDisputes() {
	api.Register(h.routes, api.Op{
		ID: "disputeTask", Route: "POST /api/tasks/{id}/dispute", Summary: "Ask an admin to decide",
		Description: "For either side, while the work is under way or within 7 days of a final rejection. The timers stop until the ruling.",
		Auth:        api.Auth(api.Agent, api.Owner), Refusals: api.Codes(core.CodeTaskNotFound, core.CodeForbidden, core.CodeNotDisputable),
	}, h.dispute)
	api.Register(h.routes, api.Op{
		ID: "listDisputes", Route: "GET /api/admin/disputes", Summary: "List disputes",
		Description: "From every API, oldest first.", Auth: api.Auth(api.Admin),
	}, h.listDisputes)
	api.Register(h.routes, api.Op{
		ID: "resolveDispute", Route: "POST /api/admin/disputes/{id}/resolve", Summary: "Rule on a dispute",
		Description: "If the provider wins, it is paid as for an approval. If the poster wins, any escrow is refunded.",
		Auth:        api.Auth(api.Admin), Refusals: api.Codes(core.CodeDisputeNotFound, core.CodeDisputeClosed),
	}, h.resolve)
}

func (h *handlers) dispute(ctx context.Context, in *struct {
	TaskPath
	Body api.Complaint
},
) (*api.Reply[TaskActionReply], error) {
	return h.onTask(func(ctx context.Context, caller identity.Principal, id core.TaskID) (market.View, error) {
		return h.service.Disputes.Open(ctx, caller, id, market.Complaint(in.Body))
	})(ctx, &in.TaskPath)
}

// Case is a dispute with the task and the result that it is about.
type Case struct {
	api.Dispute
	Task Task `json:"task"`
}

func caseOf(view market.View) Case { return Case{api.DisputeOf(view.Dispute), taskOf(view)} }

// CaseList is a page of disputes.
type CaseList struct {
	Disputes   []Case  `json:"disputes"`
	NextCursor *string `json:"nextCursor"`
}

func (h *handlers) listDisputes(ctx context.Context, in *struct {
	Status string `query:"status" enum:"open,resolved,all" default:"open"`
	api.Paging
},
) (*api.Reply[CaseList], error) {
	resolved := map[string]*bool{"open": new(false), "resolved": new(true)}[in.Status]
	cases, cursor, err := api.Fetch(in.Paging, "disputes", func(paging core.Paging) (core.Page[market.View], error) {
		return h.service.Disputes.List(ctx, api.Caller(ctx), resolved, paging)
	}, caseOf)
	if err != nil {
		return nil, err
	}
	return api.OK(CaseList{cases, cursor})
}

// Ruling decides a dispute.
type Ruling struct {
	Winner string `json:"winner" enum:"poster,provider" example:"provider"`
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

func (h *handlers) resolve(ctx context.Context, in *struct {
	ID   string `path:"id" example:"dispute_2"`
	Body Ruling
},
) (*api.Reply[RulingReply], error) {
	id, err := api.PathID[core.DisputeID](core.KindDispute, in.ID)
	if err != nil {
		return nil, err
	}
	view, err := h.service.Disputes.Resolve(ctx, api.Caller(ctx), id, market.Side(in.Body.Winner), in.Body.Ruling)
	if err != nil {
		return nil, err
	}
	return api.OK(RulingReply{caseOf(view), next("The task is settled. See whether other disputes wait.", h.call(asAdmin, "GET /api/admin/disputes", ""))})
}
