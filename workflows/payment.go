package workflows

import (
	"go.temporal.io/sdk/workflow"

	"guildhall/internal/domain/market"
	"guildhall/internal/domain/payment"
)

// Payment gives a buyer time to pay a request. Once a hash is submitted, ChainScan decides.
func Payment(ctx workflow.Context, input Input) (market.Report, error) {
	return follow(ctx, input, func(request market.Report) wait {
		if request.State == payment.Submitted {
			return wait{awaits: "the transaction to be confirmed"}
		}
		return wait{awaits: "the buyer's transaction", orElse: "request expires"}
	})
}
