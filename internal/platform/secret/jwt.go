package secret

import (
	"crypto/rand"
	"time"

	"github.com/golang-jwt/jwt/v5"
)

type claims struct {
	jwt.RegisteredClaims
	Holder    string `json:"id"`
	TokenType string `json:"tokenType"`
}

// SignJWT returns a token that tells its holder who it is for and when it ends. The
// server finds tokens by their hash, like any other secret, so that it can revoke them.
func (k Keyring) SignJWT(tokenType, holder string, issued, expires time.Time) (string, error) {
	return jwt.NewWithClaims(jwt.SigningMethodHS256, claims{
		RegisteredClaims: jwt.RegisteredClaims{
			Issuer: "guildhall", Subject: holder, ID: rand.Text(),
			IssuedAt: jwt.NewNumericDate(issued), ExpiresAt: jwt.NewNumericDate(expires),
		},
		Holder: holder, TokenType: tokenType,
	}).SignedString(k.derive("jwt"))
}
