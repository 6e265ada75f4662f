package market

import (
	"time"

	"guildhall/internal/domain/core"
)

// The bounds of an OpenPriceDraft.
var (
	OpenPriceTitleLength = core.Bounds{Min: 3, Max: 120}
	OpenPriceSpecLength  = core.Bounds{Min: 10, Max: 20_000}
)

// openPriceDeliveries is so many that in practice a provider may always deliver again.
const openPriceDeliveries = 100

// OpenPriceDraft asks for a task whose poster picks from offers, and which pays the price of the one picked.
// Its fields are those that an edit can change later.
type OpenPriceDraft struct {
	TaskChange
	Windows
}

// Task checks the draft and fills in its terms.
func (d OpenPriceDraft) Task(now time.Time) (Task, error) {
	var check core.Check
	task := Task{Terms: d.pickedTerms(&check)}
	task.PaysOffer, task.Editable, task.Replaceable = true, true, true
	task.MaxDeliveries = openPriceDeliveries
	// A change may leave these out, and a draft may not.
	if d.Title == nil {
		d.Title = new("")
	}
	if d.Spec == nil {
		d.Spec = new("")
	}
	task.change(&check, d.TaskChange, now)
	return task, check.Err()
}
