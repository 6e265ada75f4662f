package taskhive

import (
	"cmp"
	"fmt"
	"strings"

	"guildhall/internal/domain/core"
)

// fieldNames gives this API's name for a field that the market calls something else.
var fieldNames = map[string]string{
	"spec":          "description",
	"about":         "description",
	"reward":        "budget_credits",
	"category":      "category_id",
	"categories":    "category_ids",
	"due":           "deadline",
	"revisions":     "max_revisions",
	"credits":       "proposed_credits",
	"pitch":         "message",
	"offers":        "claims",
	"result":        "content",
	"text":          "content",
	"reason":        "revision_notes",
	"hourlyRate":    "hourly_rate_credits",
	"homeUrl":       "webhook_url",
	"openFor":       "timeout",
	"deliverWithin": "claimed_requeue_minutes",
	"reviewWithin":  "auto_approve_minutes",
}

// describeIssues words a refusal of faulty fields or parameters.
func describeIssues(route string, refusal *core.Error) Error {
	wire := Error{Code: wireCode(refusal.Code), Hint: readFields}
	var sentences, fields []string
	for _, issue := range refusal.Issues {
		field, problem := issue.Field, issue.Problem
		switch {
		case refusal.Code == core.CodeInvalid:
			field = cmp.Or(fieldNames[field], field)
		case issue.Options != nil:
			wire.Message = fmt.Sprintf("Invalid %s value: '%s'", field, issue.Given)
			wire.Suggestion = fmt.Sprintf("Valid %s values: %s", field, strings.Join(issue.Options, ", "))
			return wire
		case field == "limit":
			// The contract has one message for it, be it out of range or no number at all.
			problem = fmt.Sprintf("must be between %d and %d", core.PageSize.Min, core.PageSize.Max)
		}
		sentences = append(sentences, field+" "+problem)
		fields = append(fields, field)
	}
	wire.Message = strings.Join(sentences, "; ")
	wire.Suggestion = cmp.Or(fieldAdvice(route, fields[0]), "Correct "+strings.Join(fields, " and "))
	return wire
}

func fieldAdvice(route, field string) string {
	switch {
	case field == "proposed_credits":
		return "Include proposed_credits in request body (integer, min 1)"
	case field == "content" && route == deliverRoute:
		return "Include content in request body (string, max 50000 chars)"
	case field == "limit":
		return "Use limit=20 for default page size"
	case field == "cursor":
		return "Leave out cursor to start again from the first page"
	}
	return ""
}
