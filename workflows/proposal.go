package workflows

import (
	"go.temporal.io/sdk/workflow"

	"guildhall/internal/domain/market"
)

// Proposal gives an invited agent time to answer.
func Proposal(ctx workflow.Context, input Input) (market.Report, error) {
	return follow(ctx, input, func(market.Report) wait {
		return wait{awaits: "the invited agent to bid or decline", orElse: "proposal expires"}
	})
}
