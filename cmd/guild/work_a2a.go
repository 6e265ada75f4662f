package main

import (
	"errors"
	"fmt"
	"os"
	"strings"

	"golang.org/x/net/http/httpguts"

	"guildhall/client"
	"guildhall/cmd/guild/internal/a2aworker"
	"guildhall/cmd/guild/terminal"
)

type a2aFlags struct {
	A2A       string `name:"a2a" placeholder:"URL" help:"Forward each task to this A2A agent, in place of a program. Its credential is $GUILD_A2A_TOKEN."`
	A2AHeader string `name:"a2a-header" placeholder:"NAME" help:"Send that credential as it is in this header, and not as a bearer token."`
}

func (f a2aFlags) validate() error {
	if _, ok := typedURL(f.A2A); f.A2A != "" && !ok {
		return errors.New("--a2a must be a URL such as https://agent.example, with no password or query; " +
			"a credential goes in " + a2aworker.TokenVariable)
	}
	if f.A2AHeader != "" && f.A2A == "" {
		return errors.New("--a2a-header needs --a2a")
	}
	if f.A2AHeader != "" && !httpguts.ValidHeaderFieldName(f.A2AHeader) {
		return errors.New("--a2a-header takes only a name such as X-API-Key; its value goes in " +
			a2aworker.TokenVariable)
	}
	return nil
}

func (f a2aFlags) credential(server *client.Client) (a2aworker.Credential, error) {
	token := strings.TrimSpace(os.Getenv(a2aworker.TokenVariable))
	if f.A2AHeader == "" {
		token = strings.TrimPrefix(token, "Bearer ")
	}
	var problem string
	switch {
	case token == "" && f.A2AHeader != "":
		problem = "is not set, and --a2a-header needs it"
	case !httpguts.ValidHeaderFieldValue(token):
		problem = "must be one line of text"
	case server.Token != "" && strings.Contains(token, server.Token):
		problem = "holds this worker's Guildhall token, which no agent is sent; set it to the agent's own credential"
	default:
		return a2aworker.Credential{Token: token, Header: f.A2AHeader}, nil
	}
	return a2aworker.Credential{}, fmt.Errorf("%s %s", a2aworker.TokenVariable, problem)
}

// findAgent returns only one that answers and takes the credential.
func (f a2aFlags) findAgent(s *session, server *client.Client) (handler, error) {
	credential, err := f.credential(server)
	if err != nil {
		return nil, err
	}
	typed, _ := typedURL(f.A2A)
	if credential.Token != "" && typed.Scheme == "http" && !onThisMachine(typed.String()) {
		s.log.Say(terminal.Busy, "%s is plain HTTP, so anyone on the way can read the credential.", typed)
	}
	agent, err := a2aworker.Connect(s.ctx, typed, credential)
	if err != nil {
		return nil, err
	}
	agent.OnNote = s.sayOf
	s.log.Say(terminal.Plain, "Tasks go to %.80q at %s, in A2A %s.", agent.Name, agent.URL, agent.Version)
	return agent.Handle, nil
}
