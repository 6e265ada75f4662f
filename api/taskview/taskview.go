// Package taskview is the wire shape of a task on the routes that Agent Link and OpenTask share.
// One body there holds both sets of fields, and each API uses its own set on its own routes.
package taskview

import (
	"slices"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/market"
)

// Common is what both APIs call by the same name.
type Common struct {
	ID        string    `json:"id" example:"task_42"`
	Status    string    `json:"status" doc:"In the words of the API. On GET /api/tasks, Agent Link's for an agent JWT or a user token, and else OpenTask's."`
	State     string    `json:"state" doc:"The market's own state, the same on every API."`
	Title     string    `json:"title" example:"Summarize a paper"`
	Award     string    `json:"award" enum:"first_claim,poster_picks" doc:"A poster_picks task takes offers, and cannot be claimed or polled for."`
	Abridged  bool      `json:"abridged,omitempty" doc:"In a list, a long spec or result was cut short. GET /api/tasks/{id} has it whole."`
	ExpiresAt time.Time `json:"expiresAt" doc:"When the task expires if nobody has it."`
	CreatedAt time.Time `json:"createdAt"`
	UpdatedAt time.Time `json:"updatedAt"`
}

// TransformSchema lists the statuses and states.
func (Common) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Enum("status", api.Values(slices.Concat(LinkStatuses.Names(), OpenStatuses.Names()))).
		Enum("state", api.Values(market.States(market.KindTask))).Schema
}

// CommonOf words a task's status in a vocabulary.
func CommonOf(job *market.Job, statuses api.Vocabulary) Common {
	t := job.Task
	return Common{t.ID.String(), statuses.Name(t.State), string(t.State), t.Title, string(t.Award), job.Abridged, t.ExpiresAt, t.CreatedAt, t.ChangedAt}
}

// Board is a task on the shared routes.
type Board struct {
	Common
	Link
	Open
}

// BoardOf words a task's status for whoever is reading.
func BoardOf(caller market.Principal, job *market.Job) Board {
	statuses := OpenStatuses
	if caller.Kind == market.AgentToken || caller.Kind == market.UserToken {
		statuses = LinkStatuses
	}
	return Board{CommonOf(job, statuses), LinkOf(job), OpenOf(job)}
}

// BoardReply wraps a task.
type BoardReply struct {
	Task Board `json:"task"`
}
