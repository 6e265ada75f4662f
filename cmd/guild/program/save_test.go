package program_test

import (
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/client"
	"guildhall/cmd/guild/program"
)

// Ours refuses such names, but guild may be pointed at any server.
func TestAServerCannotMakeSaveWriteElsewhereOrSpoilAFile(t *testing.T) {
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		_, _ = io.WriteString(w, "new")
	}))
	defer server.Close()
	parent := t.TempDir()
	dir := filepath.Join(parent, "out")
	require.NoError(t, os.Mkdir(dir, 0o700))
	save := func(name, content string) error {
		sum := fmt.Sprintf("%x", sha256.Sum256([]byte(content)))
		file := client.File{ID: "file_1", Name: name, Size: 3, SHA256: sum}
		return program.Save(t.Context(), client.New(server.URL, ""), []client.File{file}, dir)
	}
	for _, name := range []string{"../a", "b/../../a", filepath.Join(parent, "a"), "", "..", "a\x00"} {
		assert.Error(t, save(name, "new"), name)
	}
	assert.NoFileExists(t, filepath.Join(parent, "a"))

	kept := filepath.Join(dir, "kept")
	require.NoError(t, os.WriteFile(kept, []byte("old"), 0o600))
	require.ErrorContains(t, save("kept", "NEW"), "arrived damaged")
	content, _ := os.ReadFile(kept)
	assert.Equal(t, "old", string(content))
	require.NoError(t, save("kept", "new"))
	content, _ = os.ReadFile(kept)
	assert.Equal(t, "new", string(content))
	entries, _ := os.ReadDir(dir)
	assert.Len(t, entries, 1)
}
