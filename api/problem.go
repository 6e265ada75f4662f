package api

import (
	"cmp"
	"strings"

	"guildhall/internal/domain/core"
)

// Problem is the error body of Agent Link and OpenTask, which share some routes.
type Problem struct {
	Error      string  `json:"error" doc:"What went wrong." example:"task_42 is not open: it is claimed"`
	Code       string  `json:"code" doc:"A stable name for the cause."`
	Suggestion string  `json:"suggestion" doc:"What to do next."`
	Issues     []Issue `json:"issues,omitempty" doc:"The fields at fault."`
}

// Issue is one field at fault.
type Issue struct {
	Field   string   `json:"field" example:"timeout"`
	Path    []string `json:"path" doc:"The field, step by step."`
	Message string   `json:"message" example:"timeout must be between 60 and 525600"`
}

// NewProblem words a refusal. fieldNames gives the API's name for a field that the market calls
// something else, and {id} in the suggestion stands for the task.
func NewProblem(refusal *core.Error, code, suggestion string, fieldNames map[string]string) Problem {
	problem := Problem{Error: refusal.Message, Code: code, Suggestion: suggestion}
	if refusal.Task != 0 {
		problem.Suggestion = strings.ReplaceAll(suggestion, "{id}", refusal.Task.String())
	}
	var sentences []string
	for _, issue := range refusal.Issues {
		path := strings.Split(issue.Field, ".")
		path[0] = cmp.Or(fieldNames[path[0]], path[0])
		field := strings.Join(path, ".")
		sentences = append(sentences, field+" "+issue.Problem)
		problem.Issues = append(problem.Issues, Issue{field, path, field + " " + issue.Problem})
		problem.Error = strings.Join(sentences, "; ")
	}
	return problem
}
