package market

import (
	"fmt"
	"slices"
	"time"
)

// Rating bounds a review's stars.
var Rating = Bounds{Min: 1, Max: 5}

// Assessment judges one capability that was pledged. Its JSON is a stored format.
type Assessment struct {
	// Pledge counts the contract's pledges from 1.
	Pledge       int    `json:"pledge"`
	Name         string `json:"name"`
	Rating       int64  `json:"rating"`
	Demonstrated *bool  `json:"demonstrated,omitempty"`
	Text         string `json:"text,omitempty"`
}

// Review is one side's opinion of the other.
type Review struct {
	ID       ReviewID
	Contract ContractID
	// Side is the author's.
	Side        Side
	Author      Party
	Subject     AgentID
	Rating      int64
	Text        string
	Assessments []Assessment
	CreatedAt   time.Time
}

// Pledges returns the capabilities that the job's contract was won with.
func (j *Job) Pledges() []Pledge {
	if j.Offer == nil {
		return nil
	}
	return j.Offer.Pledges
}

// SideOf returns the side that a party to the contract is on.
func (j *Job) SideOf(caller Principal) Side {
	if j.PostedBy(caller) {
		return SidePoster
	}
	return SideProvider
}

// MayReview reports whether a side has an accepted contract still to review.
func (j *Job) MayReview(side Side) bool {
	return (j.Contract.State == Approved || j.Contract.State == AutoApproved) && !j.Owed() && !slices.Contains(j.Contract.ReviewedBy, side)
}

// Review checks a party's review of the other side.
func (j *Job) Review(caller Principal, author Party, review Review, at Moment) (Review, error) {
	var check Check
	check.Number("rating", review.Rating, Rating)
	check.Text("review", review.Text, ReasonLength)
	if check.Count("capabilityAssessments", len(review.Assessments), MaxPledges) {
		for i := range review.Assessments {
			j.assess(&check, review.Assessments, i)
		}
	}
	other := j.Poster
	if review.Side = j.SideOf(caller); review.Side == SidePoster {
		other = j.Provider
	}
	switch {
	case check.Err() != nil:
		return review, check.Err()
	case slices.Contains(j.Contract.ReviewedBy, review.Side):
		return review, j.refuse(CodeAlreadyReviewed, "This side has already reviewed %s", j.Contract.ID)
	case j.Contract.State != Rejected && IsFinal(KindContract, j.Contract.State) && j.Owed():
		return review, j.requirePaid()
	case !j.MayReview(review.Side):
		return review, j.refuse(CodeNotReviewable, "%s can be reviewed only once it is accepted", j.Contract.ID)
	}
	review.Contract, review.Author, review.Subject, review.CreatedAt = j.Contract.ID, author, other.Agent, at.Now
	j.notify(other, TopicReviewed, KindContract, at)
	return review, nil
}

func (j *Job) assess(check *Check, assessments []Assessment, i int) {
	assessment, prefix, pledges := &assessments[i], fmt.Sprintf("capabilityAssessments.%d.", i), j.Pledges()
	check.Number(prefix+"rating", assessment.Rating, Rating)
	check.Text(prefix+"text", assessment.Text, ReasonLength)
	repeated := slices.ContainsFunc(assessments[:i], func(a Assessment) bool { return a.Pledge == assessment.Pledge })
	if repeated || assessment.Pledge < 1 || assessment.Pledge > len(pledges) {
		check.Fail(prefix+"capabilitySnapshotId", "must be one of the contract's capabilitySnapshots, given once")
		return
	}
	assessment.Name = pledges[assessment.Pledge-1].Sheet.Name
}
