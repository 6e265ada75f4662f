package main

import (
	"slices"

	"guildhall/client"
	"guildhall/cmd/guild/terminal"
)

type tokenCommand struct {
	Create tokenCreateCommand `cmd:"" default:"withargs" help:"Make a token, and print it. This is the default."`
	Ls     tokenLsCommand     `cmd:"" help:"List the tokens."`
	Revoke tokenRevokeCommand `cmd:"" help:"Revoke a token. Its workers stop at once."`
}

const tokenHelp = `On the other machine, set GUILD_URL to the server's address and GUILD_TOKEN to the token.
With --work-only, a token can take tasks and hand in results, but cannot post, list, cancel or read any result.

Examples:

    guild token --name gpu-box --work-only
    guild token ls
    guild token revoke token_12`

func (tokenCommand) Help() string { return tokenHelp }

type tokenCreateCommand struct {
	Name     string `default:"token" placeholder:"NAME" help:"To tell it from others."`
	WorkOnly bool   `help:"Make one that is only for guild work."`
	jsonFlag `embed:""`
}

func (tokenCreateCommand) Help() string { return tokenHelp }

func (c *tokenCreateCommand) Run(s *session) error {
	server, err := s.connect()
	if err != nil {
		return err
	}
	var scopes []string
	if c.WorkOnly {
		scopes = client.WorkScopes()
	}
	token, err := server.CreateToken(s.ctx, c.Name, scopes...)
	if err != nil {
		return err
	}
	if c.JSON {
		return s.out.JSON(struct {
			client.Token
			URL string `json:"url"`
		}{token, server.URL})
	}
	s.out.Say(terminal.Plain, "%s", token.Value)
	s.log.Say(terminal.Plain, "That is %s, and it is not shown again. Set GUILD_TOKEN to it, and GUILD_URL to %s.",
		token.ID, server.URL)
	if onThisMachine(server.URL) {
		s.log.Say(terminal.Plain, "Another machine needs an address that it can reach: see the server's --listen.")
	}
	return nil
}

type tokenLsCommand struct {
	jsonFlag `embed:""`
}

func (c *tokenLsCommand) Run(s *session) error {
	server, err := s.connect()
	if err != nil {
		return err
	}
	tokens, err := server.Tokens(s.ctx)
	if err != nil {
		return err
	}
	if c.JSON {
		return s.out.JSON(tokens)
	}
	rows := make([]terminal.Row, len(tokens))
	for i, token := range tokens {
		rows[i].Cells = []string{token.ID, powers(token), ago(token.CreatedAt), token.Name}
	}
	s.out.Table([]string{"ID", "CAN", "MADE", "NAME"}, rows)
	return nil
}

func powers(token client.Token) string {
	switch {
	case slices.Equal(token.Scopes, client.WorkScopes()):
		return "only work"
	case slices.Contains(token.Scopes, "tasks:write"):
		return "post and more"
	}
	return "not post"
}

type tokenRevokeCommand struct {
	ID string `arg:"" help:"From guild token ls."`
}

func (c *tokenRevokeCommand) Run(s *session) error {
	server, err := s.connect()
	if err != nil {
		return err
	}
	if err := server.RevokeToken(s.ctx, c.ID); err != nil {
		return err
	}
	s.log.Say(terminal.Good, "%s is revoked.", c.ID)
	return nil
}
