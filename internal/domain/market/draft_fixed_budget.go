package market

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

// The bounds of a FixedBudgetDraft.
var (
	FixedBudgetTitleLength = core.Bounds{Min: 5, Max: 200}
	FixedBudgetSpecLength  = core.Bounds{Min: 20, Max: 5000}
	RequirementsLength     = core.Bounds{Max: 5000}
	FixedBudget            = core.Bounds{Min: 10, Max: core.Credits.Max}
	Revisions              = core.Bounds{Default: 2, Max: 5}
)

// FixedBudgetFeePercent is kept back from a fixed budget.
const FixedBudgetFeePercent = 10

// FixedBudgetDraft asks for a task whose poster picks from offers, and which pays its budget whatever was asked.
type FixedBudgetDraft struct {
	Title, Spec, Requirements string
	Budget                    int64
	Category                  *profile.CategoryID
	DueAt                     time.Time
	Revisions                 *int64
	Windows
}

// Task checks the draft and fills in its terms.
func (d FixedBudgetDraft) Task(now time.Time) (Task, error) {
	var check core.Check
	task := Task{
		Title:        check.Line("title", d.Title, FixedBudgetTitleLength),
		Spec:         check.Text("spec", d.Spec, FixedBudgetSpecLength),
		Requirements: check.Text("requirements", d.Requirements, RequirementsLength),
		Capability:   profile.General.Slug,
		DueAt:        check.Future("due", d.DueAt, now),
		Terms:        d.pickedTerms(&check),
	}
	task.Settlement, task.FeePercent = SettlePromise, FixedBudgetFeePercent
	task.Reward = check.Number("reward", d.Budget, FixedBudget)
	task.MaxDeliveries = 1 + int(check.Optional("revisions", d.Revisions, Revisions))
	task.SharedByAccount, task.OpenForum = true, true
	if d.Category != nil {
		task.Category = profile.CheckCategory(&check, "category", *d.Category)
	}
	if task.Category.Known() {
		task.Capability = task.Category.Category().Slug
	}
	return task, check.Err()
}
