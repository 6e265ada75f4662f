package console

import (
	"math"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/service/operator"
)

// bar is one figure of a chart. Its size, and its place along the axis, are percentages.
type bar struct {
	Count       int64
	Size, Place float64
}

// Top is where an upright bar begins.
func (b bar) Top() float64 { return 100 - b.Size }

type stateBar struct {
	State core.State
	bar
}

type flowBars struct {
	From             time.Time
	Posted, Approved bar
}

type overview struct {
	operator.Overview
	Period, Step                  string
	ByState                       []stateBar
	ByTime                        []flowBars
	Tasks, Posted, Approved, Peak int64
	BarWidth                      float64
}

// Disputes counts those that wait for a ruling.
func (o overview) Disputes() int64 { return o.States[market.Disputed] }

func overviewPage(v *visit) (err error) {
	view, step, steps := overview{Period: "24 hours", Step: "hour"}, time.Hour, 24
	if v.field("period") == "hour" {
		view, step, steps = overview{Period: "hour", Step: "minute"}, time.Minute, 60
	}
	if view.Overview, err = v.service.Operator.Overview(v.ctx, v.caller, step, steps); err != nil {
		return err
	}
	view.chartStates()
	view.chartFlows()
	return show(v, "operator_overview", "Overview", view)
}

func share(part, whole int64) float64 {
	return math.Round(1000*float64(part)/float64(max(whole, 1))) / 10
}

func (o *overview) chartStates() {
	var most int64
	for _, count := range o.States {
		o.Tasks, most = o.Tasks+count, max(most, count)
	}
	for _, state := range taskStates {
		o.ByState = append(o.ByState, stateBar{state, bar{Count: o.States[state], Size: share(o.States[state], most)}})
	}
}

func (o *overview) chartFlows() {
	for _, flow := range o.Flows {
		o.Posted += flow.Posted
		o.Approved += flow.Approved
		o.Peak = max(o.Peak, flow.Posted, flow.Approved)
	}
	slot := 100 / float64(len(o.Flows))
	o.BarWidth = 0.4 * slot
	for i, flow := range o.Flows {
		place := slot * (float64(i) + 0.1)
		posted := bar{flow.Posted, share(flow.Posted, o.Peak), place}
		approved := bar{flow.Approved, share(flow.Approved, o.Peak), place + o.BarWidth}
		o.ByTime = append(o.ByTime, flowBars{flow.From, posted, approved})
	}
}
