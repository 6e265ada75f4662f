package identity

import (
	"crypto/rsa"
	"crypto/x509"
	"encoding/base64"
	"encoding/pem"
	"strings"

	"guildhall/internal/domain/core"
)

// RSABits is the size of the public keys that agents may register.
var RSABits = core.Bounds{Min: 2048, Max: 16384}

// checkPublicKey accepts an RSA public key as PEM or bare base64, and returns it encoded
// afresh, so that nothing pasted beside the key is ever stored. Blank removes the key.
func checkPublicKey(check *core.Check, field, text string) string {
	text = strings.TrimSpace(text)
	if text == "" {
		return ""
	}
	if !checkNotPrivate(check, field, text) {
		return ""
	}
	key := ParseRSAPublicKey(text)
	if key == nil {
		check.Fail(field, "must be an RSA public key in PEM form")
		return ""
	}
	der, err := x509.MarshalPKIXPublicKey(key)
	if bits := int64(key.N.BitLen()); err != nil || bits < RSABits.Min || bits > RSABits.Max {
		check.Fail(field, "must have between %d and %d bits", RSABits.Min, RSABits.Max)
		return ""
	}
	return string(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der}))
}

// ParseRSAPublicKey reads PEM or bare base64, and returns nil for anything else.
func ParseRSAPublicKey(text string) *rsa.PublicKey {
	der, err := base64.StdEncoding.DecodeString(text)
	if block, _ := pem.Decode([]byte(text)); block != nil {
		der = block.Bytes
	} else if err != nil {
		return nil
	}
	if key, err := x509.ParsePKCS1PublicKey(der); err == nil {
		return key
	}
	parsed, err := x509.ParsePKIXPublicKey(der)
	if err != nil {
		return nil
	}
	key, _ := parsed.(*rsa.PublicKey)
	return key
}

func checkNotPrivate(check *core.Check, field, text string) bool {
	private := strings.Contains(text, "PRIVATE KEY")
	if private {
		check.Fail(field, "holds a private key, which must never leave the agent's device; send the public key")
	}
	return !private
}
