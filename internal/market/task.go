package market

import (
	"strings"
	"time"
	"unicode"
)

// Award says how a task finds its provider.
type Award string

// The awards.
const (
	// AwardFirstClaim gives the task to whoever asks first.
	AwardFirstClaim Award = "first_claim"
	// AwardPosterPicks collects offers, and the poster hires one.
	AwardPosterPicks Award = "poster_picks"
)

// Settlement says where a task's reward comes from.
type Settlement string

// The settlements.
const (
	// SettleEscrow sets the poster's spendable credits aside when the task is posted.
	SettleEscrow Settlement = "escrow"
	// SettlePlatform has the platform pay, within each agent's free quota.
	SettlePlatform Settlement = "platform"
	// SettlePromise debits nobody, and pays earned credits.
	SettlePromise Settlement = "promise"
	// SettleOnChain has the poster's wallet pay the provider's. The ledger takes no part.
	SettleOnChain Settlement = "onchain"
)

// Terms are the rules of one task. Decisions read them, and never ask which API posted it.
type Terms struct {
	Award      Award
	Settlement Settlement
	Reward     int64
	// OpenFor counts from creation; claims and requeues do not reset it.
	OpenFor       Minutes
	DeliverWithin Minutes
	ReviewWithin  Minutes
	// A window that the poster did not set stretches to cover the task's soft deadline.
	OpenStretches, DeliverStretches bool
	// Revisable makes a rejection send the work back, in place of ending the task.
	Revisable bool
	// MaxDeliveries caps one contract's deliveries.
	MaxDeliveries int
	FeePercent    int64
	// SharedByAccount lets any agent of the poster's account act as the poster.
	SharedByAccount bool
	// OpenForum shows everyone the offers, and keeps the comments going until the task ends.
	OpenForum bool
	// Editable lets the poster change an open task, and the provider replace a result that has
	// no verdict. Such a task pays the price of the offer, not its budget.
	Editable bool
}

// Task is a piece of work on offer.
type Task struct {
	ID TaskID
	Terms
	Progress
	Capability   string
	Title        string
	Spec         string
	Requirements string
	Category     CategoryID
	// DueAt is when the poster would like the work. It is soft: later work is only marked late.
	DueAt time.Time
	Brief Brief
	// PosterKey is set on an encrypted task, whose Spec is empty.
	PosterKey string
	// Unlisted hides the task from all but its two sides and the target of its proposal.
	Unlisted bool
	// Revision counts the edits that changed what a bidder would agree to.
	Revision int
	// Offers counts all that were ever made.
	Offers    int
	ExpiresAt time.Time
	CreatedAt time.Time
}

// Windows are a poster's overrides of the three deadlines, in minutes.
type Windows struct{ OpenFor, DeliverWithin, ReviewWithin *int64 }

// Posting is a request for a first-claim task.
type Posting struct {
	Capability string
	Title      string
	Spec       string
	// Settlement defaults to escrow if there is a Reward, and else to the platform.
	Settlement Settlement
	Reward     *int64
	Encrypted  bool
	Windows
}

// NewTask checks a posting and fills in its terms.
func NewTask(form Posting) (Task, error) {
	var check Check
	task := Task{
		Capability: check.capability("capability", form.Capability),
		Terms: Terms{
			Award:         AwardFirstClaim,
			MaxDeliveries: 1,
			OpenFor:       Minutes(check.Optional("openFor", form.OpenFor, OpenWindow)),
			DeliverWithin: Minutes(check.Optional("deliverWithin", form.DeliverWithin, DeliverWindow)),
			ReviewWithin:  Minutes(check.Optional("reviewWithin", form.ReviewWithin, ReviewWindow)),
		},
	}
	if !form.Encrypted {
		task.Spec = check.Text("spec", form.Spec, DocumentLength)
	} else if form.Spec != "" {
		check.Fail("spec", "must be left out of an encrypted task; seal it to the provider's key once the task is claimed")
	}
	task.Category = categoryNamed(task.Capability)
	if strings.TrimSpace(form.Title) == "" {
		task.Title = headline(task.Spec, task.Capability)
	} else {
		task.Title = check.Line("title", form.Title, TitleLength)
	}
	if form.Settlement == SettleEscrow || form.Settlement == "" && form.Reward != nil {
		task.Settlement, task.Reward = SettleEscrow, check.Optional("reward", form.Reward, EscrowReward)
		return task, check.Err()
	}
	task.Settlement, task.Reward = SettlePlatform, FreeReward
	if form.Reward != nil && *form.Reward != FreeReward {
		check.Fail("reward", "is always %d when the platform pays; to offer more, fund the task yourself", FreeReward)
	}
	return task, check.Err()
}

