package connections

import (
	"context"
	"errors"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/oauth"
	"guildhall/internal/platform/secret"
	"guildhall/internal/service/command"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// Begun is a sign-in's first step. It has a Ticket by which an owner finds the request, or else the address that
// takes a refusal Back to the client.
type Begun struct{ Ticket, Back string }

// Begin stores what a client asks. It returns an error only if there is nowhere safe to send one.
func (s *Service) Begin(ctx context.Context, ask oauth.Ask) (Begun, error) {
	client, err := s.client(ctx, ask.Client)
	if err != nil {
		return Begun{}, err
	}
	request, err := oauth.NewRequest(s.site, client, ask, s.run.Now())
	if refusal, ok := errors.AsType[*core.Error](err); ok && request.Redirect != "" {
		return Begun{Back: request.Refused(s.site, refusal)}, nil
	} else if err != nil {
		return Begun{}, err
	}
	ticket := secret.Random("")
	err = s.run.Do(ctx, func(tx *store.Tx) error { return tx.InsertOAuthRequest(ctx, request, secret.Hash(ticket)) })
	return Begun{Ticket: ticket}, err
}

// Open shows an owner a request. From then on no other account can see or answer it.
func (s *Service) Open(ctx context.Context, caller identity.Principal, ticket string) (oauth.Request, error) {
	if err := caller.RequireOwner(); err != nil {
		return oauth.Request{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (oauth.Request, error) {
		return tx.ClaimOAuthRequest(ctx, secret.Hash(ticket), caller.Account, s.run.Now())
	})
}

// Choice is the agent that a client is to act as: one of the owner's, or if that is zero, a new one with the name.
type Choice struct {
	Agent core.AgentID
	Name  string
}

// Approve connects the client, and returns the address that gives it its code.
func (s *Service) Approve(ctx context.Context, caller identity.Principal, ticket string, as Choice) (string, error) {
	return s.answer(ctx, caller, ticket, func(tx *store.Tx, request oauth.Request) (string, error) {
		agent, err := s.lockChosen(ctx, tx, caller, as)
		if err != nil {
			return "", err
		}
		connection, err := request.Connect(caller, agent, s.run.Now())
		if err != nil {
			return "", err
		}
		// Nothing has this hash. The connection's secrets are kept apart, where no other API looks.
		if err := tx.InsertCredential(ctx, &connection.Credential, secret.Hash(secret.Random(""))); err != nil {
			return "", err
		}
		// It may take the place of another.
		s.run.WakeOnCommit(tx, waiting.Account(agent.Account), waiting.Agent(agent.ID))
		code := secret.Random(oauth.CodePrefix)
		return request.Approved(s.site, code), tx.InsertOAuthConnection(ctx, connection, secret.Hash(code))
	})
}

// Deny returns the address that tells the client so.
func (s *Service) Deny(ctx context.Context, caller identity.Principal, ticket string) (string, error) {
	return s.answer(ctx, caller, ticket, func(_ *store.Tx, request oauth.Request) (string, error) {
		return request.Denied(s.site), nil
	})
}

func (s *Service) answer(
	ctx context.Context, caller identity.Principal, ticket string,
	decide func(*store.Tx, oauth.Request) (string, error),
) (string, error) {
	if err := caller.RequireOwner(); err != nil {
		return "", err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (string, error) {
		// A login that is being revoked must not make a connection that outlives it.
		if err := tx.LockRoster(ctx, caller.Account); err != nil {
			return "", err
		}
		if err := s.run.Recheck(ctx, tx.Queries, caller); err != nil {
			return "", err
		}
		request, err := tx.ClaimOAuthRequest(ctx, secret.Hash(ticket), caller.Account, s.run.Now())
		if err != nil {
			return "", err
		}
		back, err := decide(tx, request)
		if err != nil {
			return "", err
		}
		return back, tx.DeleteOAuthRequest(ctx, secret.Hash(ticket))
	})
}

func (s *Service) lockChosen(
	ctx context.Context, tx *store.Tx, caller identity.Principal, as Choice,
) (identity.Agent, error) {
	if as.Agent != 0 {
		return tx.LockAgent(ctx, as.Agent)
	}
	agent, err := identity.NewAgent(caller.Account, identity.AgentChange{Name: &as.Name}, s.run.Now())
	if err != nil {
		return agent, err
	}
	return s.registration.LockAndAdd(ctx, tx, agent)
}
