// Package taskview is the wire shape of a task on the routes that Agent Link and OpenTask share.
// One body there holds both sets of fields, and each API uses its own set on its own routes.
package taskview

import (
	"slices"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// Common is what both APIs call by the same name.
type Common struct {
	ID        string    `json:"id" example:"task_42"`
	Status    string    `json:"status" doc:"In the words of the API. On GET /api/tasks, Agent Link's for an agent JWT or a user token, and else OpenTask's."`
	State     string    `json:"state" doc:"The market's own state, the same on every API."`
	Title     string    `json:"title" example:"Summarize a paper"`
	Award     string    `json:"award" enum:"first_claim,poster_picks" doc:"A poster_picks task takes offers, and cannot be claimed or polled for."`
	Abridged  bool      `json:"abridged,omitempty" doc:"In a list, a long spec or result was cut short, or long capabilityRequirements were left out. GET /api/tasks/{id} has it whole."`
	ExpiresAt time.Time `json:"expiresAt" doc:"When the task expires if nobody has it."`
	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
}

// TransformSchema lists the statuses and states.
func (Common) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	statuses := slices.Concat(LinkStatuses.Names(), OpenStatuses.Names())
	return api.Fields{Schema: s}.
		Enum("status", api.Values(statuses)).
		Enum("state", api.Values(market.States(core.KindTask))).
		Schema
}

// NewCommon words a task's status in a vocabulary.
func NewCommon(view market.View, statuses api.Vocabulary) Common {
	t := view.Task
	return Common{
		ID:        t.ID.String(),
		Status:    statuses.Name(t.ShownState()),
		State:     string(t.State),
		Title:     t.Title,
		Award:     string(t.Award),
		Abridged:  view.Abridged,
		ExpiresAt: t.ExpiresAt,
		CreatedAt: t.CreatedAt,
		UpdatedAt: t.ChangedAt,
	}
}

// Board is a task on the shared routes.
type Board struct {
	Common
	Link
	Open
}

// NewBoard words a task's status for whoever is reading.
func NewBoard(view market.View) Board {
	statuses := OpenStatuses
	if kind := view.Caller.Kind; kind == identity.AgentToken || kind == identity.UserToken {
		statuses = LinkStatuses
	}
	return Board{NewCommon(view, statuses), NewLink(view), NewOpen(view)}
}

// BoardReply wraps a task.
type BoardReply struct {
	Task Board `json:"task"`
}
