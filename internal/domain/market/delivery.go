package market

import (
	"strings"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

var (
	// ShortResultLength is for an API that takes less than core.DocumentLength.
	ShortResultLength = core.Bounds{Min: 1, Max: 50_000}
	// NotesLength bounds the notes beside a link, in a result or a dispute.
	NotesLength = core.Bounds{Max: 20_000}
)

// Delivery is a result that a provider handed in. It is private to the two sides.
type Delivery struct {
	ID       core.DeliveryID
	Contract core.ContractID
	// Number counts a contract's deliveries from 1.
	Number  int
	Content string
	// URL is set for a result that is a link. Content then has it too, with the notes.
	URL   string
	Files []File
	Agent core.AgentID
	// State is Delivered until there is a verdict: Approved, Rejected or Revising.
	// One that its provider replaced is Withdrawn.
	State core.State
	Late  bool
	// Feedback is the reason that came with the verdict.
	Feedback    string
	EscalatedAt time.Time
	CreatedAt   time.Time
}

const notesGap = "\n\n"

// Notes returns the result without its link.
func (d Delivery) Notes() string {
	if d.URL == "" {
		return d.Content
	}
	return strings.TrimPrefix(strings.TrimPrefix(d.Content, d.URL), notesGap)
}

// Result is what a provider hands in. One that is faulty is refused when it is delivered.
type Result struct {
	content, url string
	files        []File
	fault        error
	// blank says that the fault is only the lack of any text.
	blank bool
}

// WithFiles returns the result with the files that it carries.
func (r Result) WithFiles(files []File) Result {
	r.files = files
	return r
}

// TextResult is the work itself.
func TextResult(text string, length core.Bounds) Result {
	return Result{content: text, fault: core.CheckText("result", text, length), blank: strings.TrimSpace(text) == ""}
}

// LinkResult says where the work is.
func LinkResult(url, notes string) Result {
	var check core.Check
	url = check.Location("deliverableUrl", url)
	notes = check.Text("notes", notes, NotesLength)
	return Result{content: strings.TrimSuffix(url+notesGap+notes, notesGap), url: url, fault: check.Err()}
}

// Deliver hands in the result and starts the poster's review window, if the terms have one.
func (j *Job) Deliver(provider Provider, result Result, at core.Moment) error {
	content, err := j.checkResult(provider, result)
	if err != nil {
		return err
	}
	if j.Contract.State == Delivered {
		j.markDelivery(Withdrawn)
	}
	j.Contract.Deliveries++
	j.Contract.Late = at.Reached(j.Task.DueAt)
	j.Delivery = &Delivery{
		Contract:  j.Contract.ID,
		Agent:     provider.Agent,
		Number:    j.Contract.Deliveries,
		Content:   content,
		Files:     result.files,
		URL:       result.url,
		Late:      j.Contract.Late,
		CreatedAt: at.Now,
	}
	j.markDelivery(Delivered)
	j.moveContract(Delivered, j.decideBy(at), cause{EventDelivered, identity.AgentActor(provider.Agent), at})
	if j.Task.ApprovedOnDelivery {
		j.conclude(Approved, cause{EventApprovedOnDelivery, identity.AgentActor(j.Poster.Agent), at})
	} else {
		j.notify(j.Poster, messaging.TopicResultWaiting, core.KindContract, at)
	}
	return nil
}

// checkResult returns the text to keep.
func (j *Job) checkResult(provider Provider, result Result) (string, error) {
	// A team's program may have nothing to say, and anyone's files may say it all.
	mayBeBlank := j.Task.Team() || len(result.files) > 0
	if result.fault != nil && (!result.blank || !mayBeBlank) {
		return "", result.fault
	}
	if err := j.requireDeliverable(provider); err != nil {
		return "", err
	}
	if err := j.requireSealed(result.content); err != nil {
		return "", err
	}
	if err := j.requireFiles(result.files, provider.Agent); err != nil {
		return "", err
	}
	if j.Task.ResultSchema == "" {
		return result.content, nil
	}
	return j.Task.matchSchema(result.content)
}

func (j *Job) requireDeliverable(provider Provider) error {
	if j.Task.State == Delivered && j.Task.Replaceable && !j.OutOfDeliveries() {
		return j.requireOwnContract(provider)
	}
	if err := j.requireWorking(provider); err != nil {
		return err
	}
	if j.AwaitsSpec() {
		return j.refuse(core.CodeSpecPending, "The requester of %s has yet to seal its spec", j.Task.ID)
	}
	return nil
}

func (j *Job) markDelivery(state core.State) {
	j.Delivery.State = state
	j.Effects.Deliveries = append(j.Effects.Deliveries, j.Delivery)
}
