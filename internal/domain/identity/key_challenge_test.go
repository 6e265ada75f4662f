package identity_test

import (
	"crypto/ecdh"
	"crypto/ed25519"
	"crypto/x509"
	"encoding/base64"
	"encoding/hex"
	"encoding/pem"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/crypto/ssh"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

var (
	signer       = ed25519.NewKeyFromSeed([]byte("a seed of thirty-two characters!"))
	signerPublic = signer.Public().(ed25519.PublicKey)
	inBase64     = base64.StdEncoding.EncodeToString
)

func challenged(t *testing.T, publicKey string) (*identity.IdentityKey, *identity.KeyChallenge, []byte) {
	t.Helper()
	key := identity.IdentityKey{ID: 2, Agent: 7, PublicKey: publicKey}
	challenge, err := key.Challenge("https://market.example", "3f9c", start)
	require.NoError(t, err, publicKey)
	return &key, &challenge, ed25519.Sign(signer, []byte(challenge.Payload))
}

func TestAnEd25519KeyIsVerifiedInEveryUsualForm(t *testing.T) {
	der, err := x509.MarshalPKIXPublicKey(signerPublic)
	require.NoError(t, err)
	sshKey, err := ssh.NewPublicKey(signerPublic)
	require.NoError(t, err)
	inPEM := string(pem.EncodeToMemory(&pem.Block{Type: "PUBLIC KEY", Bytes: der}))
	sshLine := string(ssh.MarshalAuthorizedKey(sshKey))
	forURLs := base64.RawURLEncoding.EncodeToString(signerPublic)
	for _, form := range []string{
		inPEM, strings.ReplaceAll(inPEM, "\n", "\r\n"), inBase64(der), hex.EncodeToString(der),
		sshLine, strings.TrimSpace(sshLine) + " ana@laptop", inBase64(sshKey.Marshal()),
		inBase64(signerPublic) + "\n", forURLs, "ed25519:" + inBase64(signerPublic),
		hex.EncodeToString(signerPublic), "0x" + strings.ToUpper(hex.EncodeToString(signerPublic)),
		`{"kty": "OKP", "crv": "Ed25519", "x": "` + forURLs + `"}`,
	} {
		key, challenge, signature := challenged(t, form)
		assert.NoError(t, key.Verify(challenge, inBase64(signature), start), form)
		assert.True(t, key.Verified(), form)
	}
}

func TestNoOtherKeyIsChallenged(t *testing.T) {
	forExchange, err := ecdh.X25519().NewPublicKey(signerPublic)
	require.NoError(t, err)
	der, err := x509.MarshalPKIXPublicKey(forExchange)
	require.NoError(t, err)
	for _, form := range []string{
		"any text of sixteen", "ssh-ed25519 AAAAC3NzaC1lZDI1NTE5", "ssh-rsa " + inBase64(signerPublic),
		inBase64(der), inBase64(signer), hex.EncodeToString(signerPublic[1:]),
		`{"kty": "OKP", "crv": "X25519", "x": "` + inBase64(signerPublic) + `"}`,
	} {
		_, err := identity.IdentityKey{PublicKey: form}.Challenge("", "", start)
		assert.Equal(t, core.CodeNotEd25519, core.CodeOf(err), form)
	}
}

func TestAChallengeTakesOneRightAnswerInTime(t *testing.T) {
	key, challenge, signature := challenged(t, inBase64(signerPublic))
	assert.Equal(t, "guildhall-key-challenge server=https://market.example profile=agent_7 key=pubkey_2 "+
		"nonce=3f9c expires=2027-01-01T00:10:00Z", challenge.Payload)

	withNewline := ed25519.Sign(signer, []byte(challenge.Payload+"\n"))
	for _, wrong := range []string{"", "not base64!", inBase64(signature[1:]), inBase64(withNewline)} {
		assert.Equal(t, []string{"signature"}, faultyFields(key.Verify(challenge, wrong, start)))
	}
	assert.ErrorContains(t, key.Verify(challenge, inBase64(signature), start.Add(10*time.Minute)), "has expired")
	assert.False(t, key.Verified())

	lastMoment := start.Add(10*time.Minute - time.Microsecond)
	require.NoError(t, key.Verify(challenge, hex.EncodeToString(signature), lastMoment))
	assert.Equal(t, lastMoment, key.VerifiedAt)
	assert.ErrorContains(t, key.Verify(challenge, inBase64(signature), start), "has been answered")
}
