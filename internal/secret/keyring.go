// Package secret makes, hashes and checks keys, tokens and passwords.
package secret

import (
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/hex"
)

// Keyring derives a separate key for each purpose from the installation's secret key.
type Keyring struct{ master []byte }

// NewKeyring wraps the installation's secret key.
func NewKeyring(secretKey string) Keyring { return Keyring{[]byte(secretKey)} }

// Fingerprint identifies the secret key without revealing it.
func (k Keyring) Fingerprint() []byte { return k.derive("fingerprint") }

// The purposes are part of the stored format: changing one orphans what it protected.
func (k Keyring) derive(purpose string) []byte {
	mac := hmac.New(sha256.New, k.master)
	mac.Write([]byte(purpose))
	return mac.Sum(nil)
}

// Random returns a prefix and 256 random bits in hexadecimal.
func Random(prefix string) string {
	var bits [32]byte
	_, _ = rand.Read(bits[:]) // never fails
	return prefix + hex.EncodeToString(bits[:])
}

// Hash is how a random secret is stored. Unlike a password, it needs no slow hash.
func Hash(secret string) []byte {
	sum := sha256.Sum256([]byte(secret))
	return sum[:]
}

// Equal compares two secrets in constant time.
func Equal(a, b string) bool { return hmac.Equal(Hash(a), Hash(b)) }
