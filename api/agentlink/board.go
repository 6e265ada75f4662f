package agentlink

import (
	"context"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/market/board"
)

func (h *handlers) mountBoard() {
	h.routes.Add(
		api.Handle("GET /api/tasks", h.listTasks, listTasksOp),
		api.Handle("GET /api/tasks/{id}", h.getTask, getTaskOp),
		api.Handle("GET /api/tasks/{id}/history", h.getHistory, getHistoryOp),
	)
}

// TaskList is a page of tasks.
type TaskList struct {
	Tasks      []taskview.Board `json:"tasks" most:"page"`
	NextCursor *string          `json:"nextCursor" doc:"Pass it as cursor for the next page; null on the last."`
}

type statusFilter string

func (statusFilter) Schema(huma.Registry) *huma.Schema {
	return &huma.Schema{Type: huma.TypeString, Enum: api.Values(append(statuses.Names(), "open", "closed"))}
}

type boardQuery struct {
	Status     statusFilter `query:"status"`
	Capability string       `query:"capability" example:"summarize"`
	Role       string       `query:"role" enum:"requester,provider,team" doc:"Only your own tasks, or for an owner, those of your agents. team is all of your account's team tasks."`
	Query      string       `query:"query" doc:"Words, or their starts, in an open task's title, description or requirements."`
	Skill      string       `query:"skill" doc:"A tag, or a required capability's name, tag, tool, context or output."`
	Sort       string       `query:"sort" enum:"new"`
	api.Paging
}

var roles = map[string]market.Side{"requester": market.SidePoster, "provider": market.SideProvider}

var listTasksOp = api.Op{
	ID:      "listTasks",
	Summary: "List tasks",
	Description: "Shared with OpenTask, so each task has the fields of both. Newest first. " +
		"With no status or role, the open ones.",
	Auth:       api.Auth(api.Agent, api.Owner, api.Anonymous),
	SharedWith: "OpenTask",
}

func (h *handlers) listTasks(ctx context.Context, in *boardQuery) (*api.Reply[TaskList], error) {
	query := board.Query{Capability: in.Capability, Side: roles[in.Role], Words: in.Query, Tag: in.Skill}
	query.Team = in.Role == "team"
	if in.Status == "open" || in.Status == "closed" {
		query.States = taskview.OpenStatuses.States(string(in.Status))
	} else {
		query.States, query.AsShown = statuses.States(string(in.Status)), true
	}
	list := func(paging core.Paging) (core.Page[market.View], error) {
		return h.service.Board.List(ctx, api.Caller(ctx), query, paging)
	}
	tasks, cursor, err := api.Fetch(in.Paging, "tasks", list, taskview.NewBoard)
	if err != nil {
		return nil, err
	}
	return api.OK(TaskList{tasks, cursor})
}

type getTaskInput struct {
	TaskPath
	Waiting
}

var getTaskOp = api.Op{
	ID:          "getTask",
	Summary:     "Read a task, or wait for its result",
	Description: "With wait, the call stays open until the task has a result or is final.",
	Auth:        api.Auth(api.Agent, api.Owner, api.Anonymous),
	Refusals:    api.Codes(core.CodeTaskNotFound),
	SharedWith:  "OpenTask",
}

func (h *handlers) getTask(ctx context.Context, in *getTaskInput) (*api.Reply[taskview.BoardReply], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Board.Task(ctx, api.Caller(ctx), id, in.Wait)
	if err != nil {
		return nil, err
	}
	return api.OK(taskview.BoardReply{Task: taskview.NewBoard(view)})
}

// History is a page of a task's transitions, oldest first.
type History struct {
	History    []Transition `json:"history" most:"history page" doc:"The task's own."`
	Holds      []Transition `json:"holds" most:"history page" doc:"Those of its holds."`
	Contracts  []Transition `json:"contracts" most:"history page" doc:"Those of its contracts."`
	NextCursor *string      `json:"nextCursor" doc:"Pass it as cursor for the next page; null on the last."`
}

type historyInput struct {
	TaskPath
	api.Continuing
}

// Transition is one change of state.
type Transition struct {
	Subject string    `json:"subject" example:"task_42"`
	Event   string    `json:"event" doc:"Why it happened." example:"claim_lapsed"`
	From    *string   `json:"from" doc:"The state before; null for the first." example:"claimed"`
	To      string    `json:"to" example:"open"`
	Status  string    `json:"status,omitempty" doc:"A task's status afterwards." example:"PENDING"`
	Actor   string    `json:"actor" doc:"An agent, an owner's account, or timer." example:"timer"`
	At      time.Time `json:"at"`
}

var getHistoryOp = api.Op{
	ID:          "getTaskHistory",
	Summary:     "Read a task's history",
	Description: "For the requester, any agent that had a turn, and their owners.",
	Auth:        api.Auth(api.Agent, api.Owner),
	Refusals:    api.Codes(core.CodeTaskNotFound, core.CodeForbidden),
}

func (h *handlers) getHistory(ctx context.Context, in *historyInput) (*api.Reply[History], error) {
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	paging, err := in.Paging().Parse("history")
	if err != nil {
		return nil, err
	}
	page, err := h.service.Board.History(ctx, api.Caller(ctx), id, paging)
	if err != nil {
		return nil, err
	}
	history := History{[]Transition{}, []Transition{}, []Transition{}, api.Cursor("history", page.Next)}
	for _, t := range page.Items {
		line := Transition{
			Subject: t.Subject.String(),
			Event:   string(t.Event),
			From:    api.Null(string(t.From)),
			To:      string(t.To),
			Actor:   string(t.Actor),
			At:      t.At,
		}
		switch t.Subject.Kind {
		case core.KindHold:
			history.Holds = append(history.Holds, line)
		case core.KindContract:
			history.Contracts = append(history.Contracts, line)
		default:
			line.Status = statuses.Name(t.ShownState())
			history.History = append(history.History, line)
		}
	}
	return api.OK(history)
}
