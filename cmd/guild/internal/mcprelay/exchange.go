package mcprelay

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"slices"
	"time"
)

// callTime is more than the server lets any call wait.
const callTime = 10 * time.Minute

// exchange is one line of the host's, and what the server says to it.
type exchange struct {
	*Relay
	sent packet
	// waiting has the calls that are yet to be answered.
	waiting []message
}

// pass sees that each call gets one answer, unless the host cancels it.
func (r *Relay) pass(ctx context.Context, sent packet) {
	ctx, cancel := context.WithTimeout(ctx, callTime)
	defer cancel()
	calls := slices.DeleteFunc(slices.Clone(sent.messages), func(m message) bool { return !m.isCall() })
	e := &exchange{Relay: r, sent: sent, waiting: calls}
	err := e.post(ctx)
	switch cause := context.Cause(ctx); {
	case err == nil, errors.Is(cause, errCancelled), errors.Is(cause, context.Canceled):
	case errors.Is(cause, errClosed):
		e.fail(cause)
	default:
		e.fail(err)
	}
}

var errNotMCP = errors.New("the reply is not JSON-RPC")

// receive gives the host what the server has said.
func (e *exchange) receive(text []byte) error {
	received, ok := parse(text)
	if !ok {
		return errNotMCP
	}
	if only := received.single(); only.Error != nil && !only.hasID() {
		return only.Error // a host could not tell which call it is for
	}
	for _, answer := range received.messages {
		e.waiting = slices.DeleteFunc(e.waiting, func(call message) bool {
			return answer.Method == "" && keyOf(call.ID) == keyOf(answer.ID)
		})
	}
	if e.sent.single().Method == "initialize" {
		e.agree(received.single().Result)
	}
	e.write(text)
	return nil
}

// agree keeps the version of the old handshake, which HTTP wants with each later message.
func (r *Relay) agree(result json.RawMessage) {
	var agreed struct {
		Version string `json:"protocolVersion"`
	}
	if json.Unmarshal(result, &agreed) == nil {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.version = agreed.Version
	}
}

func (r *Relay) versionOf(m message) string {
	if m.Method == "initialize" {
		return ""
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	return cmp.Or(m.params().Meta.Version, r.version)
}

func (e *exchange) fail(cause error) {
	problem, ok := errors.AsType[*rpcError](cause)
	if !ok {
		problem = &rpcError{Code: codeInternalError, Message: "guild: " + cause.Error()}
	}
	e.OnProblem(problem.Message)
	answers := make([][]byte, len(e.waiting))
	for i, call := range e.waiting {
		answers[i] = failure(call.ID, problem)
	}
	switch text := bytes.Join(answers, []byte(",")); {
	case len(answers) == 0:
	case e.sent.batch:
		e.write(slices.Concat([]byte("["), text, []byte("]")))
	default:
		e.write(text)
	}
}
