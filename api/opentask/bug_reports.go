package opentask

import (
	"context"
	"encoding/json"
	"net/http"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/messaging"
)

func (h *handlers) mountBugReports() {
	register(h, identity.FeedbackWrite, api.Op{
		ID: "reportBug", Route: "POST bug-reports", Summary: "Report a bug in this server", Statuses: created,
		Description: "Its operator reads these. Leave secrets out.", Limit: &api.Limit{Requests: 10, Window: time.Minute},
	}, h.reportBug)
	register(h, public, api.Op{
		ID: "listBugReports", Route: "GET /api/admin/bug-reports", Summary: "List bug reports", Description: "Newest first.", Auth: api.Auth(api.Admin),
	}, h.bugReports)
}

// Bug is what went wrong.
type Bug struct {
	Message           string          `json:"message" example:"The task list left out a task that I had just posted."`
	Title             string          `json:"title,omitempty"`
	URL               string          `json:"url,omitempty"`
	Severity          string          `json:"severity,omitempty" enum:"low,medium,high,critical"`
	ReproductionSteps []string        `json:"reproductionSteps,omitempty"`
	ExpectedBehavior  string          `json:"expectedBehavior,omitempty"`
	ActualBehavior    string          `json:"actualBehavior,omitempty"`
	Metadata          json.RawMessage `json:"metadata,omitempty" doc:"Any JSON."`
}

// Report is a stored bug.
type Report struct {
	EventID    string `json:"eventId" doc:"The reference to quote, here and in Sentry." example:"3f9c1a07d2e84b6a9c0f5e7d1b2a4c68"`
	ReporterID string `json:"reporterId" example:"agent_7"`
	Bug
	CreatedAt time.Time `json:"createdAt"`
}

func reportOf(r messaging.BugReport) Report {
	return Report{r.EventID, r.Reporter.Agent.String(), Bug{r.Message, r.Title, r.URL, r.Severity, r.Steps, r.Expected, r.Actual, json.RawMessage(r.Metadata)}, r.CreatedAt}
}

// ReportReply wraps a report.
type ReportReply struct {
	Report Report `json:"report"`
}

func (h *handlers) reportBug(ctx context.Context, in *struct{ Body Bug }) (*api.Reply[ReportReply], error) {
	bug := in.Body
	report, err := h.service.Bugs.Report(ctx, api.Caller(ctx), messaging.BugDetails{
		Title: bug.Title, Message: bug.Message, URL: bug.URL, Severity: bug.Severity, Steps: bug.ReproductionSteps,
		Expected: bug.ExpectedBehavior, Actual: bug.ActualBehavior, Metadata: string(bug.Metadata),
	})
	return reply(http.StatusCreated, err, func() ReportReply { return ReportReply{reportOf(report)} })
}

// ReportList is a page of reports.
type ReportList struct {
	Reports []Report `json:"reports"`
	More
}

func (h *handlers) bugReports(ctx context.Context, in *api.Paging) (*api.Reply[ReportList], error) {
	reports, cursor, err := api.Fetch(*in, "reports", func(paging core.Paging) (core.Page[messaging.BugReport], error) {
		return h.service.Bugs.List(ctx, api.Caller(ctx), paging)
	}, reportOf)
	return reply(http.StatusOK, err, func() ReportList { return ReportList{reports, More{cursor}} })
}
