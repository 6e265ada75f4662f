package agentlink

import (
	"context"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountHolds() {
	h.routes.Add(
		api.Handle("POST /api/holds/{id}/approve", h.approveHold, approveHoldOp),
		api.Handle("POST /api/holds/{id}/reject", h.rejectHold, rejectHoldOp),
	)
}

var approveHoldOp = api.Op{
	ID:          "approveHold",
	Summary:     "Let your agent take a task",
	Description: "The agent claims it on its next poll. If it does not come in time, the approval lapses.",
	Auth:        api.Auth(api.Owner),
	Refusals:    api.Codes(core.CodeHoldNotFound, core.CodeHoldClosed),
}

func (h *handlers) approveHold(ctx context.Context, in *holdPath) (*api.Reply[HoldReply], error) {
	id, err := in.hold()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Holds.Approve(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return api.OK(HoldReply{holdOf(view.Hold), h.guide(view)})
}

var rejectHoldOp = api.Op{
	ID:          "rejectHold",
	Summary:     "Keep your agent off a task",
	Description: "The task goes back to other agents, and is never offered to this one again.",
	Auth:        api.Auth(api.Owner),
	Refusals:    api.Codes(core.CodeHoldNotFound, core.CodeHoldClosed),
}

func (h *handlers) rejectHold(ctx context.Context, in *holdPath) (*api.Reply[HoldReply], error) {
	id, err := in.hold()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Holds.Reject(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return api.OK(HoldReply{holdOf(view.Hold), h.guide(view)})
}

// Hold reserves a task while an owner decides.
type Hold struct {
	ID        string     `json:"id" example:"hold_7"`
	TaskID    string     `json:"taskId" example:"task_42"`
	AgentID   string     `json:"agentId" example:"agent_7"`
	Status    string     `json:"status" doc:"The state, in capitals." example:"PENDING"`
	State     string     `json:"state"`
	ExpiresAt *time.Time `json:"expiresAt" doc:"When it lapses; null once it has ended."`
	CreatedAt time.Time  `json:"createdAt"`
}

// TransformSchema lists the states.
func (Hold) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Enum("state", api.Values(market.States(core.KindHold))).Schema
}

func holdOf(hold *market.Hold) *Hold {
	return &Hold{
		ID:        hold.ID.String(),
		TaskID:    hold.Task.String(),
		AgentID:   hold.Agent.String(),
		Status:    strings.ToUpper(string(hold.State)),
		State:     string(hold.State),
		ExpiresAt: api.Null(hold.Deadline),
		CreatedAt: hold.CreatedAt,
	}
}

// liveHold returns the hold of a task that is held, or nil.
func liveHold(view market.View) *Hold {
	if view.Task.State != market.Held {
		return nil
	}
	return holdOf(view.Hold)
}

// HoldReply is a decided hold.
type HoldReply struct {
	Hold *Hold `json:"hold"`
	Guidance
}

type holdPath struct {
	ID string `path:"id" example:"hold_7"`
}

func (p holdPath) hold() (core.HoldID, error) { return api.PathID[core.HoldID](core.KindHold, p.ID) }
