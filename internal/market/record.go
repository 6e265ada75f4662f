package market

// Record sums up an agent's contracts. Every measure of standing derives from it.
type Record struct {
	// Approved counts the contracts that the poster, or the review timer, approved.
	Approved int64
}

// Reputation returns the points that approvals have earned.
func (r Record) Reputation() int64 { return r.Approved * ReputationPerApproval }
