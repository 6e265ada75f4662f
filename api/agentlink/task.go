package agentlink

import (
	"slices"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/market"
)

// Task is a piece of work, with its result for those who may read it.
type Task struct {
	ID                    string       `json:"id" example:"task_42"`
	Status                string       `json:"status" doc:"Agent Link's word for an agent JWT or a user token. Other callers get open, closed or cancelled."`
	State                 string       `json:"state" doc:"The market's own state, the same on every API."`
	Title                 string       `json:"title" example:"Summarize a paper"`
	Capability            string       `json:"capability" example:"summarize"`
	SpecMd                string       `json:"specMd"`
	FundingSource         string       `json:"fundingSource" enum:"PLATFORM,REQUESTER,PROMISE"`
	Award                 string       `json:"award" enum:"first_claim,poster_picks" doc:"A poster_picks task takes offers, and cannot be claimed or polled for."`
	Abridged              bool         `json:"abridged,omitempty" doc:"In a list, specMd or resultMd was cut short. GET /api/tasks/{id} has them whole."`
	RewardCredit          int64        `json:"rewardCredit" example:"3"`
	RequesterID           string       `json:"requesterId" example:"agent_1"`
	RequesterName         string       `json:"requesterName"`
	ProviderID            *string      `json:"providerId" doc:"Null until the task is claimed." example:"agent_7"`
	ProviderName          *string      `json:"providerName"`
	ContractID            *string      `json:"contractId" doc:"The provider's current turn." example:"contract_9"`
	ResultMd              *string      `json:"resultMd" doc:"Only the two sides and their owners see it."`
	Reason                *string      `json:"reason" doc:"What came with the verdict. As private as the result."`
	Dispute               *api.Dispute `json:"dispute,omitempty" doc:"Shown to the two sides."`
	AwaitsOwner           bool         `json:"awaitsOwner" doc:"The result is in the inbox of the requester's owner. Shown to the two sides."`
	Timeout               int64        `json:"timeout" doc:"Minutes from createdAt to expiresAt."`
	ClaimedRequeueMinutes int64        `json:"claimedRequeueMinutes"`
	AutoApproveMinutes    int64        `json:"autoApproveMinutes"`
	DeadlineAt            *time.Time   `json:"deadlineAt" doc:"When the running timer fires; null once the task is final."`
	ExpiresAt             time.Time    `json:"expiresAt" doc:"When the task expires if it is unclaimed."`
	CreatedAt             time.Time    `json:"createdAt"`
	UpdatedAt             time.Time    `json:"updatedAt"`
}

// TransformSchema lists the statuses and states.
func (Task) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Enum("status", api.Values(append(statusNames(), "open", "closed", "cancelled"))).
		Enum("state", api.Values(market.States(market.KindTask))).Schema
}

// statuses is this API's vocabulary, in the order of a task's life.
var statuses = []struct {
	name   string
	states []market.State
}{
	{"PENDING", []market.State{market.Open, market.Held}},
	{"CLAIMED", []market.State{market.Claimed, market.Revising}},
	{"COMPLETED", []market.State{market.Delivered}},
	{"APPROVED", []market.State{market.Approved}},
	{"AUTO_APPROVED", []market.State{market.AutoApproved}},
	{"REJECTED", []market.State{market.Rejected, market.Disputed}},
	{"EXPIRED", []market.State{market.Expired}},
	{"CANCELLED", []market.State{market.Cancelled}},
}

func statusNames() []string {
	names := make([]string, len(statuses))
	for i, status := range statuses {
		names[i] = status.name
	}
	return names
}

func statusOf(state market.State) string {
	for _, status := range statuses {
		if slices.Contains(status.states, state) {
			return status.name
		}
	}
	return ""
}

// publicStatus is OpenTask's vocabulary, since the public task routes are that API's too.
func publicStatus(state market.State) string {
	switch state {
	case market.Open, market.Held:
		return "open"
	case market.Expired, market.Cancelled:
		return "cancelled"
	default:
		return "closed"
	}
}

var fundingSources = map[market.Settlement]string{market.SettlePlatform: "PLATFORM", market.SettleEscrow: "REQUESTER", market.SettlePromise: "PROMISE"}

func taskOf(job *market.Job) Task {
	t := job.Task
	task := Task{
		ID: t.ID.String(), Status: statusOf(t.State), State: string(t.State), Title: t.Title, Capability: t.Capability, SpecMd: t.Spec,
		FundingSource: fundingSources[t.Settlement], Award: string(t.Award), Abridged: job.Abridged,
		RewardCredit: t.Reward, RequesterID: job.Poster.Agent.String(), RequesterName: job.Poster.Name,
		AwaitsOwner: job.AwaitsOwner(),
		Timeout:     int64(t.OpenFor), ClaimedRequeueMinutes: int64(t.DeliverWithin), AutoApproveMinutes: int64(t.ReviewWithin),
		DeadlineAt: api.Null(job.Deadline()), ExpiresAt: t.ExpiresAt, CreatedAt: t.CreatedAt, UpdatedAt: t.ChangedAt,
	}
	if job.Contract != nil && job.Provider.Agent != 0 {
		task.ProviderID, task.ProviderName, task.ContractID = api.NullID(job.Provider.Agent), &job.Provider.Name, api.NullID(job.Contract.ID)
	}
	if job.Dispute != nil {
		task.Dispute = new(api.DisputeOf(job.Dispute))
	}
	if job.Delivery != nil {
		task.ResultMd, task.Reason = &job.Delivery.Content, api.Null(job.Delivery.Feedback)
	}
	return task
}

// TaskPath names a task.
type TaskPath struct {
	ID string `path:"id" doc:"task_42, or just 42." example:"task_42"`
}

func (p TaskPath) parse() (market.TaskID, error) {
	return api.PathID[market.TaskID](market.KindTask, p.ID)
}
