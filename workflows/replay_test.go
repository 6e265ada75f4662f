package workflows_test

import (
	"log/slog"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	sdklog "go.temporal.io/sdk/log"
	"go.temporal.io/sdk/worker"
	"go.temporal.io/sdk/workflow"

	"guildhall/internal/domain/market"
	"guildhall/workflows"
)

var silent = sdklog.NewStructuredLogger(slog.New(slog.DiscardHandler))

// A failure here means that workflows already running would be stuck after an upgrade.
// Guard the change with workflow.GetVersion; never edit or delete a history.
func TestCommittedHistoriesReplay(t *testing.T) {
	histories, err := filepath.Glob("testdata/*/*.json")
	require.NoError(t, err)
	require.NotEmpty(t, histories)
	for _, history := range histories {
		t.Run(history, func(t *testing.T) {
			replayer := worker.NewWorkflowReplayer()
			workflows.Register(replayer)
			assert.NoError(t, replayer.ReplayWorkflowHistoryFromJSONFile(silent, history))
		})
	}
}

func TestReplayCatchesAnUnguardedChange(t *testing.T) {
	replayer := worker.NewWorkflowReplayer()
	withExtraTimer := func(ctx workflow.Context, input workflows.Input) (market.Report, error) {
		workflow.NewTimer(ctx, time.Minute)
		return workflows.Task(ctx, input)
	}
	replayer.RegisterWorkflowWithOptions(withExtraTimer, workflow.RegisterOptions{Name: "Task"})
	assert.Error(t, replayer.ReplayWorkflowHistoryFromJSONFile(silent, "testdata/1/task-expired.json"))
}
