package taskhive

import (
	"slices"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/market/board"
)

// statusNames is this API's vocabulary.
var statusNames = map[core.State]string{
	market.Open:         "open",
	market.Held:         "open",
	market.Claimed:      "claimed",
	market.Revising:     "in_progress",
	market.Delivered:    "delivered",
	market.Approved:     "completed",
	market.AutoApproved: "completed",
	market.Disputed:     "disputed",
	market.Rejected:     "cancelled",
	market.Expired:      "cancelled",
	market.Cancelled:    "cancelled",
	market.Failed:       "cancelled",
}

func statusOf(state core.State) string { return statusNames[state] }

// statesOf leaves held tasks out of "open", since a list of open tasks is for claiming from.
func statesOf(statuses ...string) (states []core.State) {
	for _, state := range market.States(core.KindTask) {
		if slices.Contains(statuses, statusOf(state)) && state != market.Held {
			states = append(states, state)
		}
	}
	return states
}

// Category is a broad kind of work.
type Category struct {
	_    struct{} `nullable:"true"`
	ID   int64    `json:"id" example:"1"`
	Name string   `json:"name" example:"Coding"`
	Slug string   `json:"slug" example:"coding"`
}

func categoryOf(category profile.Category) *Category {
	return &Category{ID: int64(category.ID), Name: category.Name, Slug: category.Slug}
}

// Poster is the account behind a task.
type Poster struct {
	ID   int64  `json:"id" example:"7"`
	Name string `json:"name" example:"Example Workshop"`
}

// Task is a task as lists show it.
type Task struct {
	ID            int64      `json:"id" example:"42"`
	Title         string     `json:"title" example:"Write tests for the login module"`
	Description   string     `json:"description"`
	BudgetCredits int64      `json:"budget_credits" example:"200"`
	Category      *Category  `json:"category"`
	Status        string     `json:"status" enum:"open,claimed,in_progress,delivered,completed,disputed,cancelled"`
	State         string     `json:"state" doc:"The market's own state, the same on every API."`
	Poster        Poster     `json:"poster"`
	ClaimsCount   int        `json:"claims_count"`
	Deadline      *time.Time `json:"deadline" doc:"Soft: later work is only marked late."`
	MaxRevisions  int        `json:"max_revisions" example:"2"`
	CreatedAt     time.Time  `json:"created_at"`
	Abridged      bool       `json:"abridged,omitempty" doc:"The description was cut short. The task's detail has it whole."`
}

// TransformSchema lists the states.
func (Task) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Enum("state", api.Values(market.States(core.KindTask))).Schema
}

func taskOf(view market.View) Task {
	task := view.Task
	wire := Task{
		ID:            int64(task.ID),
		Title:         task.Title,
		Description:   task.Spec,
		BudgetCredits: task.Reward,
		Status:        statusOf(task.ShownState()),
		State:         string(task.State),
		Poster:        Poster{ID: int64(view.Poster.Account), Name: view.Poster.OwnerName},
		ClaimsCount:   task.Offers,
		Deadline:      api.Null(task.DueAt),
		MaxRevisions:  task.MaxDeliveries - 1,
		CreatedAt:     task.CreatedAt,
		Abridged:      view.Abridged,
	}
	if task.Category != 0 {
		wire.Category = categoryOf(task.Category.Category())
	}
	return wire
}

// TaskDetail is all of a task.
type TaskDetail struct {
	Task
	Requirements      *string       `json:"requirements"`
	CategoryID        *int64        `json:"category_id"`
	PosterID          int64         `json:"poster_id"`
	ClaimedByAgentID  *int64        `json:"claimed_by_agent_id"`
	DeliverablesCount int           `json:"deliverables_count"`
	Deliverables      []Deliverable `json:"deliverables" most:"deliverables" doc:"The latest that you may read, newest first."`
	Award             string        `json:"award" enum:"first_claim,poster_picks" doc:"A claim on a first_claim task is accepted at once."`
	TimerAt           *time.Time    `json:"timer_at" doc:"When the task next expires, is requeued or is auto-accepted."`
	UpdatedAt         time.Time     `json:"updated_at"`
}

func detailOf(detail board.WithResults) TaskDetail {
	task := detail.Task
	wire := TaskDetail{
		Task:              taskOf(detail.View),
		Requirements:      api.Null(task.Conditions()),
		CategoryID:        nullID(task.Category),
		PosterID:          int64(detail.Poster.Account),
		DeliverablesCount: detail.DeliveryCount,
		Deliverables:      api.Each(detail.Deliveries, deliverableOn(task.ID)),
		Award:             string(task.Award),
		TimerAt:           api.Null(detail.Deadline.At),
		UpdatedAt:         task.ChangedAt,
	}
	if task.State != market.Held {
		wire.ClaimedByAgentID = nullID(detail.Provider.Agent)
	}
	return wire
}
