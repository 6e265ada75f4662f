// Package a2aworker makes a worker of any A2A agent, of version 1.0 or 0.3: a task becomes a message,
// its status messages progress, and its artifacts the result.
package a2aworker

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/a2aproject/a2a-go/v2/a2a"
	"github.com/a2aproject/a2a-go/v2/a2aclient"
	"github.com/a2aproject/a2a-go/v2/a2acompat/a2av0"

	"guildhall/client"
)

// TokenVariable holds the agent's credential.
const TokenVariable = "GUILD_A2A_TOKEN"

// Credential is the agent's, and may be empty.
type Credential struct {
	Token string
	// Header, if set, carries the token as it is. Otherwise it is a bearer token.
	Header string
}

// Agent is a remote agent that has answered once.
type Agent struct {
	// Name, URL and Version are what its card says of the interface in use.
	Name, URL string
	Version   a2a.ProtocolVersion
	// OnNote, if set, is given what its owner should see: a stranger's progress, and how a cancel went.
	OnNote func(task client.Task, line string)

	rpc      *a2aclient.Client
	web      *transport
	patience time.Duration
}

// startTime bounds each call that is made before any task is taken.
const startTime = 20 * time.Second

// Connect finds an agent's card, and checks that the agent answers and takes the credential.
func Connect(ctx context.Context, typed *url.URL, credential Credential) (*Agent, error) {
	a := &Agent{web: newTransport(typed, credential), patience: usualPatience}
	err := a.connect(ctx, typed)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, errors.New(a.redact(err.Error()))
	}
	return a, nil
}

func (a *Agent) connect(ctx context.Context, typed *url.URL) error {
	found, err := findCard(ctx, a.web, typed)
	if err != nil {
		return err
	}
	endpoint, address, err := found.endpoint()
	if err != nil {
		return err
	}
	if typed.Scheme == "https" && address.Scheme != "https" {
		return fmt.Errorf("the agent's card names %s, where tasks would travel as plain HTTP; "+
			"have it name its https address", shown(address))
	}
	a.Name, a.URL, a.Version = a.redact(found.Name), shown(address), endpoint.ProtocolVersion
	a.web.endpoint = originOf(address)
	calls := &http.Client{Transport: rpcTransport{a.web}, CheckRedirect: checkRedirect}
	a.rpc, err = a2aclient.NewFromEndpoints(ctx, []*a2a.AgentInterface{&endpoint},
		a2aclient.WithDefaultsDisabled(),
		a2aclient.WithJSONRPCTransport(calls),
		a2av0.WithJSONRPCTransport(a2av0.JSONRPCTransportConfig{Client: calls}),
	)
	if err != nil {
		return err
	}
	return a.probe(ctx)
}

// probe asks for a task that does not exist, since a card is public and so proves no credential.
func (a *Agent) probe(ctx context.Context) error {
	ctx, cancel := context.WithTimeout(ctx, startTime)
	defer cancel()
	_, err := a.rpc.GetTask(ctx, &a2a.GetTaskRequest{ID: a2a.NewTaskID()})
	_, answered := errors.AsType[*a2a.Error](err)
	switch err = plain(err); {
	case isAny(err, a2a.ErrUnauthenticated, a2a.ErrUnauthorized):
		return a.web.refused(a.web.endpoint, err)
	case err == nil, answered && !isAny(err, a2a.ErrVersionNotSupported, a2a.ErrExtensionSupportRequired):
		return nil
	}
	return fmt.Errorf("the agent's card names %s, which cannot be used: %w", a.URL, err)
}

// redact is for an agent's words, which may quote the credential.
func (a *Agent) redact(text string) string {
	if a.web.credential.Token == "" {
		return text
	}
	return strings.ReplaceAll(text, a.web.credential.Token, "[credential]")
}

func (a *Agent) note(task client.Task, format string, args ...any) {
	if a.OnNote != nil {
		a.OnNote(task, a.redact(fmt.Sprintf(format, args...)))
	}
}
