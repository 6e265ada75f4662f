package chain_test

import (
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"os"
	"testing"

	"github.com/ethereum/go-ethereum/common/hexutil"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/payment"
	"guildhall/internal/platform/chain"
)

// contracts/vector.js writes the vector.
func TestTheDigestAndSignatureAreThoseOfEthers(t *testing.T) {
	var vector struct {
		Key, Digest, Signature string
		Invoice                payment.Invoice
	}
	text, err := os.ReadFile("testdata/vector.json")
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(text, &vector))
	digest, err := vector.Invoice.Digest()
	require.NoError(t, err)
	assert.Equal(t, vector.Digest, hexutil.Encode(digest))
	key, err := chain.ParseKey("the key", vector.Key)
	require.NoError(t, err)
	require.NoError(t, chain.Sign(&vector.Invoice, key))
	assert.Equal(t, vector.Signature, vector.Invoice.Signature)
}

func TestNoErrorQuotesTheNodesURL(t *testing.T) {
	for name, answer := range map[string]http.HandlerFunc{
		"a status": func(w http.ResponseWriter, r *http.Request) {
			http.Error(w, r.URL.Path, http.StatusTooManyRequests)
		},
		"no JSON": func(w http.ResponseWriter, r *http.Request) { _, _ = w.Write([]byte(r.URL.Path)) },
		"a cut":   func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
	} {
		node := httptest.NewServer(answer)
		_, err := chain.Dial(t.Context(), node.URL+"/secret", 1)
		node.Close()
		require.ErrorIs(t, err, chain.ErrNode, name)
		assert.NotContains(t, err.Error(), "secret", name)
	}
}
