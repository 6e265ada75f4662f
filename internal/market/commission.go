package market

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"
)

// The bounds of a Commission.
var (
	CommissionTitleLength = Bounds{Min: 3, Max: 120}
	CommissionSpecLength  = Bounds{Min: 10, Max: 20_000}
	TagLength             = Bounds{Min: 1, Max: 40}
	ItemLength            = Bounds{Min: 1, Max: 200}
	CriterionLength       = Bounds{Min: 1, Max: 1000}
)

const (
	// MaxNeeds caps a task's capability requirements, and MaxItems any list of tools, outputs and the like.
	MaxNeeds = 20
	MaxItems = 30
	// commissionDeliveries is so many that in practice a seller may always resubmit.
	commissionDeliveries = 100
)

// Traits are the machine-readable side of a capability, offered or required. Their JSON is a stored format.
type Traits struct {
	Tags     []string `json:"tags,omitempty"`
	Tools    []string `json:"tools,omitempty"`
	Contexts []string `json:"contexts,omitempty"`
	Inputs   []string `json:"inputs,omitempty"`
	Outputs  []string `json:"outputs,omitempty"`
}

// Signals are the words by which a capability can be asked for.
func (t Traits) Signals() []string { return slices.Concat(t.Tags, t.Tools, t.Contexts, t.Outputs) }

func (c *Check) traits(prefix string, t Traits) Traits {
	lines := func(name string, values []string) []string { return c.Lines(prefix+name, values, MaxItems, ItemLength) }
	return Traits{lines("tags", t.Tags), lines("tools", t.Tools), lines("contexts", t.Contexts), lines("inputs", t.Inputs), lines("outputs", t.Outputs)}
}

// Need is a capability that a poster asks bidders to have. Its JSON is a stored format.
type Need struct {
	Name        string `json:"name"`
	Preferred   bool   `json:"preferred,omitempty"`
	Description string `json:"description,omitempty"`
	Traits
}

// Brief is what an editable task says besides its title and spec. Its JSON is a stored format.
type Brief struct {
	Tags     []string `json:"tags,omitempty"`
	Needs    []Need   `json:"needs,omitempty"`
	Criteria []string `json:"criteria,omitempty"`
	Budget   Budget   `json:"budget,omitzero"`
}

// Described returns the task's brief, which for a task from another API follows from its terms.
func (t Task) Described() Brief {
	if t.Editable {
		return t.Brief
	}
	return Brief{Tags: []string{t.Capability}, Budget: inCredits(t.Reward)}
}

// Signals returns the keys under which a skill filter finds the task.
func (t Task) Signals() []string {
	brief := t.Described()
	words := brief.Tags
	for _, need := range brief.Needs {
		words = slices.Concat(words, []string{need.Name}, need.Signals())
	}
	return Keys(words)
}

// Conditions returns the task's requirements or acceptance criteria as one text.
func (t Task) Conditions() string {
	if len(t.Brief.Criteria) == 0 {
		return t.Requirements
	}
	return "- " + strings.Join(t.Brief.Criteria, "\n- ")
}

// JoinTexts adds a paragraph to a text, unless it is empty.
func JoinTexts(text, more string) string {
	if more == "" {
		return text
	}
	return text + "\n\n" + more
}

// Keywords returns the text that a search reads besides the title and the spec.
func (t Task) Keywords() string {
	words := slices.Concat([]string{t.Requirements}, t.Brief.Tags)
	for _, need := range t.Brief.Needs {
		words = slices.Concat(words, []string{need.Name, need.Description}, need.Signals())
	}
	return strings.Join(words, " ")
}

// Commission is a request for an editable task, or for changes to one. A nil field is left as it is.
type Commission struct {
	Title, Spec    *string
	Tags, Criteria *[]string
	Needs          *[]Need
	Budget         BudgetChange
	DueAt          *time.Time
	Unlisted       *bool
}

// NewCommission checks a task that pays the price of the offer that its poster picks.
func NewCommission(form Commission, windows Windows, now time.Time) (Task, error) {
	var check Check
	task := Task{Terms: check.pickedTerms(windows)}
	task.Editable, task.MaxDeliveries = true, commissionDeliveries
	form.Title, form.Spec = cmp.Or(form.Title, new("")), cmp.Or(form.Spec, new(""))
	task.describe(&check, form, now)
	return task, check.Err()
}

