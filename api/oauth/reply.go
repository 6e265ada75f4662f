package oauth

import (
	"encoding/json"
	"net/http"
	"slices"
	"strconv"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/oauth"
)

// problem is OAuth's form of an error.
type problem struct {
	Error       core.Code `json:"error"`
	Description string    `json:"error_description"`
}

func fail(w http.ResponseWriter, refusal *core.Error) {
	status, code := api.Status(refusal), refusal.Code
	switch {
	case code == oauth.CodeInvalidClient:
		status = http.StatusUnauthorized
	case slices.Contains(oauth.Codes, code):
	case refusal.RetryAfter > 0:
		code = "temporarily_unavailable"
		w.Header().Set("Retry-After", strconv.Itoa(api.Seconds(refusal.RetryAfter)))
	case status >= http.StatusInternalServerError:
		code = "server_error"
	default:
		code = oauth.CodeInvalidRequest
	}
	reply(w, status, problem{code, refusal.Message})
}

func reply[T any](w http.ResponseWriter, status int, body T) {
	w.Header().Set("Content-Type", "application/json")
	w.WriteHeader(status)
	_ = json.NewEncoder(w).Encode(body) // the client has gone
}
