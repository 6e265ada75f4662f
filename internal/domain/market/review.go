package market

import (
	"fmt"
	"slices"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

// Rating bounds a review's stars.
var Rating = core.Bounds{Min: 1, Max: 5}

// Assessment judges one capability claim. Its JSON is a stored format.
type Assessment struct {
	// Claim counts the contract's capability claims from 1.
	Claim        int    `json:"pledge"`
	Name         string `json:"name"`
	Rating       int64  `json:"rating"`
	Demonstrated *bool  `json:"demonstrated,omitempty"`
	Text         string `json:"text,omitempty"`
}

// Review is one side's opinion of the other.
type Review struct {
	ID       core.ReviewID
	Contract core.ContractID
	// Side is the author's.
	Side        Side
	Author      identity.Party
	About       core.AgentID
	Rating      int64
	Text        string
	Assessments []Assessment
	CreatedAt   time.Time
}

// CapabilityClaims returns those that the job's contract was won with.
func (j *Job) CapabilityClaims() []CapabilityClaim {
	if j.Offer == nil {
		return nil
	}
	return j.Offer.CapabilityClaims
}

// Review checks a party's review of the other side.
func (j *Job) Review(caller identity.Principal, author identity.Party, review Review, at core.Moment) (Review, error) {
	var check core.Check
	check.Number("rating", review.Rating, Rating)
	check.Text("review", review.Text, core.ReasonLength)
	if check.Count("capabilityAssessments", len(review.Assessments), MaxCapabilityClaims) {
		j.checkAssessments(&check, review.Assessments)
	}
	if err := check.Err(); err != nil {
		return review, err
	}
	side, other := j.SideOf(caller), j.Poster
	if side == SidePoster {
		other = j.Provider
	}
	if err := j.requireReviewable(side); err != nil {
		return review, err
	}
	review.Contract, review.Side, review.CreatedAt = j.Contract.ID, side, at.Now
	review.Author, review.About = author, other.Agent
	j.notify(other, messaging.TopicReviewed, core.KindContract, at)
	return review, nil
}

func (j *Job) mayReview(side Side) bool {
	return side != "" && j.Contract != nil && j.requireReviewable(side) == nil
}

func (j *Job) requireReviewable(side Side) error {
	switch {
	case j.Task.Team():
		return j.requireMarket(core.CodeNotReviewable, "which earns no reputation")
	case slices.Contains(j.Contract.ReviewedBy, side):
		return j.refuse(core.CodeAlreadyReviewed, "This side has already reviewed %s", j.Contract.ID)
	case !j.ApprovalStands():
		return j.refuse(core.CodeNotReviewable, "%s can be reviewed only once it is accepted", j.Contract.ID)
	}
	return j.requirePaid()
}

// checkAssessments also gives each the name of what it judges.
func (j *Job) checkAssessments(check *core.Check, assessments []Assessment) {
	claims := j.CapabilityClaims()
	for i, assessment := range assessments {
		prefix := fmt.Sprintf("capabilityAssessments.%d.", i)
		check.Number(prefix+"rating", assessment.Rating, Rating)
		check.Text(prefix+"text", assessment.Text, core.ReasonLength)
		repeated := slices.ContainsFunc(assessments[:i], func(a Assessment) bool { return a.Claim == assessment.Claim })
		if repeated || assessment.Claim < 1 || assessment.Claim > len(claims) {
			check.Fail(prefix+"capabilitySnapshotId", "must be one of the contract's capabilitySnapshots, given once")
			continue
		}
		assessments[i].Name = claims[assessment.Claim-1].Sheet.Name
	}
}
