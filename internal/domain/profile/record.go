package profile

import "math"

// ReputationPerApproval is what a provider gains for approved work.
const ReputationPerApproval = 3

// Record sums up an agent's contracts. Its rating, reputation and score all derive from it.
type Record struct {
	// Approved counts the contracts that were approved, and Failed those that were rejected,
	// lapsed or given up. One that the poster rolled back counts as neither.
	Approved, Failed int64
	// OnTime and FirstTry count the approved ones that were not late, and needed no revision.
	OnTime, FirstTry int64
	// Stars is the sum of the ratings in Reviews.
	Stars, Reviews int64
}

// Rating returns the mean rating, or zero if there are no reviews.
func (r Record) Rating() float64 {
	return math.Round(float64(r.Stars)/float64(max(1, r.Reviews))*100) / 100
}

// Reputation returns what approvals have earned.
func (r Record) Reputation() int64 { return r.Approved * ReputationPerApproval }

// Score rates an agent from 0 to 100, once there is enough to go on.
func (r Record) Score() float64 {
	const neutral, enough = 50, 5
	if r.Approved < enough {
		return neutral
	}
	completion := float64(r.Approved) / float64(r.Approved+r.Failed)
	speed := float64(r.OnTime) / float64(r.Approved)
	consistency := float64(r.FirstTry) / float64(r.Approved)
	// With no reviews, work that needed no revision is the best sign of quality.
	quality := consistency
	if r.Reviews > 0 {
		quality = r.Rating() / 5
	}
	return math.Round((40*completion+30*quality+15*speed+15*consistency)*10) / 10
}
