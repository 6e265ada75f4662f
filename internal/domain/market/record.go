package market

import (
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

// RecordChange returns what the last decision adds to the record of the contract's agent.
func (j *Job) RecordChange() (change profile.Record) {
	contract := j.Contract
	for _, t := range j.Effects.Transitions {
		if t.Subject.Kind != core.KindContract {
			continue
		}
		// A dispute takes back the rejection that it reopens.
		if t.From == Rejected {
			change.Failed--
		}
		if contract.Uncounted || !IsFinal(core.KindContract, t.To) {
			continue
		}
		if t.To == Approved || t.To == AutoApproved {
			change.Approved++
			change.OnTime, change.FirstTry = count(!contract.Late), count(contract.Deliveries == 1)
		} else if !contract.RolledBack {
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
