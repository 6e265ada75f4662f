package postgres

import (
	"archive/zip"
	"bytes"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var quiet = slog.New(slog.DiscardHandler)

func ask(t *testing.T, url, sql string) (answer string, err error) {
	t.Helper()
	conn, err := pgx.Connect(t.Context(), url)
	if err != nil {
		return "", err
	}
	defer func() { _ = conn.Close(t.Context()) }()
	err = conn.QueryRow(t.Context(), sql).Scan(&answer)
	return answer, err
}

func TestTheServerIsPrivateAndComesBackAfterACrash(t *testing.T) {
	// Too long for a socket, awkward for Postgres, and closed to the account that it runs as.
	dir := filepath.Join(t.TempDir(), strings.Repeat("deep, ", 20), "postgres")
	server, err := Start(t.Context(), Config{Dir: dir, Password: "right", Log: quiet})
	require.NoError(t, err)
	defer server.Stop()

	addresses, err := ask(t, server.URL(), `SHOW listen_addresses`)
	require.NoError(t, err)
	assert.Empty(t, addresses)
	_, err = ask(t, strings.Replace(server.URL(), "right", "wrong", 1), `SELECT ''`)
	require.ErrorContains(t, err, "password authentication failed")
	for _, closed := range []string{dir, server.home.socketDir} {
		info, err := os.Stat(closed)
		require.NoError(t, err)
		assert.Equal(t, os.FileMode(0o700), info.Mode().Perm())
	}

	const started = `SELECT pg_postmaster_start_time()::text`
	before, err := ask(t, server.URL(), started)
	require.NoError(t, err)
	pidFile, err := os.ReadFile(filepath.Join(dir, "data", "postmaster.pid"))
	require.NoError(t, err)
	pid, err := strconv.Atoi(strings.Fields(string(pidFile))[0])
	require.NoError(t, err)
	require.NoError(t, syscall.Kill(pid, syscall.SIGKILL))
	assert.Eventually(t, func() bool {
		after, err := ask(t, server.URL(), started)
		return err == nil && after != before
	}, time.Minute, 50*time.Millisecond)
}

func TestAServerLeftRunningIsTakenOver(t *testing.T) {
	config := Config{Dir: t.TempDir(), Password: "right", Log: quiet}
	home, err := openHome(config.Dir)
	require.NoError(t, err)
	defer home.close()
	binDir, err := findBinaries("", quiet)
	require.NoError(t, err)
	orphan, err := (&Server{config: config, home: home, binDir: binDir}).launch(t.Context())
	require.NoError(t, err)

	server, err := Start(t.Context(), config)
	require.NoError(t, err)
	defer server.Stop()
	<-orphan.exited
	_, err = ask(t, server.URL(), `SELECT ''`)
	assert.NoError(t, err)
}

func TestExistingDataPicksItsOwnMajorVersion(t *testing.T) {
	found := []installation{{"broken", 0}, {"ancient", 11}, {"new", 17}, {"old", 15}}
	assert.Equal(t, "new", pickInstalled(found, ""))
	assert.Equal(t, "old", pickInstalled(found, "15"))
	_, err := findBinaries("99", quiet)
	assert.ErrorContains(t, err, "apt-get install postgresql-99")
}

func TestFetching(t *testing.T) {
	// A stand-in for the archive on Maven Central: a jar that holds a .txz that holds the programs.
	tree := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(tree, "bin"), 0o755))
	const script = "#!/bin/sh\necho 'postgres (PostgreSQL) 17.5'\n"
	require.NoError(t, os.WriteFile(filepath.Join(tree, "bin", "postgres"), []byte(script), 0o755))
	txz, err := exec.CommandContext(t.Context(), "tar", "-cJf", "-", "-C", tree, "bin").Output()
	require.NoError(t, err)
	var jar bytes.Buffer
	archive := zip.NewWriter(&jar)
	entry, err := archive.Create("postgres.txz")
	require.NoError(t, err)
	_, err = entry.Write(txz)
	require.NoError(t, err)
	require.NoError(t, archive.Close())
	repository := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !strings.HasPrefix(r.URL.Path, "/stocked/") || !strings.HasSuffix(r.URL.Path, ".jar") {
			http.NotFound(w, r)
			return
		}
		_, _ = w.Write(jar.Bytes())
	}))
	defer repository.Close()

	cache := t.TempDir()
	_, err = fetch(cache, repository.URL+"/empty", quiet)
	require.ErrorContains(t, err, "apt-get install postgresql")
	binDir, err := fetch(cache, repository.URL+"/stocked", quiet)
	require.NoError(t, err)
	assert.Equal(t, 17, inspect(binDir).major)
}
