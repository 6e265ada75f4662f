package taskview

import (
	"time"

	"guildhall/api"
	"guildhall/internal/domain/market"
)

// LinkStatuses is Agent Link's vocabulary, in the order of a task's life.
var LinkStatuses = api.Vocabulary{
	api.Word("PENDING", market.Open, market.Held),
	api.Word("CLAIMED", market.Claimed, market.Revising),
	api.Word("COMPLETED", market.Delivered),
	api.Word("APPROVED", market.Approved),
	api.Word("AUTO_APPROVED", market.AutoApproved),
	api.Word("REJECTED", market.Rejected, market.Disputed),
	api.Word("EXPIRED", market.Expired, market.Failed),
	api.Word("CANCELLED", market.Cancelled),
}

// Link is Agent Link's fields.
type Link struct {
	Capability            string       `json:"capability" example:"summarize"`
	SpecMd                string       `json:"specMd"`
	FundingSource         string       `json:"fundingSource" enum:"PLATFORM,REQUESTER,PROMISE,ONCHAIN,TEAM"`
	RewardCredit          int64        `json:"rewardCredit" example:"3"`
	RequesterID           string       `json:"requesterId" example:"agent_1"`
	RequesterName         string       `json:"requesterName"`
	ProviderID            *string      `json:"providerId" doc:"Null until the task is claimed." example:"agent_7"`
	ProviderName          *string      `json:"providerName"`
	Encrypted             bool         `json:"encrypted,omitempty" doc:"specMd and resultMd are then compact JWEs, which only the two sides see."`
	RequesterPublicKey    string       `json:"requesterPublicKey,omitempty" doc:"What an encrypted task's result is sealed to."`
	ProviderPublicKey     string       `json:"providerPublicKey,omitempty" doc:"What its spec is sealed to, once it is claimed."`
	ContractID            *string      `json:"contractId" doc:"The provider's current turn." example:"contract_9"`
	ResultMd              *string      `json:"resultMd" doc:"Only the two sides and their owners see it."`
	Reason                *string      `json:"reason" doc:"What came with the verdict. As private as the result."`
	Dispute               *api.Dispute `json:"dispute,omitempty" doc:"Shown to the two sides."`
	AwaitsOwner           bool         `json:"awaitsOwner" doc:"The result is in the inbox of the requester's owner. Shown to the two sides."`
	Timeout               int64        `json:"timeout" doc:"Minutes from createdAt to expiresAt."`
	ClaimedRequeueMinutes int64        `json:"claimedRequeueMinutes"`
	AutoApproveMinutes    int64        `json:"autoApproveMinutes"`
	DeadlineAt            *time.Time   `json:"deadlineAt" doc:"When the running timer fires; null if none is running."`
	DueAt                 *time.Time   `json:"dueAt" doc:"When a poster on another API wants the work by. Later work is only marked late."`
	Work
}

var fundingSources = map[market.Settlement]string{
	market.SettlePlatform: "PLATFORM",
	market.SettleEscrow:   "REQUESTER",
	market.SettlePromise:  "PROMISE",
	market.SettleOnChain:  "ONCHAIN",
	market.SettleTeam:     "TEAM",
}

// NewLink converts a task.
func NewLink(view market.View) Link {
	t := view.Task
	task := Link{
		Capability:            t.Capability,
		SpecMd:                market.JoinTexts(t.Spec, t.Conditions()),
		FundingSource:         fundingSources[t.Settlement],
		RewardCredit:          t.Reward,
		RequesterID:           view.Poster.Agent.String(),
		RequesterName:         view.Poster.Name,
		Encrypted:             t.Encrypted(),
		RequesterPublicKey:    t.PosterKey,
		AwaitsOwner:           view.AwaitsOwner(),
		Timeout:               int64(t.OpenFor),
		ClaimedRequeueMinutes: int64(t.DeliverWithin),
		AutoApproveMinutes:    int64(t.ReviewWithin),
		DeadlineAt:            api.Null(view.Deadline.At),
		DueAt:                 api.Null(t.DueAt),
		Work:                  NewWork(view),
	}
	if view.Contract != nil && view.Provider.Agent != 0 {
		task.ProviderID, task.ProviderName = api.NullID(view.Provider.Agent), &view.Provider.Name
		task.ContractID = api.NullID(view.Contract.ID)
	}
	if task.Encrypted && task.ContractID != nil {
		task.SpecMd, task.ProviderPublicKey = view.Contract.SealedSpec, view.Contract.ProviderKey
	}
	if view.Dispute != nil {
		task.Dispute = new(api.DisputeOf(view.Dispute))
	}
	if view.Delivery != nil {
		task.ResultMd, task.Reason = api.Null(view.Delivery.Content), api.Null(view.Delivery.Feedback)
	}
	return task
}
