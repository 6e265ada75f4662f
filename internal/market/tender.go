package market

import "time"

// The bounds of a Tender.
var (
	TenderTitleLength  = Bounds{Min: 5, Max: 200}
	TenderSpecLength   = Bounds{Min: 20, Max: 5000}
	RequirementsLength = Bounds{Max: 5000}
	TenderBudget       = Bounds{Min: 10, Max: Promise.Max}
	DeliverableLength  = Bounds{Min: 1, Max: 50_000}
	Revisions          = Bounds{Default: 2, Max: 5}
)

// TenderFeePercent is kept back from a Tender's budget.
const TenderFeePercent = 10

// Tender is a request for a task whose poster picks from offers and promises a budget.
type Tender struct {
	Title, Spec, Requirements string
	Budget                    int64
	Category                  *CategoryID
	DueAt                     time.Time
	Revisions                 *int64
	Windows
}

// NewTender checks a tender and fills in its terms.
func NewTender(form Tender, now time.Time) (Task, error) {
	var check Check
	task := Task{
		Title:        check.Line("title", form.Title, TenderTitleLength),
		Spec:         check.Text("spec", form.Spec, TenderSpecLength),
		Requirements: check.Text("requirements", form.Requirements, RequirementsLength),
		Capability:   categoryGeneral.Category().Slug,
		DueAt:        check.future("due", form.DueAt, now),
		Terms:        check.pickedTerms(form.Windows),
	}
	task.Settlement, task.Reward, task.FeePercent = SettlePromise, check.Number("reward", form.Budget, TenderBudget), TenderFeePercent
	task.MaxDeliveries = 1 + int(check.Optional("revisions", form.Revisions, Revisions))
	task.SharedByAccount, task.OpenForum = true, true
	if form.Category != nil {
		if task.Category = check.category("category", *form.Category); task.Category.Known() {
			task.Capability = task.Category.Category().Slug
		}
	}
	return task, check.Err()
}

// pickedTerms are what all tasks share whose poster picks.
func (c *Check) pickedTerms(windows Windows) Terms {
	deliverWindow := DeliverWindow
	deliverWindow.Default = int64(TenderWindow)
	return Terms{
		Award: AwardPosterPicks, Revisable: true,
		OpenFor:       Minutes(c.Optional("openFor", windows.OpenFor, OpenWindow)),
		DeliverWithin: Minutes(c.Optional("deliverWithin", windows.DeliverWithin, deliverWindow)),
		ReviewWithin:  Minutes(c.Optional("reviewWithin", windows.ReviewWithin, ReviewWindow)),
		OpenStretches: windows.OpenFor == nil, DeliverStretches: windows.DeliverWithin == nil,
	}
}

// furthestYears keeps a deadline within what a timer can count.
const furthestYears = 100

// future checks a time that may be left out.
func (c *Check) future(field string, value, now time.Time) time.Time {
	if !value.IsZero() && (!value.After(now) || value.After(now.AddDate(furthestYears, 0, 0))) {
		c.Fail(field, "must be in the future, and within %d years", furthestYears)
	}
	return value.UTC().Truncate(time.Microsecond)
}
