package a2a

import (
	"cmp"
	"context"
	"encoding/json"
	"strconv"
	"strings"
	"time"

	sdk "github.com/a2aproject/a2a-go/v2/a2a"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/platform/a2awire"
	"guildhall/internal/service/market/conversations"
)

type listParams struct {
	ContextID            string    `json:"contextId,omitempty"`
	Status               api.ID    `json:"status,omitempty"`
	StatusTimestampAfter time.Time `json:"statusTimestampAfter,omitempty"`
	PageSize             *int64    `json:"pageSize,omitempty"`
	PageToken            string    `json:"pageToken,omitempty"`
	HistoryLength        int64     `json:"historyLength,omitempty"`
	IncludeArtifacts     bool      `json:"includeArtifacts,omitempty"`
}

const taskList = "a2a"

func (a *agent) listTasks(ctx context.Context, c call) (json.RawMessage, error) {
	return handle(ctx, c, func(ctx context.Context, in listParams) (json.RawMessage, error) {
		phase, badStatus := phaseOf(string(in.Status))
		paging, err := api.Paging{Cursor: in.PageToken}.Parse(taskList)
		if err := core.Joined(err, badStatus, checkHistory(in.HistoryLength)); err != nil {
			return nil, err
		}
		paging.Limit = in.PageSize
		filter := market.SentFilter{Context: in.ContextID, Phase: phase, Since: in.StatusTimestampAfter}
		page, total, err := a.service.Conversations.List(ctx, c.caller, filter, paging)
		if err != nil {
			return nil, err
		}
		convert := func(sent market.SentTask) *sdk.Task {
			task := withHistory(sent, in.HistoryLength)
			if in.IncludeArtifacts {
				task.Artifacts = a2awire.Artifacts(sent, a2awire.Files{PublicURL: a.service.PublicURL()})
			}
			return task
		}
		return json.Marshal(sdk.ListTasksResponse{
			Tasks:         api.Each(page.Items, convert),
			TotalSize:     total,
			PageSize:      int(*cmp.Or(in.PageSize, &conversations.PageSize.Default)),
			NextPageToken: *cmp.Or(api.Cursor(taskList, page.Next), new("")),
		})
	})
}

// numberedStates is in the order of the protocol's enum, which ProtoJSON may write by number.
var numberedStates = []sdk.TaskState{
	sdk.TaskStateUnspecified, sdk.TaskStateSubmitted, sdk.TaskStateWorking, sdk.TaskStateCompleted, sdk.TaskStateFailed,
	sdk.TaskStateCanceled, sdk.TaskStateInputRequired, sdk.TaskStateRejected, sdk.TaskStateAuthRequired,
}

// phaseOf reads a filter by state, in the spelling of either version.
func phaseOf(status string) (market.Phase, error) {
	bare := func(state string) string { return strings.TrimPrefix(fold(state), "taskstate") }
	// The JavaScript SDK sends UNRECOGNIZED for a filter that was left out.
	if status == "" || status == "UNRECOGNIZED" {
		return "", nil
	}
	for number, state := range numberedStates {
		if status != strconv.Itoa(number) && bare(status) != bare(state.String()) {
			continue
		}
		for phase, itsState := range a2awire.States {
			if itsState == state {
				return phase, nil
			}
		}
		return market.Phase(state), nil // all tasks if it is unspecified, and else none
	}
	return "", core.Invalid(core.Issue{Field: "status", Problem: "must be a state, such as TASK_STATE_WORKING"})
}
