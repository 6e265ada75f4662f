package agentlink

import (
	"context"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountSealing() {
	h.routes.Add(
		api.Handle("POST /api/tasks/{id}/spec", h.sealSpec, sealSpecOp),
	)
}

// SealedSpec is a spec that only one provider can read.
type SealedSpec struct {
	SpecMd     string `json:"specMd" doc:"A compact JWE (RSA-OAEP-256, A256GCM), sealed to the task's providerPublicKey."`
	ContractID api.ID `json:"contractId" doc:"The claim whose key that was."`
}

type sealSpecInput struct {
	TaskPath
	Body SealedSpec
}

var sealSpecOp = api.Op{
	ID:          "sealSpec",
	Summary:     "Give an encrypted task's provider its spec",
	Description: "Once for each claim. The provider's time to deliver then starts again.",
	Auth:        api.Auth(api.Agent),
	Refusals:    api.Codes(core.CodeTaskNotFound, core.CodeForbidden, core.CodeNoSpecWanted),
}

func (h *handlers) sealSpec(ctx context.Context, in *sealSpecInput) (*api.Reply[TaskActionReply], error) {
	contract, err := api.ParseBodyID[core.ContractID](core.KindContract, "contractId", &in.Body.ContractID)
	if err != nil {
		return nil, err
	}
	id, err := in.task()
	if err != nil {
		return nil, err
	}
	view, err := h.service.Tasks.Seal(ctx, api.Caller(ctx), id, contract, in.Body.SpecMd)
	if err != nil {
		return nil, err
	}
	return api.OK(h.taskReply(view))
}

func (h *handlers) guideSealing(view market.View) Guidance {
	const step = "Seal the spec to providerPublicKey as a compact JWE (RSA-OAEP-256, A256GCM), and upload it."
	body := `{"specMd":"<the sealed spec>","contractId":"` + view.Contract.ID.String() + `"}`
	return next(step, h.call(asAgent, "POST /api/tasks/"+view.Task.ID.String()+"/spec", body))
}
