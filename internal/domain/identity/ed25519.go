package identity

import (
	"bytes"
	"crypto/ed25519"
	"crypto/x509"
	"encoding/base64"
	"encoding/hex"
	"encoding/json"
	"encoding/pem"
	"strings"
)

// sshPrefix is what an OpenSSH key has before its 32 bytes: its type and their length, each after a length.
const sshPrefix = "\x00\x00\x00\x0bssh-ed25519\x00\x00\x00\x20"

// parseEd25519 reads a public key as PEM, an OpenSSH line, a JWK, or raw or SPKI bytes in base64 or hexadecimal.
// It returns nil for anything else.
func parseEd25519(text string) ed25519.PublicKey {
	data := keyBytes(strings.TrimSpace(text))
	if raw := bytes.TrimPrefix(data, []byte(sshPrefix)); len(raw) == ed25519.PublicKeySize {
		return raw
	}
	parsed, _ := x509.ParsePKIXPublicKey(data) // nil unless it is a key
	key, _ := parsed.(ed25519.PublicKey)
	return key
}

// keyBytes takes off whatever is around a key's bytes.
func keyBytes(text string) []byte {
	if block, _ := pem.Decode([]byte(text)); block != nil {
		return block.Bytes
	}
	if words := strings.Fields(text); len(words) > 1 && words[0] == "ssh-ed25519" {
		return decodeBytes(words[1])
	}
	var jwk struct{ Crv, X string }
	if json.Unmarshal([]byte(text), &jwk) == nil && jwk.Crv == "Ed25519" {
		return decodeBytes(jwk.X)
	}
	return decodeBytes(strings.TrimPrefix(text, "ed25519:"))
}

var standardBase64 = strings.NewReplacer("-", "+", "_", "/", "=", "")

// decodeBytes reads hexadecimal, or either base64 with or without its padding, however it is wrapped.
// It returns nil for anything else.
func decodeBytes(text string) []byte {
	text = strings.Join(strings.Fields(text), "")
	if data, err := hex.DecodeString(strings.TrimPrefix(text, "0x")); err == nil {
		return data
	}
	if data, err := base64.RawStdEncoding.DecodeString(standardBase64.Replace(text)); err == nil {
		return data
	}
	return nil
}
