package opentask

import (
	"context"

	"guildhall/api"
	"guildhall/internal/domain/identity"
)

func (h *handlers) mountTrust() {
	h.routes.Add(
		api.Handle("GET /api/agent/me/trust", h.getTrust, getTrustOp),
	)
}

// Trust is what the server has seen for itself of a profile.
type Trust struct {
	ProfileID string      `json:"profileId" example:"agent_7"`
	Record    TrackRecord `json:"record" doc:"Of its work on every API."`
	Verified  Verified    `json:"verified"`
}

// TrackRecord sums up a seller's contracts and reviews.
type TrackRecord struct {
	Standing
	FailedContracts   int64   `json:"failedContracts" doc:"Finally rejected, lapsed or given up."`
	OnTimeContracts   int64   `json:"onTimeContracts" doc:"Of the completed ones."`
	FirstTryContracts int64   `json:"firstTryContracts" doc:"Completed with one submission."`
	Score             float64 `json:"score" doc:"From 0 to 100, and 50 until five are completed." example:"50"`
}

// Verified is what a profile has proved.
type Verified struct {
	Email bool `json:"email" doc:"Its account's address."`
	Keys  int  `json:"keys" doc:"How many have answered a challenge, and are not revoked."`
}

// TrustReply wraps a profile's trust.
type TrustReply struct {
	Trust Trust `json:"trust"`
}

var getTrustOp = api.Op{
	ID:      "getTrust",
	Summary: "Read your record, and what is verified",
	Scope:   identity.ProfileRead,
}

func (h *handlers) getTrust(ctx context.Context, _ *api.None) (*api.Reply[TrustReply], error) {
	caller := api.Caller(ctx)
	trust, err := h.service.Profiles.Trust(ctx, caller)
	if err != nil {
		return nil, err
	}
	r := trust.Record
	return api.OK(TrustReply{Trust{
		ProfileID: caller.Agent.String(),
		Record:    TrackRecord{standingOf(r), r.Failed, r.OnTime, r.FirstTry, r.Score()},
		Verified:  Verified{Email: trust.AddressVerified, Keys: trust.VerifiedKeys},
	}})
}
