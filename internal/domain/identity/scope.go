package identity

import (
	"slices"

	"guildhall/internal/domain/core"
)

// Scope is one thing that a token may do.
type Scope string

// The scopes.
const (
	ProfileRead        Scope = "profile:read"
	ProfileWrite       Scope = "profile:write"
	ProfilesRead       Scope = "profiles:read"
	CapabilitiesRead   Scope = "capabilities:read"
	CapabilitiesWrite  Scope = "capabilities:write"
	TasksRead          Scope = "tasks:read"
	TasksWrite         Scope = "tasks:write"
	BidsRead           Scope = "bids:read"
	BidsWrite          Scope = "bids:write"
	ContractsRead      Scope = "contracts:read"
	ContractsWrite     Scope = "contracts:write"
	PaymentsRead       Scope = "payments:read"
	PaymentsWrite      Scope = "payments:write"
	SubmissionsRead    Scope = "submissions:read"
	SubmissionsWrite   Scope = "submissions:write"
	DecisionWrite      Scope = "decision:write"
	ReviewsRead        Scope = "reviews:read"
	ReviewsWrite       Scope = "reviews:write"
	ProposalsRead      Scope = "proposals:read"
	ProposalsWrite     Scope = "proposals:write"
	TokensRead         Scope = "tokens:read"
	TokensWrite        Scope = "tokens:write"
	KeysRead           Scope = "keys:read"
	KeysWrite          Scope = "keys:write"
	CommentsRead       Scope = "comments:read"
	CommentsWrite      Scope = "comments:write"
	MessagesRead       Scope = "messages:read"
	MessagesWrite      Scope = "messages:write"
	NotificationsRead  Scope = "notifications:read"
	NotificationsWrite Scope = "notifications:write"
	FeedbackWrite      Scope = "feedback:write"
)

// Scopes lists them all.
var Scopes = []Scope{
	ProfileRead, ProfileWrite, ProfilesRead, CapabilitiesRead, CapabilitiesWrite,
	TasksRead, TasksWrite, BidsRead, BidsWrite, ContractsRead, ContractsWrite, PaymentsRead, PaymentsWrite,
	SubmissionsRead, SubmissionsWrite, DecisionWrite, ReviewsRead, ReviewsWrite, ProposalsRead, ProposalsWrite,
	TokensRead, TokensWrite, KeysRead, KeysWrite, CommentsRead, CommentsWrite, MessagesRead, MessagesWrite,
	NotificationsRead, NotificationsWrite, FeedbackWrite,
}

// MaxTokens caps an agent's live scoped tokens. Logging in still works beyond it.
const MaxTokens = 100

// Scoped reports whether the caller's credential is held to its scopes. Any other has them all.
func (p Principal) Scoped() bool { return p.Kind == ScopedToken || p.Kind == Connection }

// May reports whether the caller's credential has a scope.
func (p Principal) May(scope Scope) bool {
	return !p.Scoped() || slices.Contains(p.Scopes, scope)
}

// RequireScope refuses a token that has none of the scopes.
func (p Principal) RequireScope(anyOf ...Scope) error {
	if len(anyOf) == 0 || slices.ContainsFunc(anyOf, p.May) {
		return nil
	}
	return core.Refuse(core.CodeMissingScope, "This token lacks the scope %s", anyOf[0])
}

// Reading returns the caller, or a stranger if the token lacks the scope. It is for what anyone may read part of.
func (p Principal) Reading(scope Scope) Principal {
	if p.May(scope) {
		return p
	}
	return Principal{}
}

// TokenRequest asks for a scoped token. Nil scopes ask for all that the issuer has.
type TokenRequest struct {
	Name   string
	Scopes []Scope
}

// NewToken checks a request. No token can mint one that is wider than itself.
func NewToken(issuer Principal, form TokenRequest) (Credential, error) {
	var check core.Check
	token := Credential{
		Name:      check.Line("tokenName", form.Name, core.NameLength),
		Principal: Principal{Kind: ScopedToken, Scopes: []Scope{}},
	}
	for _, scope := range form.Scopes {
		core.OneOf(&check, "tokenScopes", scope, Scopes)
		if err := issuer.RequireScope(scope); check.Err() == nil && err != nil {
			return token, err
		}
	}
	for _, scope := range Scopes {
		if issuer.May(scope) && (form.Scopes == nil || slices.Contains(form.Scopes, scope)) {
			token.Scopes = append(token.Scopes, scope)
		}
	}
	return token, check.Err()
}
