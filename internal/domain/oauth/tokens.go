package oauth

import (
	"regexp"
	"strings"
	"time"

	"guildhall/internal/domain/core"
)

// What each secret begins with.
const (
	CodePrefix    = "mcp_code_"
	AccessPrefix  = "mcp_access_"
	RefreshPrefix = "mcp_refresh_"
)

const (
	// KeptTokens is how many of a connection's newest pairs of tokens are remembered.
	KeptTokens = 20

	accessLifetime = time.Hour
	// refreshGrace is for hosts that refresh from several places at once, or lose a reply.
	refreshGrace = 2 * time.Minute
)

// Tokens are what a client is given. Their JSON is a stored format.
type Tokens struct {
	Access    string    `json:"access"`
	Refresh   string    `json:"refresh"`
	ExpiresAt time.Time `json:"expiresAt"`
}

// RefreshToken joins a stem, which all of a connection's refresh tokens share, to a part of its own. So a token
// is known as the connection's however long ago it was replaced, and need not be remembered.
func RefreshToken(stem, own string) string { return stem + "." + own }

// Stem returns that of a refresh token.
func Stem(token string) string {
	stem, _, _ := strings.Cut(token, ".")
	return stem
}

// RefreshRecord is what is remembered of a refresh token. It is zero for one that is too old for that.
type RefreshRecord struct {
	Newest     bool
	ReplacedAt time.Time
}

// TokenCall asks for tokens, with a code or a refresh token.
type TokenCall struct {
	GrantType, Client        string
	Code, Verifier, Redirect string
	RefreshToken             string
	Resources                []string
}

var verifierForm = regexp.MustCompile(`^[\w.~-]{43,128}$`)

// Check refuses a call that no connection could answer.
func (c TokenCall) Check(site Site) error {
	switch {
	case c.GrantType == "":
		return core.Refuse(CodeInvalidRequest, "grant_type is required, in a form-encoded body")
	case c.GrantType != GrantCode && c.GrantType != GrantRefresh:
		return core.Refuse(CodeUnsupportedGrant, "grant_type must be %s or %s", GrantCode, GrantRefresh)
	case c.GrantType == GrantRefresh && c.RefreshToken == "":
		return core.Refuse(CodeInvalidRequest, "refresh_token is required")
	case c.GrantType == GrantCode && (c.Code == "" || c.Client == ""):
		return core.Refuse(CodeInvalidRequest, "code and client_id are required")
	case c.GrantType == GrantCode && !verifierForm.MatchString(c.Verifier):
		return core.Refuse(CodeInvalidRequest, "code_verifier must be 43 to 128 letters, digits and - . _ ~")
	}
	return site.RequireResource(c.Resources)
}
