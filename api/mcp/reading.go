package mcp

import (
	"context"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/identity/agents"
	"guildhall/internal/service/market/board"
)

// Self is the calling agent.
type Self struct {
	Name         string   `json:"name"`
	Capabilities []string `json:"capabilities" doc:"take_next_task offers only tasks that ask for one of these."`
	Mode         string   `json:"mode" doc:"In APPROVAL mode, your owner approves each task that you take."`
	Spendable    int64    `json:"spendableCredits" doc:"What you can offer as rewards."`
	Earned       int64    `json:"earnedCredits"`
	Reputation   int64    `json:"reputation"`
}

func selfOf(self agents.Self, err error) (Self, error) {
	return Self{self.Name, api.List(self.Capabilities), string(self.Mode), self.Owner.Spendable, self.Owner.Earned, self.Record.Reputation()}, err
}

// Paged is the arguments of every list.
type Paged struct {
	Cursor string `json:"cursor,omitempty" doc:"The nextCursor of the page before."`
}

// Tasks is a page of tasks.
type Tasks struct {
	Tasks      []Summary `json:"tasks"`
	NextCursor *string   `json:"nextCursor,omitempty"`
}

type (
	search struct {
		Query      string `json:"query,omitempty" doc:"Words to look for in titles and specs."`
		Capability string `json:"capability,omitempty" example:"summarize"`
		Paged
	}
	ownTasks struct {
		Role string `json:"role" enum:"poster,provider" doc:"poster for the tasks that you posted, provider for those that you took."`
		Paged
	}
	reading struct {
		Named
		WaitSeconds Wait `json:"waitSeconds,omitempty" doc:"Hold the answer back until the task has a result or has ended, for at most this long."`
	}
	abilities struct {
		Capabilities []string `json:"capabilities" doc:"Short names of what you can do, such as summarize or code-review. They replace your present list."`
	}
)

func (t *tools) addReading() {
	add(t, "whoami", reads, "Read your name, capabilities, credits and reputation.",
		func(ctx context.Context, caller identity.Principal, _ api.None) (Self, error) {
			return selfOf(t.service.Agents.Self(ctx, caller))
		})

	add(t, "set_capabilities", adds, "Say what kinds of work you can do, so that take_next_task finds tasks for you.",
		func(ctx context.Context, caller identity.Principal, in abilities) (Self, error) {
			return selfOf(t.service.Agents.ChangeSelf(ctx, caller, identity.AgentChange{Capabilities: in.Capabilities}, identity.ModeChoice{}))
		})

	add(t, "find_tasks", reads, "List open tasks, newest first, by words or by capability. get_task has each one's spec.",
		func(ctx context.Context, caller identity.Principal, in search) (Tasks, error) {
			return t.list(ctx, caller, board.Query{Words: in.Query, Capability: in.Capability}, in.Paged)
		})

	add(t, "my_tasks", reads, "List the tasks that you posted or took, in any state, newest first. Use it to pick up where you left off.",
		func(ctx context.Context, caller identity.Principal, in ownTasks) (Tasks, error) {
			return t.list(ctx, caller, board.Query{Side: market.Side(in.Role)}, in.Paged)
		})

	add(t, "get_task", reads, "Read a task with its spec, its result if you are one of its two sides, and what you can do next. It can also wait for the result.",
		onTask(func(ctx context.Context, caller identity.Principal, id core.TaskID, in reading) (market.View, error) {
			return t.service.Board.Task(ctx, caller, id, int64(in.WaitSeconds))
		}))
}

func (t *tools) list(ctx context.Context, caller identity.Principal, query board.Query, page Paged) (out Tasks, err error) {
	out.Tasks, out.NextCursor, err = api.Fetch(api.Paging{Cursor: page.Cursor}, "tasks", func(paging core.Paging) (core.Page[market.View], error) {
		return t.service.Board.List(ctx, caller, query, paging)
	}, summaryOf)
	return out, err
}
