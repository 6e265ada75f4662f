package workflows_test

import (
	"errors"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"go.temporal.io/sdk/activity"
	"go.temporal.io/sdk/converter"
	"go.temporal.io/sdk/testsuite"
	"go.temporal.io/sdk/workflow"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/workflows"
)

// A real server suggests continuing as new only after thousands of events, so these use the SDK's test environment.

var task42 = core.Ref{Kind: core.KindTask, ID: 42}

func newEnvironment() *testsuite.TestWorkflowEnvironment {
	var suite testsuite.WorkflowTestSuite
	suite.SetLogger(silent)
	return suite.NewTestWorkflowEnvironment()
}

func TestContinuingAsNewKeepsTheDeadlineAndTheLastSignal(t *testing.T) {
	first := newEnvironment()
	deadline := first.Now().Add(time.Hour).UTC()
	posted := market.Report{Subject: task42, State: market.Open, Version: 1, Deadline: deadline}
	claimed := market.Report{Subject: task42, State: market.Claimed, Version: 2}
	reopened := market.Report{Subject: task42, State: market.Open, Version: 3, Deadline: deadline}
	signalTwice := func() {
		first.SetContinueAsNewSuggested(true)
		first.SignalWorkflowSkippingWorkflowTask(workflows.ChangedSignal, workflows.Change{Report: claimed})
		first.SignalWorkflow(workflows.ChangedSignal, workflows.Change{Report: reopened})
	}
	first.RegisterDelayedCallback(signalTwice, time.Minute)
	first.ExecuteWorkflow(workflows.Task, workflows.Input{Subject: task42, Known: &posted})

	continued, ok := errors.AsType[*workflow.ContinueAsNewError](first.GetWorkflowError())
	require.True(t, ok, first.GetWorkflowError())
	var input workflows.Input
	require.NoError(t, converter.GetDefaultDataConverter().FromPayloads(continued.Input, &input))

	second, attempts := newEnvironment(), 0
	applyDeadline := func(asked workflows.DeadlineInput) (market.Report, error) {
		assert.Equal(t, workflows.DeadlineInput{Subject: task42, KnownVersion: 3}, asked)
		if attempts++; attempts == 1 {
			return market.Report{}, errors.New("the database is down")
		}
		return market.Report{Subject: task42, State: market.Expired, Version: 4, Final: true}, nil
	}
	second.RegisterActivityWithOptions(applyDeadline, activity.RegisterOptions{Name: workflows.ApplyDeadlineActivity})
	second.ExecuteWorkflow(workflows.Task, input)

	var outcome market.Report
	require.NoError(t, second.GetWorkflowResult(&outcome))
	assert.Equal(t, market.Expired, outcome.State)
	assert.False(t, second.Now().Before(deadline))
}
