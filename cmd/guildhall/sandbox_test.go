package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"regexp"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/e2e/harness"
	"guildhall/internal/platform/chain"
	"guildhall/internal/platform/chain/sandbox"
)

func launchSandbox(t *testing.T, data string, more ...string) *program {
	return launch(t, append([]string{"sandbox"}, serveArgs(data, more...)[1:]...)...)
}

func TestTheSandboxServesAChainAndKeepsNothing(t *testing.T) {
	t.Parallel()
	data, handle := t.TempDir(), harness.JSON{"handle": "tester", "password": harness.Password}
	p := launchSandbox(t, data).awaitReady()
	var info sandbox.Info
	text, err := os.ReadFile(filepath.Join(data, "sandbox.json"))
	require.NoError(t, err)
	require.NoError(t, json.Unmarshal(text, &info))
	buyer := p.client().Bearer(p.client().Post(harness.OT("register"), handle).Created().Text("tokenValue"))
	task := buyer.PostOpenPrice(harness.JSON{"timeout": 60}).Created()
	assert.InDelta(t, 60, task.Get("task.expiresAt").Time().Sub(task.Get("task.createdAt").Time()).Seconds(), 0.01)

	deploy := launch(t, "router", "deploy", "--rpc-url", info.RPCURL, "--chain-id", "1337",
		"GUILDHALL_DEPLOYER_KEY="+info.Accounts[0].PrivateKey, "GUILDHALL_SIGNER_KEY="+info.Accounts[1].PrivateKey)
	require.Equal(t, 0, deploy.exitCode(), deploy.said())
	client, err := chain.Connect(t.Context(), chain.Config{
		RPCURL: info.RPCURL, ChainID: info.ChainID, TokenSymbol: info.Symbol, TokenAddress: info.Token,
		RouterAddress: regexp.MustCompile(`0x\w{40}`).FindString(deploy.said()), SignerKey: info.Accounts[1].PrivateKey,
	})
	require.NoError(t, err)
	client.Close()

	require.NoError(t, p.cmd.Process.Signal(syscall.SIGTERM))
	require.Equal(t, 0, p.exitCode(), p.said())
	mistaken := launch(t, serveArgs(data)...)
	assert.Equal(t, 1, mistaken.exitCode())
	assert.Contains(t, mistaken.said(), "belongs to a sandbox")
	launchSandbox(t, data).awaitReady().client().Post(harness.OT("register"), handle).Created()
}

func TestTheSandboxRefusesARealInstallation(t *testing.T) {
	t.Parallel()
	data := t.TempDir()
	require.NoError(t, os.Mkdir(filepath.Join(data, "keys"), 0o700))
	for _, copied := range []string{"sandbox.json", ".sandbox"} {
		require.NoError(t, os.WriteFile(filepath.Join(data, copied), []byte("{}"), 0o600))
	}
	for want, p := range map[string]*program{
		"may be a real installation": launchSandbox(t, data),
		"brings its own Postgres":    launchSandbox(t, t.TempDir(), "GUILDHALL_DATABASE_URL=postgres:///real"),
	} {
		assert.Equal(t, 1, p.exitCode())
		assert.Contains(t, p.said(), want)
	}
	assert.DirExists(t, filepath.Join(data, "keys"))
}
