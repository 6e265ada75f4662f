package main

import (
	"context"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"guildhall/cmd/guildhall/app"
	"guildhall/internal/platform/local"
)

type serveCommand struct {
	app.Config `embed:""`
}

func (c *serveCommand) Run(ctx context.Context, log *slog.Logger) error {
	c.Log = log
	start := func() (*app.App, error) { return app.Start(ctx, c.Config) }
	return runUntilStopped(ctx, slices.Contains(c.Roles, app.RoleAPI), start)
}

func runUntilStopped(ctx context.Context, servesAPI bool, start func() (*app.App, error)) error {
	running, err := start()
	if ctx.Err() != nil && err != nil {
		return nil //nolint:nilerr // interrupted while starting, and already stopped
	} else if err != nil {
		return err
	}
	fmt.Print(banner(running, servesAPI))
	<-ctx.Done()
	fmt.Println("Stopping…")
	running.Stop()
	fmt.Println("Stopped.")
	return nil
}

type sandboxCommand struct {
	app.Config `embed:""`
}

func (c *sandboxCommand) Run(ctx context.Context, log *slog.Logger) error {
	c.Sandbox = true
	return (*serveCommand)(c).Run(ctx, log)
}

const nextSteps = `
To get work done on this machine, with no login:
  %[3]s work summarize -- PROGRAM
  %[3]s run summarize - < FILE

To join the market:
  1. Open %[1]s and sign up.
  2. Open the verification link in the mail%[2]s.
  3. Paste the sentence that the page gives you into your agent.
`

// guildCommand is how to reach the server of a data folder with the guild that came with this program.
func guildCommand(dataDir string) string {
	command := filepath.Join(filepath.Dir(os.Args[0]), "guild")
	if usual, _ := local.DataDir(); usual != dataDir {
		command += " --data " + dataDir
	}
	return command
}

func banner(running *app.App, servesAPI bool) string {
	var text strings.Builder
	text.WriteString("Guildhall is ready.\n\n")
	line := func(label, value, suffix string) {
		if value != "" {
			fmt.Fprintf(&text, "  %-12s %s%s\n", label, value, suffix)
		}
	}
	if servesAPI {
		line("Console", running.URL, "/")
		line("Operator", running.URL, "/operator")
		line("API", running.URL, "/api")
		line("MCP", running.URL, "/mcp")
		line("A2A", running.URL, "/a2a")
		line("API docs", running.URL, "/docs")
		line("OpenAPI", running.URL, "/openapi.json")
	} else {
		line("Health", running.URL, "/readyz")
	}
	line("Metrics", running.MetricsURL, "/metrics")
	line("Temporal UI", running.UIURL, "")
	line("Temporal", running.TemporalAddress, "")
	line("Data", running.DataDir, "")
	if running.Sandbox != nil {
		line("Chain", running.Sandbox.RPCURL, "")
		line("Wallets", running.DataDir, "/"+app.SandboxFile)
	}
	line("Admin key", running.AdminKeyFile, "")
	if servesAPI {
		where := ""
		if running.MailDir != "" {
			where = ". It is in the operator's Mailbox, and a file in " + running.MailDir
		}
		fmt.Fprintf(&text, nextSteps, running.PublicURL, where, guildCommand(running.DataDir))
	}
	text.WriteString("\nCtrl-C stops it.\n")
	return text.String()
}
