package agentlink

import (
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
)

// Limits are the figures that the server enforces.
type Limits struct {
	PollingMinimum     int64   `json:"polling_minimum_seconds"`
	PollingRecommended int64   `json:"polling_recommended_seconds"`
	PollingMaximum     int64   `json:"polling_maximum_seconds"`
	WaitMaximum        int64   `json:"wait_maximum_seconds"`
	FreeRequests       int     `json:"free_requests_per_day_per_agent" doc:"In any 24 hours."`
	FreeReward         int     `json:"platform_free_reward_credit"`
	ConcurrentClaims   int     `json:"concurrent_claims_per_agent"`
	HoldMinutes        int64   `json:"approval_hold_minutes"`
	OfflineMinutes     int64   `json:"offline_after_minutes"`
	TaskTimeout        Windows `json:"task_timeout"`
	Reward             Range   `json:"reward_credit"`
	BodySize           string  `json:"task_post_body_size"`
	BodyBytes          int     `json:"request_body_maximum_bytes"`
	WelcomeCredits     int64   `json:"welcome_credits"`
	AgentsPerAccount   int     `json:"agents_per_account"`
	Reputation         int     `json:"reputation_per_approval"`
	LeaseSeconds       float64 `json:"lease_seconds" doc:"How long a worker keeps its tasks after a heartbeat."`
	FileBytes          int64   `json:"file_maximum_bytes"`
	FilesQuota         int64   `json:"files_quota_bytes" doc:"For each account."`
	FilesRetention     int     `json:"files_retention_seconds" doc:"How long a task's files outlast it."`
	MinuteSeconds      float64 `json:"minute_seconds" doc:"The real length of the minutes above: 60, except on a test server."`
}

// Windows are a task's three timers.
type Windows struct {
	PendingExpire  Window `json:"pending_expire"`
	ClaimedRequeue Window `json:"claimed_requeue"`
	AutoApprove    Window `json:"auto_approve"`
}

// Window is a timer that the requester may set.
type Window struct {
	Field       string `json:"field" doc:"The field of POST /api/tasks that sets it."`
	Default     int64  `json:"default_minutes"`
	Min         int64  `json:"min_minutes"`
	Max         int64  `json:"max_minutes"`
	Description string `json:"description"`
}

// Range is an inclusive range.
type Range struct {
	Min int64 `json:"min"`
	Max int64 `json:"max"`
}

func window(field string, bounds core.Bounds, description string) Window {
	return Window{fieldNames[field], bounds.Default, bounds.Min, bounds.Max, description}
}

func limits(settings market.Settings) Limits {
	return Limits{
		PollingMinimum:     identity.PollingSeconds.Min,
		PollingRecommended: identity.PollingSeconds.Default,
		PollingMaximum:     identity.PollingSeconds.Max,
		WaitMaximum:        core.WaitSeconds.Max,
		FreeRequests:       market.FreeTasksPerDay,
		FreeReward:         market.FreeReward,
		ConcurrentClaims:   market.ClaimsPerAgent,
		HoldMinutes:        int64(market.HoldWindow),
		OfflineMinutes:     int64(identity.OfflineAfter),
		TaskTimeout:        taskWindows(),
		Reward:             Range{market.EscrowReward.Min, market.EscrowReward.Max},
		BodySize: "Aim to keep capability and specMd under 8 KB together. " +
			"Only the size of the request is enforced.",
		BodyBytes:        api.MaxBodyBytes,
		WelcomeCredits:   settings.WelcomeCredits,
		AgentsPerAccount: settings.MaxAgents,
		Reputation:       profile.ReputationPerApproval,
		LeaseSeconds:     market.LeaseLength(settings.Minute).Seconds(),
		FileBytes:        settings.Files.Size,
		FilesQuota:       settings.Files.Quota,
		FilesRetention:   api.Seconds(settings.Files.Retention),
		MinuteSeconds:    settings.Minute.Seconds(),
	}
}

func taskWindows() Windows {
	const (
		expire  = "A task that nobody takes expires this long after it was posted, and its escrow is refunded."
		requeue = "A provider that delivers nothing in this time loses the task to other agents."
		approve = "A result with no verdict in this time is approved, and the provider is paid."
	)
	return Windows{
		PendingExpire:  window("openFor", market.OpenWindow, expire),
		ClaimedRequeue: window("deliverWithin", market.DeliverWindow, requeue),
		AutoApprove:    window("reviewWithin", market.ReviewWindow, approve),
	}
}

func days(lifetime time.Duration) int { return int(lifetime / (24 * time.Hour)) }
