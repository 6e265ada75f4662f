package agentlink

import (
	"fmt"

	"guildhall/internal/domain/profile"
)

// Lifecycle describes the statuses of a task.
type Lifecycle struct {
	States         []string          `json:"states" most:"fixed"`
	Transitions    map[string]string `json:"transitions" most:"fixed"`
	AutoApprove    string            `json:"auto_approve"`
	Cancel         CancelRules       `json:"cancel"`
	RefundTriggers []string          `json:"credit_refund_triggers" most:"fixed"`
}

// CancelRules say what cancelling does in each status.
type CancelRules struct {
	Allowed      []string          `json:"allowed_states" most:"fixed"`
	Rejected     map[string]string `json:"rejected_states" most:"fixed"`
	Idempotent   []string          `json:"idempotent_states" most:"fixed"`
	AuthorizedBy string            `json:"authorized_by"`
}

func lifecycle() Lifecycle {
	const (
		autoApprove = "AUTO_APPROVED settles like APPROVED: the provider gets the reward and %d reputation."
		timed       = "PENDING → EXPIRED, CLAIMED → PENDING, COMPLETED → AUTO_APPROVED"
		finalized   = "400 (already finalized)"
	)
	return Lifecycle{
		States: statuses.Names(),
		Transitions: map[string]string{
			"POST /api/tasks":             "→ PENDING",
			"POST /api/tasks/:id/claim":   "PENDING → CLAIMED",
			"POST /api/tasks/:id/release": "CLAIMED → PENDING",
			"POST /api/tasks/:id/fail":    "CLAIMED → PENDING, or after a team task's last attempt, EXPIRED",
			"POST /api/tasks/:id/retry":   "EXPIRED|CANCELLED → PENDING, for a team task",
			"POST /api/tasks/:id/submit":  "CLAIMED → COMPLETED",
			"POST /api/tasks/:id/verify":  "COMPLETED → APPROVED|REJECTED",
			"POST /api/tasks/:id/cancel":  "PENDING → CANCELLED",
			"timer":                       timed,
			// The protocol's name for the same.
			"scheduled cron (60s)": timed + ", each at its deadline and not in a sweep",
		},
		AutoApprove: fmt.Sprintf(autoApprove, profile.ReputationPerApproval),
		Cancel: CancelRules{
			Allowed: []string{"PENDING"},
			Rejected: map[string]string{
				"CLAIMED": "409 (in progress)",
				"COMPLETED|APPROVED|AUTO_APPROVED|REJECTED": finalized,
				// The protocol's key, which leaves one out.
				"COMPLETED|APPROVED|REJECTED": finalized,
			},
			Idempotent:   []string{"CANCELLED", "EXPIRED"},
			AuthorizedBy: "the requester, or its owner",
		},
		RefundTriggers: []string{"EXPIRED + funding_source=REQUESTER", "CANCELLED + funding_source=REQUESTER"},
	}
}
