// Package secret makes, hashes and checks keys, tokens and passwords.
package secret

import (
	"crypto/cipher"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"

	"golang.org/x/crypto/chacha20poly1305"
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

// Digest is a hash that cannot be guessed at without the installation's key.
func (k Keyring) Digest(parts ...string) []byte {
	mac := hmac.New(sha256.New, k.derive("digest"))
	for _, part := range parts {
		mac.Write(binary.BigEndian.AppendUint64(nil, uint64(len(part))))
		mac.Write([]byte(part))
	}
	return mac.Sum(nil)
}

// Seal encrypts a secret that must be read back.
func (k Keyring) Seal(plain []byte) []byte {
	nonce := make([]byte, chacha20poly1305.NonceSizeX)
	_, _ = rand.Read(nonce) // never fails
	return k.cipher().Seal(nonce, nonce, plain, nil)
}

// Open decrypts what Seal made.
func (k Keyring) Open(sealed []byte) ([]byte, error) {
	if len(sealed) < chacha20poly1305.NonceSizeX {
		return nil, errors.New("a sealed secret is cut short")
	}
	return k.cipher().Open(nil, sealed[:chacha20poly1305.NonceSizeX], sealed[chacha20poly1305.NonceSizeX:], nil)
}

// XChaCha20's nonces are long enough to pick at random for as many replies as we will ever seal.
func (k Keyring) cipher() cipher.AEAD {
	aead, _ := chacha20poly1305.NewX(k.derive("seal")) // fails only for a key of the wrong length
	return aead
}
