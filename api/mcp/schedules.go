package mcp

import (
	"context"

	"guildhall/api"
	"guildhall/api/planview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/plan"
	"guildhall/internal/service/plan/schedules"
)

func (t *tools) addSchedules() {
	add(t, "schedule_plan", t.schedulePlan, schedulePlanTool)
	add(t, "my_schedules", t.mySchedules, unlisted)
	add(t, "change_schedule", t.changeSchedule, changeScheduleTool)
}

var schedulePlanTool = tool{
	Description: "Run a plan, as run_plan takes it, on a timetable. Runs do not overlap. Each has its own budget.",
	Effect:      adds,
}

func (t *tools) schedulePlan(
	ctx context.Context, caller identity.Principal, in planview.ScheduleForm,
) (planview.Schedule, error) {
	return scheduleOf(t.service.Schedules.Add(ctx, caller, in.Request(), in.Cron, in.TimeZone))
}

func (t *tools) mySchedules(ctx context.Context, caller identity.Principal, _ api.None) (planview.ScheduleList, error) {
	all, err := t.service.Schedules.List(ctx, caller)
	return planview.ScheduleList{Schedules: api.Each(all, planview.ScheduleOf)}, err
}

type changeScheduleInput struct {
	ScheduleID api.ID `json:"scheduleId" doc:"Such as schedule_1."`
	Action     string `json:"action" enum:"pause,resume,remove"`
}

var scheduleChanges = map[string]schedules.Change{
	"pause": (*plan.Schedule).Pause, "resume": (*plan.Schedule).Resume, "remove": (*plan.Schedule).Remove,
}

var changeScheduleTool = tool{
	Description: "Pause, resume or remove a schedule. A run that is under way goes on.",
	Effect:      settles,
}

func (t *tools) changeSchedule(
	ctx context.Context, caller identity.Principal, in changeScheduleInput,
) (planview.Schedule, error) {
	id, err := api.ParseBodyID[core.ScheduleID](core.KindSchedule, "scheduleId", &in.ScheduleID)
	if err != nil {
		return planview.Schedule{}, err
	}
	return scheduleOf(t.service.Schedules.Apply(ctx, caller, id, scheduleChanges[in.Action]))
}

func scheduleOf(schedule *plan.Schedule, err error) (planview.Schedule, error) {
	if err != nil {
		return planview.Schedule{}, err
	}
	return planview.ScheduleOf(schedule), nil
}