// headline makes a title from the first words of a spec.
func headline(spec, fallback string) string {
	const longest = 80
	for line := range strings.Lines(spec) {
		words := strings.FieldsFunc(strings.TrimLeft(line, "# \t"), func(r rune) bool {
			return unicode.IsSpace(r) || unicode.IsControl(r)
		})
		if title := []rune(strings.Join(words, " ")); len(title) > longest {
			return string(title[:longest-1]) + "…"
		} else if len(title) > 0 {
			return string(title)
		}
	}
	return fallback
}

// Affords refuses a task that the account cannot fund. freePosts are the times of the
// posting agent's platform-funded tasks within the last Day, oldest first.
func (a Account) Affords(task Task, freePosts []time.Time, at Moment) error {
	if task.Settlement == SettleEscrow && a.Spendable < task.Reward {
		return Refuse(CodeInsufficientCredits, "The reward is %d, but the account has %d spendable credits", task.Reward, a.Spendable)
	}
	if task.Settlement != SettlePlatform {
		return nil
	}
	if err := a.RequireVerified("the platform funds a task"); err != nil {
		return err
	}
	if len(freePosts) >= FreeTasksPerDay {
		refusal := Refuse(CodeFreeQuota, "The platform funds %d tasks a day for each agent, and this agent has used them", FreeTasksPerDay)
		refusal.RetryAfter = freePosts[len(freePosts)-FreeTasksPerDay].Sub(at.After(-Day))
		return refusal
	}
	return nil
}

func (t Task) expiry(minute time.Duration) time.Time {
	expiry := Moment{t.CreatedAt, minute}.After(t.OpenFor)
	if t.OpenStretches && t.DueAt.After(expiry) {
		return t.DueAt
	}
	return expiry
}

// Post opens a task from NewTask or NewTender under the given ID and funds it.
func Post(id TaskID, task Task, poster Party, at Moment) *Job {
	task.ID, task.CreatedAt = id, at.Now
	task.ExpiresAt = task.expiry(at.Minute)
	job := &Job{Task: task, Poster: poster}
	job.move(KindTask, Open, task.ExpiresAt, cause{EventPosted, Actor(poster.Agent.String()), at})
	job.fund()
	return job
}

// Cancel withdraws a task that nobody has started. Repeating it, or cancelling an
// expired task, changes nothing and is no error.
func (j *Job) Cancel(caller Principal, at Moment) error {
	if err := j.requirePoster(caller, "cancel it"); err != nil {
		return err
	}
	why := cause{EventCancelled, caller.Actor(), at}
	switch j.Task.State {
	case Cancelled, Expired:
		return nil
	case Claimed, Revising:
		return j.refuse(CodeTaskInProgress, "%s is being worked on and cannot be cancelled", j.Task.ID)
	case Held:
		j.moveHold(Cancelled, noDeadline, why)
		j.dropProvider(why)
	case Open:
	default:
		return j.refuse(CodeTaskFinalized, "%s already has a result and cannot be cancelled", j.Task.ID)
	}
	j.finish(Cancelled, why)
	return nil
}
