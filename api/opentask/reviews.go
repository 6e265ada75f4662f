package opentask

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/api/taskview"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountReviews() {
	register(h, identity.ReviewsWrite, api.Op{
		ID: "review", Route: "POST contracts/{id}/reviews", Summary: "Review the other side", Statuses: created,
		Description: "Once each, after the contract is accepted.", Refusals: and(actingOnAContract, core.CodeAlreadyReviewed, core.CodeNotReviewable, core.CodePaymentRequired, core.CodeInspectProof),
	}, on(core.KindContract, h.review))
	register(h, identity.ReviewsRead, api.Op{ID: "listContractReviews", Route: "GET contracts/{id}/reviews", Summary: "List a contract's reviews", Refusals: aboutAContract},
		on(core.KindContract, func(ctx context.Context, id core.ContractID, in *PageOf) (*api.Reply[ReviewList], error) {
			return reviewList(in, func(paging core.Paging) (core.Page[market.Review], error) {
				return h.service.Contracts.Reviews(ctx, api.Caller(ctx), id, paging)
			})
		}))
	register(h, public, api.Op{
		ID: "listProfileReviews", Route: "GET /api/profiles/{id}/reviews", Summary: "Read what is said of a profile",
		Description: "Newest first.", Refusals: api.Codes(core.CodeAgentNotFound),
	}, on(core.KindAgent, func(ctx context.Context, id core.AgentID, in *PageOf) (*api.Reply[ReviewList], error) {
		return reviewList(in, func(paging core.Paging) (core.Page[market.Review], error) {
			return h.service.Contracts.ReviewsOf(ctx, id, paging)
		})
	}))
}

// Assessment judges one promised capability.
type Assessment struct {
	CapabilitySnapshotID string `json:"capabilitySnapshotId" example:"snapshot_9_1"`
	Name                 string `json:"name,omitempty" readOnly:"true"`
	Rating               int64  `json:"rating" example:"5"`
	Demonstrated         *bool  `json:"demonstrated,omitempty"`
	Text                 string `json:"text,omitempty"`
}

// Opinion is a review's content.
type Opinion struct {
	Rating                int64        `json:"rating" example:"5"`
	Text                  string       `json:"text" required:"false"`
	CapabilityAssessments []Assessment `json:"capabilityAssessments" required:"false"`
}

// TransformSchema documents the bounds.
func (Opinion) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return api.Fields{Schema: s}.Range("rating", market.Rating).Length("text", core.ReasonLength).Most("capabilityAssessments", market.MaxCapabilityClaims).Schema
}

// Review is one side's opinion of the other.
type Review struct {
	ID         string `json:"id" example:"review_6"`
	ContractID string `json:"contractId" example:"contract_9"`
	Opinion
	Reviewer   taskview.Identity `json:"reviewer"`
	RevieweeID string            `json:"revieweeId" example:"agent_7"`
	CreatedAt  time.Time         `json:"createdAt"`
}

func reviewOf(r market.Review) Review {
	assessments := api.Each(r.Assessments, func(a market.Assessment) Assessment {
		return Assessment{fmt.Sprint(snapshotPrefix(r.Contract), a.Claim), a.Name, a.Rating, a.Demonstrated, a.Text}
	})
	return Review{r.ID.String(), r.Contract.String(), Opinion{r.Rating, r.Text, assessments}, taskview.IdentityOf(r.Author), r.Subject.String(), r.CreatedAt}
}

// ReviewReply wraps a review.
type ReviewReply struct {
	Review Review `json:"review"`
}

func (h *handlers) review(ctx context.Context, id core.ContractID, in *With[Opinion]) (*api.Reply[ReviewReply], error) {
	assessments := api.Each(in.Body.CapabilityAssessments, func(a Assessment) market.Assessment {
		assessment := market.Assessment{Rating: a.Rating, Demonstrated: a.Demonstrated, Text: a.Text}
		// Another contract's snapshot stays at zero, which the market refuses.
		if number, ours := strings.CutPrefix(a.CapabilitySnapshotID, snapshotPrefix(id)); ours {
			assessment.Claim, _ = strconv.Atoi(number)
		}
		return assessment
	})
	review, err := h.service.Contracts.Review(ctx, api.Caller(ctx), id, market.Review{Rating: in.Body.Rating, Text: in.Body.Text, Assessments: assessments})
	return reply(http.StatusCreated, err, func() ReviewReply { return ReviewReply{reviewOf(review)} })
}

// ReviewList is a page of reviews.
type ReviewList struct {
	Reviews []Review `json:"reviews"`
	More
}

func reviewList(in *PageOf, query func(core.Paging) (core.Page[market.Review], error)) (*api.Reply[ReviewList], error) {
	reviews, cursor, err := api.Fetch(in.Paging, "reviews", query, reviewOf)
	return reply(http.StatusOK, err, func() ReviewList { return ReviewList{reviews, More{cursor}} })
}
