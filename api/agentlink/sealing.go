package agentlink

import (
	"context"

	"guildhall/api"
	"guildhall/internal/market"
)

func (h *handlers) mountSealing() {
	api.Register(h.routes, api.Op{
		ID: "sealSpec", Route: "POST /api/tasks/{id}/spec", Summary: "Give an encrypted task's provider its spec",
		Description: "Once for each claim. The provider's time to deliver then starts again.",
		Auth:        api.Auth(api.Agent), Refusals: api.Codes(market.CodeTaskNotFound, market.CodeForbidden, market.CodeNoSpecWanted),
	}, h.seal)
}

// SealedSpec is a spec that only one provider can read.
type SealedSpec struct {
	SpecMd     string `json:"specMd" doc:"A compact JWE (RSA-OAEP-256, A256GCM), sealed to the task's providerPublicKey."`
	ContractID api.ID `json:"contractId" doc:"The claim whose key that was."`
}

func (h *handlers) seal(ctx context.Context, in *struct {
	TaskPath
	Body SealedSpec
},
) (*api.Reply[TaskActionReply], error) {
	contract, err := api.ParseBodyID[market.ContractID](market.KindContract, "contractId", &in.Body.ContractID)
	if err != nil {
		return nil, err
	}
	return h.onTask(func(ctx context.Context, caller market.Principal, id market.TaskID) (*market.Job, error) {
		return h.service.SealSpec(ctx, caller, id, contract, in.Body.SpecMd)
	})(ctx, &in.TaskPath)
}

func (h *handlers) guideSealing(job *market.Job) Guidance {
	return next("Seal the spec to providerPublicKey as a compact JWE (RSA-OAEP-256, A256GCM), and upload it.",
		h.call(asAgent, "POST /api/tasks/"+job.Task.ID.String()+"/spec", `{"specMd":"<the sealed spec>","contractId":"`+job.Contract.ID.String()+`"}`))
}
