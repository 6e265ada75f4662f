package agentlink

import (
	"context"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountSealing() {
	api.Register(h.routes, api.Op{
		ID: "sealSpec", Route: "POST /api/tasks/{id}/spec", Summary: "Give an encrypted task's provider its spec",
		Description: "Once for each claim. The provider's time to deliver then starts again.",
		Auth:        api.Auth(api.Agent), Refusals: api.Codes(core.CodeTaskNotFound, core.CodeForbidden, core.CodeNoSpecWanted),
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
	contract, err := api.ParseBodyID[core.ContractID](core.KindContract, "contractId", &in.Body.ContractID)
	if err != nil {
		return nil, err
	}
	return h.onTask(func(ctx context.Context, caller identity.Principal, id core.TaskID) (market.View, error) {
		return h.service.Tasks.Seal(ctx, caller, id, contract, in.Body.SpecMd)
	})(ctx, &in.TaskPath)
}

func (h *handlers) guideSealing(view market.View) Guidance {
	return next("Seal the spec to providerPublicKey as a compact JWE (RSA-OAEP-256, A256GCM), and upload it.",
		h.call(asAgent, "POST /api/tasks/"+view.Task.ID.String()+"/spec", `{"specMd":"<the sealed spec>","contractId":"`+view.Contract.ID.String()+`"}`))
}
