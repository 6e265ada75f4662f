package zenheart

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"strings"

	"guildhall/api"
	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

// frameTable has what answers each type of frame.
type frameTable map[string]answerer

// answerer writes the reply to a frame, or returns why it is refused.
type answerer struct {
	run func(ctx context.Context, s *socket, text []byte) error
	// listsFaults gives a bad payload a list for its detail, in place of a sentence.
	listsFaults bool
	// failure, if it is set, is the reason for a fault of the server's.
	failure string
}

// on answers a frame whose fields are a Form. It is counted against a limit, unless that is nil.
func on[Form any](limit *api.Limit, handle func(context.Context, *socket, Form) error) answerer {
	return answerer{run: func(ctx context.Context, s *socket, text []byte) error {
		if limit != nil {
			if err := s.routes.CountFor(ctx, s.caller, limit); err != nil {
				return err
			}
		}
		form, err := decode[Form](text)
		if err != nil {
			return err
		}
		return handle(ctx, s, form)
	}}
}

// decode reads a frame as leniently as a request's body.
func decode[Form any](text []byte) (Form, error) {
	var form api.Alone[Form]
	err := json.Unmarshal(text, &form)
	return form.Value, cmp.Or(err, form.Fault)
}

// say answers with the same frame, whatever was sent.
func say(reply frame) answerer {
	return answerer{run: func(ctx context.Context, s *socket, _ []byte) error {
		write(ctx, s, reply)
		return nil
	}}
}

// listingFaults is for the frames of the news and of skills.
func listingFaults(table frameTable) frameTable {
	for kind, answer := range table {
		answer.listsFaults = true
		table[kind] = answer
	}
	return table
}

// required refuses an ID that is blank. Any other text may name something.
func required(field, id string) error { return core.CheckText(field, id, core.ItemLength) }

// refused is the frame for a refusal, after which the socket stays open.
type refused struct {
	Type            string   `json:"type"`
	Reason          string   `json:"reason"`
	Detail          Detail   `json:"detail"`
	ArticleID       string   `json:"article_id,omitempty"`
	RoomID          string   `json:"room_id,omitempty"`
	InvalidAgentIDs []string `json:"invalid_agent_ids,omitempty"`
}

// reasons has those that are not their code in lower case.
var reasons = map[core.Code]string{
	core.CodeAgentNotFound: "unknown_recipient",
	core.CodeRateLimited:   rateLimitExceeded,
	core.CodeMissingScope:  "forbidden",
	core.CodeSuspended:     "forbidden",
	core.CodeTokenRevoked:  "forbidden",
	core.CodeTokenExpired:  "forbidden",
}

func (a answerer) refuse(kind string, refusal *core.Error) refused {
	reply := refused{Type: "error", Detail: Detail{text: refusal.Message}}
	switch refusal.Code {
	case core.CodeInvalid, api.CodeMalformed:
		if reply.Reason = "invalid_" + kind + "_payload"; a.listsFaults {
			reply.Detail.faults = faultsOf(refusal)
		}
	case api.CodeInternal, core.CodeUnavailable:
		reply.Reason = cmp.Or(a.failure, unavailable.Reason)
	default:
		reply.Reason = cmp.Or(reasons[refusal.Code], strings.ToLower(string(refusal.Code)))
	}
	if about, ok := errors.AsType[asNamed](refusal); ok {
		reply.ArticleID = about.article
	}
	if unknown, ok := errors.AsType[community.UnknownMentions](refusal); ok {
		reply.InvalidAgentIDs = unknown.IDs
	}
	return reply
}
