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
			contract.addApproval(&change, 1)
		} else if !contract.RolledBack {
			change.Failed++
		}
		// An approval counts while it is disputed, until the ruling takes its place.
		if j.disputedOnceApproved() {
			contract.addApproval(&change, -1)
		}
	}
	return change
}

func (c *Contract) addApproval(record *profile.Record, times int64) {
	record.Approved += times
	record.OnTime += times * count(!c.Late)
	record.FirstTry += times * count(c.Deliveries == 1)
}

func count(condition bool) int64 {
	if condition {
		return 1
	}
	return 0
}
