package app

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"

	"guildhall/internal/platform/chain/sandbox"
	"guildhall/internal/platform/temporal"
)

const (
	// SandboxFile describes the sandbox's chain.
	SandboxFile = "sandbox.json"
	// sandboxMark says that a data folder may be wiped. It holds the folder's path, so that a copy of it marks nothing.
	sandboxMark = ".sandbox"
)

func (f folder) isSandbox() bool {
	mark, err := os.ReadFile(f.path(sandboxMark))
	return err == nil && string(mark) == f.path()
}

// chooseSandboxFolder makes a temporary folder, unless one is given that has nothing to lose.
func (a *App) chooseSandboxFolder(context.Context) (err error) {
	config := &a.config
	if !config.Sandbox {
		return nil
	}
	if config.DatabaseURL != "" || config.TemporalAddress != "" || config.Chain.RPCURL != "" {
		return errors.New("the sandbox brings its own Postgres, Temporal and chain; " +
			"leave out --database-url, --temporal-address and --rpc-url")
	}
	if config.Data == "" {
		config.Data, err = os.MkdirTemp("", "guildhall-sandbox-")
		a.onStop(func() { _ = os.RemoveAll(config.Data) })
		return err
	}
	given, err := openFolder(config.Data)
	if err != nil {
		return err
	}
	if entries, _ := os.ReadDir(config.Data); len(entries) > 0 && !given.isSandbox() {
		return fmt.Errorf("%s is not empty and is no sandbox's, so it may be a real installation; "+
			"pass an empty folder as --data, or none", config.Data)
	}
	return nil
}

// startSandbox wipes the last run's data, whose chain has gone, and starts a new chain.
func (a *App) startSandbox(ctx context.Context) error {
	if !a.config.Sandbox {
		if a.folder.isSandbox() {
			return fmt.Errorf("%s belongs to a sandbox, which wipes it at each start; "+
				"pass another folder as --data", a.folder)
		}
		return nil
	}
	// Marked first, so that a start that fails leaves a folder that can be used again.
	err := os.WriteFile(a.folder.path(sandboxMark), []byte(a.folder.path()), 0o600)
	for _, name := range []string{"postgres", "keys", "mail"} {
		err = errors.Join(err, os.RemoveAll(a.folder.path(name)))
	}
	if err != nil {
		return a.folder.unusable(err)
	}
	address, err := temporal.FreeAddress()
	if err != nil {
		return err
	}
	if a.Sandbox, err = sandbox.Start(ctx, address.Port, sandbox.USDCDecimals); err != nil {
		return err
	}
	a.onStop(func() { _ = a.Sandbox.Close() })
	a.background(ctx, a.Sandbox.KeepMining)
	given := a.config.Chain
	a.config.Chain = a.Sandbox.Config()
	a.config.Chain.Confirmations, a.config.Chain.FeeBps = given.Confirmations, given.FeeBps
	if err := a.config.Chain.Check(); err != nil {
		return err
	}
	text, err := json.MarshalIndent(a.Sandbox.Info, "", "  ")
	if err != nil {
		return err
	}
	return os.WriteFile(a.folder.path(SandboxFile), append(text, '\n'), 0o600)
}
