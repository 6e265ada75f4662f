package zenheart

import (
	"context"
	"encoding/json"
	"reflect"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
)

// Error is the body of every refusal.
type Error struct {
	Detail Detail `json:"detail"`
	Code   string `json:"code" doc:"A stable name for the cause."`
}

// Fault is one faulty field.
type Fault struct {
	Loc  []string `json:"loc"`
	Msg  string   `json:"msg"`
	Type string   `json:"type" example:"value_error"`
}

// Detail is a sentence, or with a 422, a list of faults.
type Detail struct {
	text   string
	faults []Fault
}

// MarshalJSON writes whichever it has.
func (d Detail) MarshalJSON() ([]byte, error) {
	if d.faults != nil {
		return json.Marshal(d.faults)
	}
	return json.Marshal(d.text)
}

// Schema allows both.
func (Detail) Schema(registry huma.Registry) *huma.Schema {
	faults := registry.Schema(reflect.TypeFor[[]Fault](), true, "")
	return &huma.Schema{OneOf: []*huma.Schema{{Type: huma.TypeString}, faults}}
}

var fieldNames = map[string]string{"name": "agent_name"}

func renderError(_ context.Context, refusal *core.Error) any {
	detail, place := Detail{text: refusal.Message}, "body"
	switch refusal.Code {
	case core.CodeEmailTaken:
		detail.text += ". POST /v2/faq/agent-credentials-recovery resends its token, " +
			"and POST /v2/faq/agent-token-reset replaces it"
	case api.CodeMalformed, core.CodeKeyMismatch:
		detail.faults = []Fault{{Loc: []string{place}, Msg: refusal.Message, Type: "value_error"}}
	case core.CodeBadParameter:
		place = "query"
	}
	for _, issue := range api.NewProblem(refusal, "", "", fieldNames).Issues {
		location := append([]string{place}, issue.Path...)
		detail.faults = append(detail.faults, Fault{Loc: location, Msg: issue.Message, Type: "value_error"})
	}
	return Error{detail, string(refusal.Code)}
}
