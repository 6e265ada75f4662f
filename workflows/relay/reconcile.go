package relay

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	commonpb "go.temporal.io/api/common/v1"
	"go.temporal.io/api/enums/v1"
	workflowpb "go.temporal.io/api/workflow/v1"
	"go.temporal.io/api/workflowservice/v1"
	"go.temporal.io/sdk/converter"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/plan"
	"guildhall/internal/platform/wake"
	"guildhall/store"
	"guildhall/workflows"
)

const (
	reconcilePage = 250
	// pagePause stays under Temporal's default of 10 visibility queries a second, with room for the UI.
	pagePause = 250 * time.Millisecond
	// settleTime is how long a change may take to show in visibility.
	settleTime = 3 * time.Second
)

// Reconcile checks every live subject against its workflow, with the interval between
// passes, until the context ends. Before each pass it calls prepare, since a wiped Temporal
// has lost its namespace too.
func (r *Relay) Reconcile(ctx context.Context, interval time.Duration, prepare func(context.Context) error) {
	// With very many live subjects, it rests for as long as its last pass took.
	for began := time.Now(); wake.Sleep(ctx, max(interval, time.Since(began))); {
		began = time.Now()
		err := prepare(ctx)
		for _, kind := range slices.Concat(plan.WorkflowKinds, market.WorkflowKinds, []core.Kind{core.KindRoom}) {
			if err == nil {
				err = r.reconcileKind(ctx, kind)
			}
		}
		if err != nil && ctx.Err() == nil {
			r.Log.Warn("the reconciler could not finish a pass", "error", err)
		}
	}
}

func (r *Relay) reconcileKind(ctx context.Context, kind core.Kind) error {
	for after := int64(0); ; {
		page, err := r.Store.RestingSubjects(ctx, kind, after, r.Clock().Add(-settleTime), reconcilePage)
		if err != nil || len(page) == 0 {
			return err
		}
		running, err := r.runningWorkflows(ctx, page)
		if err != nil {
			return err
		}
		for _, row := range page {
			if inStep(row.Progress, running[row.Subject.String()]) || r.catchingUp(ctx, row) {
				continue
			}
			r.Log.Debug("a workflow is missing or out of step", "subject", row.Subject.String())
			if err := r.Store.QueueRecheck(ctx, row); err != nil {
				return err
			}
			r.Hub.Wake(wake.Outbox)
		}
		if len(page) < reconcilePage || !wake.Sleep(ctx, pagePause) {
			return nil
		}
		after = page[len(page)-1].Subject.ID
	}
}

// runningWorkflows returns what each running workflow last published, by workflow ID.
func (r *Relay) runningWorkflows(ctx context.Context, page []store.SubjectProgress) (map[string]core.Progress, error) {
	ids := make([]string, len(page))
	for i, row := range page {
		ids[i] = "'" + row.Subject.String() + "'"
	}
	listed, err := r.Temporal.ListWorkflow(ctx, &workflowservice.ListWorkflowExecutionsRequest{
		PageSize: 2 * reconcilePage,
		Query:    fmt.Sprintf("ExecutionStatus = 'Running' AND WorkflowId IN (%s)", strings.Join(ids, ", ")),
	})
	if err != nil {
		return nil, err
	}
	running := map[string]core.Progress{}
	for _, execution := range listed.GetExecutions() {
		running[execution.GetExecution().GetWorkflowId()] = published(execution)
	}
	return running, nil
}

// catchingUp asks about one workflow directly. The list lags when Temporal is behind, and
// signalling everything that it has yet to show would put it further behind.
func (r *Relay) catchingUp(ctx context.Context, row store.SubjectProgress) bool {
	description, err := r.Temporal.DescribeWorkflowExecution(ctx, row.Subject.String(), "")
	execution := description.GetWorkflowExecutionInfo()
	return err == nil && execution.GetStatus() == enums.WORKFLOW_EXECUTION_STATUS_RUNNING &&
		(description.GetPendingWorkflowTask() != nil || inStep(row.Progress, published(execution)))
}

func published(execution *workflowpb.WorkflowExecutionInfo) core.Progress {
	fields := execution.GetSearchAttributes().GetIndexedFields()
	return core.Progress{
		State:    decode[core.State](fields[workflows.StateAttribute.GetName()]),
		Version:  decode[int](fields[workflows.VersionAttribute.GetName()]),
		Deadline: decode[time.Time](fields[workflows.DeadlineAttribute.GetName()]),
	}
}

// decode returns zero for an attribute that is missing or unreadable, which then counts as out of step.
func decode[T any](payload *commonpb.Payload) (value T) {
	_ = converter.GetDefaultDataConverter().FromPayload(payload, &value)
	return value
}

func inStep(row, workflow core.Progress) bool {
	// Some visibility stores keep only milliseconds.
	return row.State == workflow.State && row.Version == workflow.Version &&
		row.Deadline.Sub(workflow.Deadline).Abs() <= time.Millisecond
}
