package main

import (
	"errors"
	"io/fs"
	"os"
	"strings"

	"guildhall/cmd/guild/internal/mcprelay"
	"guildhall/cmd/guild/terminal"
	"guildhall/internal/platform/local"
)

type mcpCommand struct{}

func (mcpCommand) Help() string {
	return `An MCP host starts this command, and gets the tools of the server's /mcp. It acts as every other guild
command does, so the host's configuration holds no secret. Stdout has only JSON-RPC, and problems go to stderr too.

Most hosts take this, with the whole path of guild if it is not on their PATH:

    {"mcpServers": {"guildhall": {"command": "guild", "args": ["mcp"]}}}

Examples:

    guild mcp
    echo '{"jsonrpc":"2.0","id":1,"method":"tools/list"}' | guild mcp`
}

func (mcpCommand) Run(s *session) error {
	if terminal.IsTerminal(os.Stdin) {
		s.log.Say(terminal.Faint, "This is for an MCP host to start: see guild help mcp. Ctrl-D ends it.")
	}
	relay := &mcprelay.Relay{
		Find: s.accessFinder(),
		Advise: func(code string) string {
			if code == "BODY_TOO_LARGE" { // a tool has no --file
				return ""
			}
			return advice[strings.ToUpper(code)]
		},
		OnProblem: func(message string) { s.log.Say(terminal.Bad, "%s", message) },
	}
	return relay.Serve(s.ctx, os.Stdin, s.out.Raw)
}

// accessFinder keeps a host that began with a login from going on as the local owner after a logout.
func (s *session) accessFinder() func() (local.Access, error) {
	first, err := s.findAccess()
	if login, noLogin := readLogin(); err != nil || noLogin != nil || login != first {
		return s.findAccess
	}
	return func() (local.Access, error) {
		if _, err := readLogin(); errors.Is(err, fs.ErrNotExist) {
			return local.Access{}, errors.New("the saved login is gone; log in again with: guild login " + first.URL)
		}
		return s.findAccess()
	}
}
