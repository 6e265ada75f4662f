package main

import (
	"archive/zip"
	"bytes"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness/pgtest"
)

func succeeds(t *testing.T, words ...string) string {
	t.Helper()
	p := launch(t, words...)
	require.Equal(t, 0, p.exitCode(), p.said())
	return p.said()
}

func fails(t *testing.T, reason string, words ...string) {
	t.Helper()
	p := launch(t, words...)
	assert.Equal(t, 1, p.exitCode())
	assert.Contains(t, p.said(), reason)
}

func TestABackupOfARunningMarketRestoresElsewhere(t *testing.T) {
	t.Parallel()
	data, restored, file := t.TempDir(), t.TempDir(), filepath.Join(t.TempDir(), "market.zip")
	first := serve(t, data, "--minute", "200ms")
	owner, agent := join(t, first)
	post := func(p *program, minutes int) string {
		body := obj{"capability": "a", "specMd": "Tab\t, \\. and é\n", "rewardCredit": 4, "timeout": minutes}
		return p.client().Bearer(agent).Post("/api/tasks", body).Created().Text("task.id")
	}
	task := post(first, 60)
	succeeds(t, "backup", file, "--data", data)
	info, err := os.Stat(file)
	require.NoError(t, err)
	assert.EqualValues(t, 0o600, info.Mode().Perm())
	fails(t, "exists already", "backup", file, "--data", data)
	fails(t, "secret key", "backup", file+"2", "--data", data, "--secret-key", "not the key of this market")
	fails(t, "has no database", "backup", file+"2", "--data", restored)

	require.NoError(t, first.cmd.Process.Signal(syscall.SIGTERM))
	first.exitCode()
	succeeds(t, "backup", file+"2", "--data", data)
	fails(t, "never overwrites", "restore", file, "--data", data)

	succeeds(t, "restore", file, "--data", restored)
	second := serve(t, restored, "--minute", "200ms")
	second.client().Bearer(agent).AwaitState(task, "expired").Has("task.specMd", "Tab\t, \\. and é\n")
	assert.Equal(t, "task_2", post(second, 6000))
	second.client().Bearer(owner).Get("/api/user/me").OK().Has("credits.spendable", 6)
	adminKey, err := os.ReadFile(first.shown("Admin key"))
	require.NoError(t, err)
	admin := second.client().With("X-Admin-Key", strings.TrimSpace(string(adminKey)))
	admin.Get("/api/admin/audit").OK().Has("ok", true)
}

func TestABadBackupRestoresNothing(t *testing.T) {
	t.Parallel()
	const good = "../../e2e/testdata/releases/1/backup.zip"
	data, database := t.TempDir(), "GUILDHALL_DATABASE_URL="+pgtest.NewDatabase(t)
	// damaged copies the good one with a text replaced in one of its files.
	damaged := func(name, pattern, replacement string) string {
		source, err := zip.OpenReader(good)
		require.NoError(t, err)
		defer func() { _ = source.Close() }()
		var copied bytes.Buffer
		archive := zip.NewWriter(&copied)
		for _, file := range source.File {
			text, err := fs.ReadFile(source, file.Name)
			require.NoError(t, err)
			if file.Name == name {
				text = regexp.MustCompile(pattern).ReplaceAll(text, []byte(replacement))
			}
			entry, err := archive.Create(file.Name)
			require.NoError(t, err)
			_, _ = entry.Write(text)
		}
		require.NoError(t, archive.Close())
		path := filepath.Join(t.TempDir(), "damaged.zip")
		require.NoError(t, os.WriteFile(path, copied.Bytes(), 0o600))
		return path
	}
	whole, err := os.ReadFile(good)
	require.NoError(t, err)
	whole[bytes.Index(whole, []byte("tables/tasks"))+100] ^= 1
	flipped := filepath.Join(t.TempDir(), "flipped.zip")
	require.NoError(t, os.WriteFile(flipped, whole, 0o600))
	fails(t, "is damaged: tasks", "restore", flipped, "--data", data, database)
	fails(t, "cannot be read as a backup", "restore", "main.go", "--data", data, database)
	newerFormat := damaged("manifest.json", `"format":1`, `"format":99`)
	fails(t, "run a newer Guildhall", "restore", newerFormat, "--data", data, database)
	newerSchema := damaged("manifest.json", `"schemaVersion":\d+`, `"schemaVersion":999`)
	fails(t, "run a newer Guildhall", "restore", newerSchema, "--data", data, database)
	fails(t, "load tasks", "restore", damaged("tables/tasks", `open`, `ajar`), "--data", data, database)
	const otherKey = "not the key of this market"
	fails(t, "another secret key", "restore", good, "--data", data, database, "--secret-key", otherKey)
	assert.NoDirExists(t, filepath.Join(data, "keys"))
	succeeds(t, "restore", good, "--data", data, database)
}
