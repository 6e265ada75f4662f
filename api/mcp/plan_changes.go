package mcp

import (
	"context"

	"guildhall/api/planview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service/plan/plans"
)

func (t *tools) addPlanChanges() {
	add(t, "change_plan", t.changePlan, changePlanTool)
	add(t, "add_plan_rows", t.addPlanRows, unlisted)
	add(t, "cancel_plan", t.cancelPlan, unlisted)
	add(t, "resume_plan", t.resumePlan, unlisted)
	add(t, "answer_plan", t.answerPlan, unlisted)
}

type changePlanInput struct {
	NamedPlan
	Action string               `json:"action" enum:"cancel,resume,answer,add_rows"`
	Resume *planview.Resumption `json:"resume,omitempty" doc:"For resume: what is to be different, if anything."`
	Answer *planview.Answering  `json:"answer,omitempty" doc:"For answer: what your owner said."`
	More   *MoreRows            `json:"addRows,omitempty" doc:"For add_rows."`
}

var changePlanTool = tool{
	Description: "Change a plan that has been started.\n" +
		"cancel stops it and its tasks, and refunds the rewards that nobody has started to earn.\n" +
		"resume does again what failed or was stopped, and keeps all that is done.\n" +
		"answer passes on your owner's answer to its question. Ask them first: it is not yours to decide. " +
		"It works only through guild mcp, or with a token from guild token.\n" +
		"add_rows sends more rows to one whose rowCount was more than its rows. It starts with the last.",
	Effect: settles,
}

func (t *tools) changePlan(ctx context.Context, caller identity.Principal, in changePlanInput) (Plan, error) {
	missing := func(field string) error {
		return core.Invalid(core.Issue{Field: field, Problem: "is required for the action " + in.Action})
	}
	switch in.Action {
	case "cancel":
		return t.cancelPlan(ctx, caller, in.NamedPlan)
	case "resume":
		resumption := resumePlanInput{NamedPlan: in.NamedPlan}
		core.Assign(&resumption.Resumption, in.Resume)
		return t.resumePlan(ctx, caller, resumption)
	case "answer":
		if in.Answer == nil {
			return Plan{}, missing("answer")
		}
		return t.answerPlan(ctx, caller, answerPlanInput{in.NamedPlan, *in.Answer})
	}
	if in.More == nil {
		return Plan{}, missing("addRows")
	}
	return t.addPlanRows(ctx, caller, addPlanRowsInput{in.NamedPlan, *in.More})
}

// MoreRows are those that follow what a plan has.
type MoreRows struct {
	After int            `json:"after" doc:"How many rows come before these: the plan's rowsLoaded."`
	Rows  []planview.Row `json:"rows"`
}

type addPlanRowsInput struct {
	NamedPlan
	MoreRows
}

func (t *tools) addPlanRows(ctx context.Context, caller identity.Principal, in addPlanRowsInput) (Plan, error) {
	rows, err := planview.Rows(in.Rows)
	if err != nil {
		return Plan{}, err
	}
	return in.with(func(id core.PlanID) (plans.View, error) {
		return t.service.Plans.Load(ctx, caller, id, in.After, rows)
	})
}

func (t *tools) cancelPlan(ctx context.Context, caller identity.Principal, in NamedPlan) (Plan, error) {
	return in.with(func(id core.PlanID) (plans.View, error) { return t.service.Plans.Cancel(ctx, caller, id) })
}

type resumePlanInput struct {
	NamedPlan
	planview.Resumption
}

func (t *tools) resumePlan(ctx context.Context, caller identity.Principal, in resumePlanInput) (Plan, error) {
	changes, err := in.Changes()
	if err != nil {
		return Plan{}, err
	}
	return in.with(func(id core.PlanID) (plans.View, error) { return t.service.Plans.Resume(ctx, caller, id, changes) })
}

type answerPlanInput struct {
	NamedPlan
	planview.Answering
}

func (t *tools) answerPlan(ctx context.Context, caller identity.Principal, in answerPlanInput) (Plan, error) {
	return in.with(func(id core.PlanID) (plans.View, error) {
		return t.service.Plans.Answer(ctx, caller, id, in.Reply())
	})
}
