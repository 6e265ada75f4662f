package a2a

import (
	"cmp"
	"context"
	"encoding/json"
	"net/http"
	"regexp"
	"strconv"
	"strings"

	"guildhall/api"
	"guildhall/api/body"
	"guildhall/internal/domain/core"
	"guildhall/internal/platform/a2awire"
)

type request struct {
	JSONRPC string          `json:"jsonrpc" enum:"2.0"`
	ID      json.RawMessage `json:"id"`
	Method  string          `json:"method"`
	Params  json.RawMessage `json:"params,omitempty"`
}

var idPattern = regexp.MustCompile(`^["\d-]`)

// readRequest returns what it can of a faulty request too, since a client matches an error to its call by the ID.
func readRequest(raw []byte, contentType string) (found request, err error) {
	clean, err := body.NormalizeAs[request](raw, contentType)
	if clean == nil {
		clean = raw
	}
	_ = json.Unmarshal(clean, &found) // it fails only where Normalize has
	if !idPattern.Match(found.ID) {
		found.ID = nil
		err = cmp.Or(err, error(core.Invalid(core.Issue{Field: "id", Problem: "must be a string or a number"})))
	}
	if core.CodeOf(err) == core.CodeInvalid {
		err = core.Refuse(codeBadRequest, "This is not one JSON-RPC request: %s", err)
	}
	return found, err
}

func (r request) version() a2awire.Version {
	if strings.Contains(r.Method, "/") {
		return a2awire.V0
	}
	return a2awire.V1
}

// checkVersion compares only the major and the minor number.
func checkVersion(r *http.Request) error {
	const name = "A2A-Version"
	asked := strings.TrimSpace(cmp.Or(r.Header.Get(name), r.URL.Query().Get(name)))
	for version := range methods {
		if asked == "" || strings.HasPrefix(asked+".", string(version)+".") {
			return nil
		}
	}
	return core.Refuse(codeBadVersion, "This server speaks A2A %s and %s", a2awire.V1, a2awire.V0)
}

// read decodes an object by the same rules as a REST body.
func read[T any](raw json.RawMessage) (value T, _ error) {
	clean, err := body.NormalizeAs[T](raw, "")
	if err == nil {
		err = json.Unmarshal(clean, &value)
	}
	return value, err
}

type response struct {
	JSONRPC string          `json:"jsonrpc"`
	ID      json.RawMessage `json:"id"`
	Result  json.RawMessage `json:"result,omitempty"`
	Error   *rpcError       `json:"error,omitempty"`
}

// replier answers one request.
type replier struct {
	w       http.ResponseWriter
	id      json.RawMessage
	streams bool
}

func (r replier) encode(reply response) string {
	reply.JSONRPC, reply.ID = "2.0", r.id
	text, _ := json.Marshal(reply) // its raw parts were written or checked here
	return string(text)
}

func (r replier) frame(reply response) string { return "data: " + r.encode(reply) + "\n\n" }

// write sends a stream's only reply as an event: clients that asked for one take plain JSON for an empty stream.
func (r replier) write(status int, reply response) {
	contentType, encode := "application/json", r.encode
	if r.streams && status == http.StatusOK {
		contentType, encode = "text/event-stream", r.frame
	}
	r.w.Header().Set("Content-Type", contentType)
	r.w.WriteHeader(status)
	_, _ = r.w.Write([]byte(encode(reply))) // the client has gone
}

func (r replier) refuse(ctx context.Context, err error) {
	refusal := api.Refusal(ctx, err)
	status := statusOf(refusal)
	if refusal.RetryAfter > 0 {
		r.w.Header().Set("Retry-After", strconv.Itoa(api.Seconds(refusal.RetryAfter)))
	}
	if status == http.StatusUnauthorized {
		r.w.Header().Set("WWW-Authenticate", "Bearer")
	}
	r.write(status, response{Error: errorOf(refusal)})
}
