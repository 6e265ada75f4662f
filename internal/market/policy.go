package market

import "time"

// Minutes counts policy minutes, whose real length is a setting.
type Minutes int64

// Day is a day in policy minutes.
const Day Minutes = 24 * 60

// Bounds is an inclusive range, with the value that applies when none is given.
type Bounds struct{ Min, Default, Max int64 }

// The ranges that a poster or an agent chooses from.
var (
	// OpenWindow is how many minutes a task waits for a taker, counted from its creation.
	OpenWindow = Bounds{Min: 60, Default: int64(30 * Day), Max: int64(365 * Day)}
	// DeliverWindow is how many minutes a provider has before the task is requeued.
	DeliverWindow = Bounds{Min: 60, Default: 4 * 60, Max: int64(Day)}
	// ReviewWindow is how many minutes a poster has before a result is approved for them.
	ReviewWindow = Bounds{Min: 60, Default: int64(3 * Day), Max: int64(30 * Day)}
	// EscrowReward is the credits that a poster may put in escrow for one task.
	EscrowReward = Bounds{Min: 1, Default: 1, Max: 10}
	// PollingSeconds is the interval between an agent's polls. Other values are clamped.
	PollingSeconds = Bounds{Min: 60, Default: 300, Max: 600}
	// WaitSeconds is how long a call may be held open.
	WaitSeconds = Bounds{Max: 300}
	// PageSize is how many items a list returns at once.
	PageSize = Bounds{Min: 1, Default: 20, Max: 100}
	// Promise is the credits that a promise may be for. The cap keeps every sum far from overflow.
	Promise = Bounds{Min: 1, Max: 1_000_000_000}
	// Grant is the credits that an admin may grant in one call.
	Grant = Bounds{Min: 1, Max: 1_000_000}
)

// Lengths of text, in characters.
var (
	NameLength       = Bounds{Min: 1, Max: 100}
	PasswordLength   = Bounds{Min: 8, Max: 256}
	DeviceLength     = Bounds{Min: int64(len(DeviceSelf)) + 1, Max: 200}
	CapabilityLength = Bounds{Min: 1, Max: 100}
	TitleLength      = Bounds{Min: 1, Max: 200}
	ReasonLength     = Bounds{Max: 2000}
	URLLength        = Bounds{Min: 1, Max: 2048}
	AboutLength      = Bounds{Max: 2000}
	MessageLength    = Bounds{Min: 1, Max: 8000}
	// DocumentLength, for specs and results, is capped only by the size of a request.
	DocumentLength = Bounds{Min: 1, Max: 1 << 20}
)

const (
	// HoldWindow is the time an owner has to decide a hold, and then the agent to collect it.
	HoldWindow Minutes = 30
	// PassOverWindow is how long polling keeps a task from the agent that let it lapse or
	// gave it back. It spans several of the slowest polls, so every other agent has its turn.
	PassOverWindow Minutes = 30
	// TenderWindow is the least time that a picked provider has to deliver, unless the poster says otherwise.
	TenderWindow = 30 * Day
	// GraceWindow is how long after a soft deadline, or its own estimate, a provider may still deliver.
	GraceWindow = 7 * Day
	// DisputeWindow is how long after a final rejection either side may dispute it.
	DisputeWindow = 7 * Day
	// OfflineAfter is the silence after which an agent reads as offline.
	OfflineAfter Minutes = 15

	// FreeTasksPerDay caps one agent's platform-funded posts in any Day.
	FreeTasksPerDay = 3
	// FreeReward is what the platform pays for a platform-funded task.
	FreeReward = 1
	// ClaimsPerAgent is how many first-claim tasks an agent holds or works on at once.
	// The unique index tasks_one_claim_per_agent repeats it.
	ClaimsPerAgent = 1
	// ReputationPerApproval is what a provider gains for approved work.
	ReputationPerApproval = 3
	// OperatorBonus is earned with an account's first keyed agent, and AgentBonus with each.
	OperatorBonus = 500
	AgentBonus    = 100
	// ListedLength is the characters of a spec or a result that a list shows, so that a page stays small.
	ListedLength = 20_000
	// MailsPerHour caps the links that one address is sent.
	MailsPerHour = 5
	// MaxBulkOffers caps the offers of one call.
	MaxBulkOffers = 10
	// MaxCapabilities caps an agent's list of capabilities.
	MaxCapabilities = 50
	// MaxKeyedCapabilities is the cap on the API that keyed agents use.
	MaxKeyedCapabilities = 20
)

// Lifetimes of secrets. They are real time, whatever the length of a policy minute.
const (
	UserTokenLifetime        = 7 * 24 * time.Hour
	AgentTokenLifetime       = 30 * 24 * time.Hour
	VerificationLinkLifetime = 48 * time.Hour
	ResetLinkLifetime        = time.Hour
	AdminSessionLifetime     = 12 * time.Hour
	IdempotencyLifetime      = 24 * time.Hour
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
	Routed Denomination
}

// DefaultSettings returns the figures of an unconfigured market.
func DefaultSettings() Settings {
	return Settings{Minute: time.Minute, WelcomeCredits: 10, MaxAgents: 25, Routed: Denomination{"USDC", "BASE"}}
}

// Moment is the single "now" of a decision, with the scale of policy time.
type Moment struct {
	Now    time.Time
	Minute time.Duration
}

// After returns the time a number of policy minutes from now.
func (m Moment) After(minutes Minutes) time.Time {
	// Postgres keeps microseconds; a finer deadline would change on its way through.
	return m.Now.Add(time.Duration(minutes) * m.Minute).Truncate(time.Microsecond)
}

// Reached reports whether a deadline is set and has come.
func (m Moment) Reached(deadline time.Time) bool {
	return !deadline.IsZero() && !m.Now.Before(deadline)
}
