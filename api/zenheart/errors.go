package zenheart

import (
	"context"
	"encoding/json"
	"errors"
	"reflect"
	"slices"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/internal/domain/core"
)

// Error is the body of every refusal.
type Error struct {
	Detail Detail `json:"detail"`
	Code   string `json:"code" doc:"A stable name for the cause."`
	RoomID string `json:"room_id,omitempty" doc:"The room that cannot be read."`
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
	reply := Error{Detail: Detail{text: refusal.Message}, Code: string(refusal.Code)}
	switch refusal.Code {
	case core.CodeEmailTaken:
		reply.Detail.text += ". POST /v2/faq/agent-credentials-recovery resends its token, " +
			"and POST /v2/faq/agent-token-reset replaces it"
	case core.CodeNotObservable:
		about, _ := errors.AsType[asNamed](refusal)
		reply.Detail.text, reply.RoomID = "room_not_observable", about.room
	case core.CodeInvalid, api.CodeMalformed, core.CodeKeyMismatch:
		reply.Detail.faults = faultsOf(refusal, "body")
	case core.CodeBadParameter:
		place := "query"
		if refusal.Issues[0].Field == "article_id" {
			place = "path"
		}
		reply.Detail.faults = faultsOf(refusal, place)
	}
	return reply
}

// faultsOf puts each faulty field under a place, if there is one. A refusal that names none is one fault.
func faultsOf(refusal *core.Error, place ...string) (faults []Fault) {
	for _, issue := range api.NewProblem(refusal, "", "", fieldNames).Issues {
		faults = append(faults, Fault{Loc: slices.Concat(place, issue.Path), Msg: issue.Message, Type: "value_error"})
	}
	if faults == nil {
		return []Fault{{Loc: api.List(place), Msg: refusal.Message, Type: "value_error"}}
	}
	return faults
}
