package mcp

import (
	"cmp"
	"context"

	"guildhall/api"
	"guildhall/api/planview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/plan"
	"guildhall/internal/service/plan/plans"
)

func (t *tools) addPlans() {
	add(t, "run_plan", t.runPlan, runPlanTool)
	add(t, "preview_plan", t.previewPlan, previewPlanTool)
	add(t, "get_plan", t.getPlan, getPlanTool)
	add(t, "get_plan_results", t.getPlanResults, unlisted)
	add(t, "my_plans", t.myPlans, myPlansTool)
}

// Plan is one with what to do about it.
type Plan struct {
	planview.Plan
	NextStep string `json:"nextStep"`
}

func planOf(view plans.View, err error) (Plan, error) {
	if err != nil {
		return Plan{}, err
	}
	next := "See what failed with get_plan and items, and resume from there with change_plan."
	switch {
	case view.State == plan.Loading:
		next = "Send the rest of its rows with change_plan."
	case view.Questions() > 0:
		next = "Tell your owner that it has a question in their inbox, and then wait with get_plan."
	case view.State == plan.Running:
		next = "Keep waiting with get_plan and waitSeconds. Do not start it again."
	case view.State == plan.Done:
		next = "Use its result. get_plan with items has each item's own."
	}
	return Plan{planview.PlanOf(view), next}, nil
}

// NamedPlan is the arguments of a tool that needs only a plan.
type NamedPlan struct {
	PlanID api.ID `json:"planId" doc:"Such as plan_1."`
}

// with runs a use case on the plan.
func (n NamedPlan) with(use func(core.PlanID) (plans.View, error)) (Plan, error) {
	id, err := api.ParseBodyID[core.PlanID](core.KindPlan, "planId", &n.PlanID)
	if err != nil {
		return Plan{}, err
	}
	return planOf(use(id))
}

type runPlanInput struct {
	planview.Form
	planview.Naming
	WaitSeconds *Wait `json:"waitSeconds,omitempty" doc:"How long to wait for its end; 50 unless given."`
}

const planLanguage = `A plan is YAML such as:
steps:
  outline: {capability: write, spec: "List five questions about {{input.topic}}, one a line."}
  answer: {capability: research, each: outline, spec: "{{item}}", check: fact-check}
  report: {capability: write, spec: "Write a report from: {{answer}}", approve: true}
A step may also have needs, copies and agree, attempts, timeout, schema, and reward, which sends it to the public ` +
	`market and needs a budget beside steps. Without one it goes to your owner's own workers, for free.`

var runPlanTool = tool{
	Description: "Fan work out: run many tasks as one job that the server sees through, and wait for its end. " +
		"For one task per row, give batch and rows. For steps that build on each other, give plan. " +
		"Give a key, and repeating the call starts no second one.\n" + planLanguage,
	Effect: adds,
}

func (t *tools) runPlan(ctx context.Context, caller identity.Principal, in runPlanInput) (Plan, error) {
	request, err := in.Request()
	if err != nil {
		return Plan{}, err
	}
	wait, err := core.Parameter("wait", (*int64)(cmp.Or(in.WaitSeconds, new(defaultWait))), core.WaitSeconds)
	if err != nil {
		return Plan{}, err
	}
	started, err := t.service.Plans.Start(ctx, caller, request, plans.Naming(in.Naming))
	if err != nil || started.State != plan.Running {
		return planOf(started.View, err)
	}
	waitsFor(ctx, t.describePlan(caller, started.ID))
	// It has started whatever happens now, and the caller must learn its ID.
	if later, err := t.service.Plans.Follow(ctx, caller, started.ID, nil, wait); err == nil {
		return planOf(later, nil)
	}
	return planOf(started.View, nil)
}

var previewPlanTool = tool{
	Description: "Check the arguments of run_plan, and start nothing. " +
		"Returns the first specs, the most that it can cost, and what private results it would make public.",
	Effect: reads,
}

func (t *tools) previewPlan(_ context.Context, caller identity.Principal, in planview.Form) (planview.Preview, error) {
	request, err := in.Request()
	if err != nil {
		return planview.Preview{}, err
	}
	preview, err := t.service.Plans.Preview(caller, request)
	if err != nil {
		return planview.Preview{}, err
	}
	return planview.PreviewOf(preview), nil
}

// ItemChoice picks some of a step's items.
type ItemChoice struct {
	Step  string `json:"step,omitempty" doc:"Whose items to list; the last step's unless given."`
	State string `json:"state,omitempty" enum:"queued,running,asking,done,failed" doc:"List only such items."`
	Paged
}

type getPlanInput struct {
	NamedPlan
	WaitSeconds Wait `json:"waitSeconds,omitempty" doc:"How long to wait for its end, or for a question."`
	Items       bool `json:"items,omitempty" doc:"Also list a step's items in their order, such as a batch's rows, each with its result or its error."`
	ItemChoice
}

// PlanWithItems has them if they were asked for.
type PlanWithItems struct {
	Plan
	StepItems *planview.ItemPage `json:"stepItems,omitempty"`
}

var getPlanTool = tool{
	Description: "See where a plan stands, step by step, and its result. " +
		"It can also wait for that, and list its items.",
	Effect: reads,
}

func (t *tools) getPlan(
	ctx context.Context, caller identity.Principal, in getPlanInput,
) (out PlanWithItems, err error) {
	out.Plan, err = in.with(func(id core.PlanID) (plans.View, error) {
		waitsFor(ctx, t.describePlan(caller, id))
		return t.service.Plans.Follow(ctx, caller, id, nil, int64(in.WaitSeconds))
	})
	if err != nil || !in.Items && in.ItemChoice == (ItemChoice{}) {
		return out, err
	}
	page, err := t.getPlanResults(ctx, caller, getPlanResultsInput{in.NamedPlan, in.ItemChoice})
	return PlanWithItems{out.Plan, &page}, err
}

type getPlanResultsInput struct {
	NamedPlan
	ItemChoice
}

func (t *tools) getPlanResults(
	ctx context.Context, caller identity.Principal, in getPlanResultsInput,
) (page planview.ItemPage, err error) {
	id, err := api.ParseBodyID[core.PlanID](core.KindPlan, "planId", &in.PlanID)
	if err != nil {
		return page, err
	}
	read := func(paging core.Paging) (core.Page[plans.Item], error) {
		return t.service.Plans.Items(ctx, caller, id, planview.Filter(in.Step, in.State), paging)
	}
	page.Items, page.NextCursor, err = api.Fetch(api.Paging{Cursor: in.Cursor}, "items", read, planview.ItemOf)
	return page, err
}

// Plans is a page of plans. The first also has the schedules, which are few.
type Plans struct {
	planview.PlanPage
	Schedules []planview.Schedule `json:"schedules,omitempty" most:"schedules"`
}

var myPlansTool = tool{
	Description: "List the plans of your owner's account, newest first, and its schedules with their next runs.",
	Effect:      reads,
}

func (t *tools) myPlans(ctx context.Context, caller identity.Principal, in Paged) (page Plans, err error) {
	read := func(paging core.Paging) (core.Page[*plan.Plan], error) {
		return t.service.Plans.List(ctx, caller, plans.Filter{}, paging)
	}
	page.Plans, page.NextCursor, err = api.Fetch(api.Paging{Cursor: in.Cursor}, "plans", read, planview.SummaryOf)
	if err != nil || in.Cursor != "" {
		return page, err
	}
	schedules, err := t.mySchedules(ctx, caller, api.None{})
	page.Schedules = schedules.Schedules
	return page, err
}
