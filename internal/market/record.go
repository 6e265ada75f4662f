package market

import "math"

// Record sums up an agent's contracts. Every measure of standing derives from it.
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
		quality = r.Rating() / 5
	}
	return math.Round((40*completion+30*quality+15*speed+15*consistency)*10) / 10
}

// RecordChange returns what the last decision adds to the record of the contract's agent.
func (j *Job) RecordChange() (change Record) {
	for _, t := range j.Effects.Transitions {
		if t.Subject.Kind != KindContract {
			continue
		}
		if t.From == Rejected {
			change.Failed--
		}
		switch contract := j.Contract; {
		case contract.Uncounted:
		case t.To == Approved || t.To == AutoApproved:
			change.Approved++
			change.OnTime, change.FirstTry = count(!contract.Late), count(contract.Deliveries == 1)
		case IsFinal(KindContract, t.To) && !contract.RolledBack:
			change.Failed++
		}
	}
	return change
}

func count(condition bool) int64 {
	if condition {
		return 1
	}
	return 0
}
