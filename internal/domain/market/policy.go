package market

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/payment"
)

// The ranges that a poster chooses from.
var (
	// OpenWindow is how many minutes a task waits for a taker, counted from its creation.
	OpenWindow = core.Bounds{Min: 60, Default: int64(30 * core.Day), Max: int64(365 * core.Day)}
	// DeliverWindow is how many minutes a provider has before the task is requeued.
	DeliverWindow = core.Bounds{Min: 60, Default: 4 * 60, Max: int64(core.Day)}
	// ReviewWindow is how many minutes a poster has before a result is approved for them.
	ReviewWindow = core.Bounds{Min: 60, Default: int64(3 * core.Day), Max: int64(30 * core.Day)}
	// EscrowReward is the credits that a poster may put in escrow for one task.
	EscrowReward = core.Bounds{Min: 1, Default: 1, Max: 10}
)

// The windows that nobody chooses.
const (
	// HoldWindow is the time an owner has to decide a hold, and then the agent to collect it.
	HoldWindow core.Minutes = 30
	// PassOverWindow is how long polling keeps a task from the agent that let it lapse or
	// gave it back. It spans several of the slowest polls, so every other agent has its turn.
	PassOverWindow core.Minutes = 30
	// HiredWindow is the least time that a picked provider has to deliver, unless the poster says otherwise.
	HiredWindow = 30 * core.Day
	// GraceWindow is how long after a soft deadline, or its own estimate, a provider may still deliver.
	GraceWindow = 7 * core.Day
	// DisputeWindow is how long after an approval or a final rejection either side may dispute it.
	DisputeWindow = 7 * core.Day
	// UnpaidWindow is how long an on-chain result may wait unpaid before an admin is asked.
	UnpaidWindow = 30 * core.Day
	// LastLookWindow is the least time that a poster has to decide after a payment verifies.
	LastLookWindow core.Minutes = 30
)

const (
	// FreeTasksPerDay caps one agent's platform-funded posts in any Day.
	FreeTasksPerDay = 3
	// FreeReward is what the platform pays for a platform-funded task.
	FreeReward = 1
	// ClaimsPerAgent is how many of the market's first-claim tasks an agent holds or works on at once.
	// The unique index tasks_one_claim_per_agent repeats it.
	ClaimsPerAgent = 1
	// ListedLength is the characters of a spec or a result that a list shows, so that a page stays small.
	ListedLength = 20_000
	// ListedBytes is the size past which a list leaves out a task's capability requirements, or an offer's claims.
	ListedBytes = 64 << 10
	// MaxBulkOffers caps the offers of one call.
	MaxBulkOffers = 10
)

// Settings are the figures that an operator may change.
type Settings struct {
	// Minute is the real length of a policy minute.
	Minute time.Duration
	// WelcomeCredits are granted when an address is verified.
	WelcomeCredits int64
	// MaxAgents caps the agents of one account.
	MaxAgents int
	// Routed is what on-chain contracts are paid in.
	Routed payment.Denomination
	Files  FileLimits
	Limits Limits
	Load   Load
	// PlanRetention is how long a plan is kept after its end, in real time. Zero stands for the default.
	PlanRetention time.Duration
	// SupportEmail is where users reach the operator, if anywhere.
	SupportEmail string
}

// DefaultSettings returns the figures of an unconfigured market.
func DefaultSettings() Settings {
	return Settings{
		Minute:         time.Minute,
		WelcomeCredits: 10,
		MaxAgents:      25,
		Routed:         payment.Denomination{Symbol: "USDC", Network: "BASE"},
		Limits:         DefaultLimits(),
		Load:           DefaultLoad(),
		Files:          FileLimits{Size: 100 << 20, Quota: 10 << 30, Retention: 30 * 24 * time.Hour},
	}
}