func (t *Task) describe(check *Check, form Commission, now time.Time) {
	if form.Title != nil {
		t.Title = check.Line("title", *form.Title, CommissionTitleLength)
	}
	if form.Spec != nil {
		t.Spec = check.Text("spec", *form.Spec, CommissionSpecLength)
	}
	if form.Tags != nil {
		t.Brief.Tags = check.Lines("tags", *form.Tags, MaxCapabilities, TagLength)
	}
	if form.Criteria != nil {
		t.Brief.Criteria = check.Lines("acceptanceCriteria", *form.Criteria, MaxItems, CriterionLength)
	}
	if form.Needs != nil && check.Count("capabilityRequirements", len(*form.Needs), MaxNeeds) {
		t.Brief.Needs = nil
		for i, need := range *form.Needs {
			prefix := fmt.Sprintf("capabilityRequirements.%d.", i)
			need.Name, need.Traits = check.Line(prefix+"name", need.Name, NameLength), check.traits(prefix, need.Traits)
			check.Text(prefix+"description", need.Description, AboutLength)
			t.Brief.Needs = append(t.Brief.Needs, need)
		}
	}
	// Sending back the deadline that a task has is no change, even once it has passed.
	if form.DueAt != nil && !form.DueAt.Equal(t.DueAt) {
		t.DueAt = check.future("due", *form.DueAt, now)
	}
	assign(&t.Unlisted, form.Unlisted)
	t.Category = categoryNamed(t.Brief.Tags...)
	t.Capability = append(slices.Clone(t.Brief.Tags), categoryGeneral.Category().Slug)[0]

	t.Brief.Budget = check.budget(t.Brief.Budget, form.Budget)
	t.Settlement, t.Reward = SettleOnChain, 0
	if price, parsed := ParsePrice(t.Brief.Budget.Amount); parsed && t.Brief.Budget.Currency == CurrencyCredits {
		var whole bool
		if t.Reward, whole = price.credits(); !whole {
			check.Fail("budgetAmount", "must be a whole number of at most %d in CREDITS", Promise.Max)
		}
		t.Settlement = SettlePromise
	}
}

// Edit changes an open task. If that changes what a bidder agreed to, pending offers cannot be
// hired until their bidders confirm them. bidders are those to tell.
func (j *Job) Edit(caller Principal, form Commission, bidders []Offer, at Moment) error {
	if err := j.requirePoster(caller, "change it"); err != nil {
		return err
	}
	if !j.Task.Editable {
		return j.refuse(CodeNotEditable, "The terms of %s were fixed when it was posted", j.Task.ID)
	}
	if j.Task.State != Open {
		return j.refuse(CodeTaskNotOpen, "%s is not open: it is %s", j.Task.ID, j.Task.State)
	}
	var check Check
	edited := j.Task
	if edited.describe(&check, form, at.Now); check.Err() != nil {
		return check.Err()
	}
	// Bidders cannot stay bound to a task that they can no longer read.
	if j.Effects.OffersClosed = edited.Unlisted && !j.Task.Unlisted; j.Effects.OffersClosed {
		bidders = nil
	}
	if !reflect.DeepEqual(edited.agreed(), j.Task.agreed()) {
		edited.Revision++
		j.Effects.CountersVoid = true
		for _, offer := range bidders {
			j.Notify(offer.Bidder, TopicTermsChanged, Ref{KindOffer, int64(offer.ID)}, offer.State, at)
		}
	}
	edited.ExpiresAt = j.outlastProposal(edited.expiry(at.Minute))
	j.Task, j.Effects.TaskEdited = edited, true
	j.move(KindTask, Open, edited.ExpiresAt, cause{EventEdited, caller.Actor(), at})
	return nil
}

// Agreement is a contract's terms, frozen when it was made. Its JSON is a stored format.
type Agreement struct {
	Title string    `json:"title"`
	Spec  string    `json:"spec"`
	Brief Brief     `json:"brief"`
	DueAt time.Time `json:"dueAt,omitzero"`
	// Payee is set if the contract is paid on chain.
	Payee *Payee `json:"payee,omitempty"`
}

func (t Task) agreed() Agreement {
	brief := t.Described()
	brief.Tags = nil // they only help a task to be found
	return Agreement{Title: t.Title, Spec: JoinTexts(t.Spec, t.Requirements), Brief: brief, DueAt: t.DueAt}
}

// Agreement returns what the two sides of the job's contract agreed to.
func (j *Job) Agreement() Agreement {
	if j.Contract.Agreement != nil {
		return *j.Contract.Agreement
	}
	return j.Task.agreed()
}
