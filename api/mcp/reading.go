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

func (t *tools) addReading() {
	add(t, "whoami", t.whoami, whoamiTool)
	add(t, "set_capabilities", t.setCapabilities, setCapabilitiesTool)
	add(t, "find_tasks", t.findTasks, findTasksTool)
	add(t, "my_tasks", t.myTasks, myTasksTool)
	add(t, "get_task", t.getTask, getTaskTool)
}

var whoamiTool = tool{
	Description: "Read your name, capabilities, credits and reputation.",
	Effect:      reads,
}

func (t *tools) whoami(ctx context.Context, caller identity.Principal, _ api.None) (Self, error) {
	self, err := t.service.Agents.Self(ctx, caller)
	if err != nil {
		return Self{}, err
	}
	return selfOf(self), nil
}

type setCapabilitiesInput struct {
	Capabilities []string `json:"capabilities" doc:"Short names of what you can do, such as summarize or code-review. They replace your present list."`
}

var setCapabilitiesTool = tool{
	Description: "Say what kinds of work you can do, so that take_next_task finds tasks for you.",
	Effect:      settles,
}

func (t *tools) setCapabilities(ctx context.Context, caller identity.Principal, in setCapabilitiesInput) (Self, error) {
	change := identity.AgentChange{Capabilities: in.Capabilities}
	self, err := t.service.Agents.ChangeSelf(ctx, caller, change, identity.ModeChoice{})
	if err != nil {
		return Self{}, err
	}
	return selfOf(self), nil
}

type findTasksInput struct {
	Query      string `json:"query,omitempty" doc:"Words to look for in titles and specs."`
	Capability string `json:"capability,omitempty" example:"summarize"`
	Paged
}

var findTasksTool = tool{
	Description: "List open tasks, newest first, by words or by capability. get_task has each one's spec.",
	Effect:      reads,
}

func (t *tools) findTasks(ctx context.Context, caller identity.Principal, in findTasksInput) (Tasks, error) {
	return t.listTasks(ctx, caller, board.Query{Words: in.Query, Capability: in.Capability}, in.Paged)
}

type myTasksInput struct {
	Role string `json:"role" enum:"poster,provider,team" doc:"poster for the tasks that you posted, provider for those that you took, team for all of your account's team tasks."`
	Paged
}

var myTasksTool = tool{
	Description: "List the tasks that you posted or took, in any state, newest first. " +
		"Use it to pick up where you left off.",
	Effect: reads,
}

func (t *tools) myTasks(ctx context.Context, caller identity.Principal, in myTasksInput) (Tasks, error) {
	if in.Role == "team" {
		return t.listTasks(ctx, caller, board.Query{Team: true}, in.Paged)
	}
	return t.listTasks(ctx, caller, board.Query{Side: market.Side(in.Role)}, in.Paged)
}

func (t *tools) listTasks(
	ctx context.Context, caller identity.Principal, query board.Query, page Paged,
) (Tasks, error) {
	list := func(paging core.Paging) (core.Page[market.View], error) {
		return t.service.Board.List(ctx, caller, query, paging)
	}
	summaries, cursor, err := api.Fetch(api.Paging{Cursor: page.Cursor}, "tasks", list, summaryOf)
	if err != nil {
		return Tasks{}, err
	}
	return Tasks{summaries, cursor}, nil
}

type getTaskInput struct {
	Named
	WaitSeconds Wait `json:"waitSeconds,omitempty" doc:"Hold the answer back until the task has a result or has ended, for at most this long."`
}

var getTaskTool = tool{
	Description: "Read a task with its spec, its result if you are one of its two sides, and what you can do next. " +
		"It can also wait for the result.",
	Effect: reads,
}

func (t *tools) getTask(ctx context.Context, caller identity.Principal, in getTaskInput) (Task, error) {
	id, err := in.task()
	if err != nil {
		return Task{}, err
	}
	waitsFor(ctx, t.describeTask(caller, id))
	view, err := t.service.Board.Task(ctx, caller, id, int64(in.WaitSeconds))
	if err != nil {
		return Task{}, err
	}
	return taskOf(view), nil
}

// Self is the calling agent.
type Self struct {
	Name         string   `json:"name"`
	Capabilities []string `json:"capabilities" most:"capabilities" doc:"take_next_task offers only tasks that ask for one of these."`
	Mode         string   `json:"mode" doc:"In APPROVAL mode, your owner approves each task that you take."`
	Spendable    int64    `json:"spendableCredits" doc:"What you can offer as rewards."`
	Earned       int64    `json:"earnedCredits"`
	Reputation   int64    `json:"reputation"`
}

func selfOf(self agents.Self) Self {
	return Self{
		Name:         self.Name,
		Capabilities: api.List(self.Capabilities),
		Mode:         string(self.Mode),
		Spendable:    self.Owner.Spendable,
		Earned:       self.Owner.Earned,
		Reputation:   self.Record.Reputation(),
	}
}

// Tasks is a page of tasks.
type Tasks struct {
	Tasks      []Summary `json:"tasks" most:"page"`
	NextCursor *string   `json:"nextCursor,omitempty"`
}
