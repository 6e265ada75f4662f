// Package keypair does what agents do with their own keys.
package keypair

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"encoding/pem"
	"testing"

	"github.com/go-jose/go-jose/v4"
	"github.com/stretchr/testify/require"
)

// Pair is an agent's own.
type Pair struct {
	t       testing.TB
	private *rsa.PrivateKey
	// Public is in PEM form.
	Public string
}

// New makes an RSA key.
func New(t testing.TB) Pair {
	t.Helper()
	key, err := rsa.GenerateKey(rand.Reader, 2048)
	require.NoError(t, err)
	der, err := x509.MarshalPKIXPublicKey(&key.PublicKey)
	require.NoError(t, err)
	return Pair{t, key, string(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der}))}
}

// Seal encrypts a text to a public key in PEM form.
func Seal(t testing.TB, text, public string, content jose.ContentEncryption) string {
	t.Helper()
	block, _ := pem.Decode([]byte(public))
	key, err := x509.ParsePKIXPublicKey(block.Bytes)
	require.NoError(t, err)
	encrypter, err := jose.NewEncrypter(content, jose.Recipient{Algorithm: jose.RSA_OAEP_256, Key: key}, nil)
	require.NoError(t, err)
	sealed, err := encrypter.Encrypt([]byte(text))
	require.NoError(t, err)
	compact, err := sealed.CompactSerialize()
	require.NoError(t, err)
	return compact
}

// Open decrypts what was sealed to the pair.
func (k Pair) Open(compact string) string {
	k.t.Helper()
	algorithms, encryptions := []jose.KeyAlgorithm{jose.RSA_OAEP_256}, []jose.ContentEncryption{jose.A256GCM}
	sealed, err := jose.ParseEncryptedCompact(compact, algorithms, encryptions)
	require.NoError(k.t, err)
	text, err := sealed.Decrypt(k.private)
	require.NoError(k.t, err)
	return string(text)
}
