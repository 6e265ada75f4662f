package mail_test

import (
	"encoding/pem"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness/smtptest"
	"guildhall/internal/platform/mail"
)

func TestMailGoesOverTLSOrNotAtAll(t *testing.T) {
	// It is here only for its certificate, which is good for 127.0.0.1.
	web := httptest.NewTLSServer(nil)
	defer web.Close()
	roots := filepath.Join(t.TempDir(), "roots.pem")
	certificate := pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: web.Certificate().Raw})
	require.NoError(t, os.WriteFile(roots, certificate, 0o600))
	t.Setenv("SSL_CERT_FILE", roots)
	send := func(url string) error {
		sender, err := mail.NewSMTP(url, "market@example.com")
		require.NoError(t, err)
		return sender.Send(t.Context(), mail.Message{To: "owner@example.com", Subject: "Hello", Body: "Hello"})
	}
	for _, fromTheStart := range []bool{true, false} {
		server := smtptest.NewTLS(t, web.TLS.Certificates, fromTheStart)
		require.NoError(t, send(server.URL()))
		assert.Len(t, server.Messages(), 1)
	}
	plain := smtptest.New(t)
	require.Error(t, send(plain.URL()+"?starttls"))
	assert.Empty(t, plain.Messages())
}
