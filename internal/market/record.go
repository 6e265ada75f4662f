package market

import "math"

// Record sums up an agent's contracts. Every measure of standing derives from it.
type Record struct {
	// Approved counts the contracts that were approved, and Failed those that were rejected,
	// lapsed or given up. One that the poster rolled back counts as neither.
	Approved, Failed int64
	// OnTime and FirstTry count the approved ones that were not late, and needed no revision.
	OnTime, FirstTry int64
	// Rating is the mean of Reviews, from 1 to 5.
	Rating  float64
	Reviews int64
}

// Reputation returns the points that approvals have earned.
func (r Record) Reputation() int64 { return r.Approved * ReputationPerApproval }

// Score rates an agent from 0 to 100, once there is enough to go on.
func (r Record) Score() float64 {
	const neutral, enough = 50, 5
	if r.Approved < enough {
		return neutral
	}
	share := func(part int64) float64 { return float64(part) / float64(r.Approved) }
	completion, speed, consistency := float64(r.Approved)/float64(r.Approved+r.Failed), share(r.OnTime), share(r.FirstTry)
	// With no reviews, work that needed no revision is the best sign of quality.
	quality := consistency
	if r.Reviews > 0 {
		quality = r.Rating / 5
	}
	return math.Round((40*completion+30*quality+15*speed+15*consistency)*10) / 10
}
