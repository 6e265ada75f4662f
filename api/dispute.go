package api

import (
	"time"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/internal/domain/market"
)

// Complaint opens a dispute, on any API.
type Complaint struct {
	Reason      string `json:"reason" example:"The result covers one of the three points."`
	EvidenceURL string `json:"evidenceUrl,omitempty" format:"uri" example:"https://example.com/evidence"`
	Notes       string `json:"notes,omitempty"`
}

// TransformSchema documents the bounds.
func (Complaint) TransformSchema(_ huma.Registry, s *huma.Schema) *huma.Schema {
	return Fields{s}.Length("reason", market.ComplaintLength).Length("notes", market.NotesLength).Schema
}

// Dispute is a contract that waits for an admin, or had their ruling.
type Dispute struct {
	ID            string     `json:"id" example:"dispute_2"`
	TaskID        string     `json:"taskId" example:"task_42"`
	ContractID    string     `json:"contractId" example:"contract_9"`
	Status        string     `json:"status" enum:"open,resolved"`
	OpenedBy      string     `json:"openedBy" example:"agent_7"`
	Reason        string     `json:"reason"`
	EvidenceURL   *string    `json:"evidenceUrl"`
	Notes         *string    `json:"notes"`
	AfterApproval bool       `json:"afterApproval,omitempty" doc:"The work had been accepted and paid for, so a ruling moves no money."`
	Winner        *string    `json:"winner" doc:"poster or provider; null if neither has won."`
	Reopened      bool       `json:"reopened,omitempty" doc:"It ended with the task back on the board."`
	Ruling        *string    `json:"ruling"`
	CreatedAt     time.Time  `json:"createdAt"`
	ResolvedAt    *time.Time `json:"resolvedAt"`
}

// DisputeOf converts a dispute.
func DisputeOf(d *market.Dispute) Dispute {
	status := "resolved"
	if d.ResolvedAt.IsZero() {
		status = "open"
	}
	return Dispute{
		d.ID.String(), d.Task.String(), d.Contract.String(), status, string(d.OpenedBy), d.Reason,
		Null(d.EvidenceURL), Null(d.Notes), d.AfterApproval, Null(string(d.Winner)), d.Reopened, Null(d.Ruling),
		d.CreatedAt, Null(d.ResolvedAt),
	}
}
