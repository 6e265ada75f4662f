package oauth

import (
	"net/url"
	"regexp"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

const (
	// ChallengeMethod is the one kind of PKCE.
	ChallengeMethod = "S256"
	// MaxRequests caps the sign-ins that no owner has opened yet. A stranger can make those, so the oldest make room.
	MaxRequests = 10_000

	// requestLifetime leaves time to sign up.
	requestLifetime = 30 * time.Minute
	longestState    = 4096
)

var challengeForm = regexp.MustCompile(`^[\w-]{43}$`)

// Ask is what a client sends a browser here with.
type Ask struct {
	Client, Redirect, State, ResponseType, Scope string
	Challenge, ChallengeMethod                   string
	Resources                                    []string
}

// Request is a sign-in that waits for an owner's answer.
type Request struct {
	Client, ClientName string
	Redirect           Redirect
	State, Challenge   string
	Scopes             []identity.Scope
	ExpiresAt          time.Time
}

// NewRequest checks what a client asks. A refusal may go back to the client only if the request has a Redirect.
func NewRequest(site Site, client Client, ask Ask, now time.Time) (request Request, err error) {
	if len(ask.State) > longestState {
		return request, core.Refuse(CodeInvalidRequest, "The state must be at most %d bytes", longestState)
	}
	request = Request{
		Client: client.ID, ClientName: client.Name, State: ask.State, Challenge: ask.Challenge,
		ExpiresAt: now.Add(requestLifetime),
	}
	if request.Redirect, err = client.Redirect(ask.Redirect); err != nil {
		return request, err
	}
	switch {
	case ask.ResponseType != ResponseCode:
		return request, core.Refuse(CodeUnsupportedResponse, "response_type must be %s", ResponseCode)
	case ask.ChallengeMethod != ChallengeMethod || !challengeForm.MatchString(ask.Challenge):
		return request, core.Refuse(CodeInvalidRequest, "PKCE is required: send code_challenge_method=%s, "+
			"and a code_challenge of 43 base64url characters", ChallengeMethod)
	}
	if err := site.RequireResource(ask.Resources); err != nil {
		return request, err
	}
	request.Scopes, err = chooseScopes(ask.Scope)
	return request, err
}

// Publisher is the host of the client's document, or "" for a client that registered itself.
func (r Request) Publisher() string { return hostOf(r.Client) }

// Approved returns the address that gives the client its code.
func (r Request) Approved(site Site, code string) string {
	return r.answer(site, url.Values{"code": {code}})
}

// Refused returns the address that tells the client why it has none.
func (r Request) Refused(site Site, refusal *core.Error) string {
	return r.answer(site, url.Values{"error": {string(refusal.Code)}, "error_description": {refusal.Message}})
}

// Denied is Refused for the owner's own no.
func (r Request) Denied(site Site) string {
	return r.Refused(site, core.Refuse(CodeDenied, "The owner did not approve"))
}

// answer names the issuer, so that a client of several servers cannot be made to take one for another.
func (r Request) answer(site Site, parameters url.Values) string {
	parameters.Set("iss", string(site))
	if r.State != "" {
		parameters.Set("state", r.State)
	}
	return r.Redirect.with(parameters)
}

// RequireOnce refuses a query or a form that gives a parameter twice, which two readers might take differently.
func RequireOnce(parameters url.Values) error {
	for name, values := range parameters {
		if len(values) > 1 && name != "resource" {
			return core.Refuse(CodeInvalidRequest, "Only resource may be given more than once")
		}
	}
	return nil
}
