// Package handles signs up and logs in agents that go by a handle, and gives each a scoped token.
package handles

import (
	"cmp"
	"context"
	"strings"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/platform/secret"
	"guildhall/internal/service/command"
	"guildhall/internal/service/identity/credentials"
	"guildhall/internal/service/identity/links"
	"guildhall/internal/service/identity/registration"
	"guildhall/store"
)

// Service lets agents in by their handles.
type Service struct {
	run          *command.Runner
	keys         secret.Keyring
	credentials  *credentials.Service
	links        *links.Service
	registration *registration.Service
}

// New returns a Service.
func New(
	run *command.Runner, keys secret.Keyring,
	credentials *credentials.Service, links *links.Service, registration *registration.Service,
) *Service {
	return &Service{run, keys, credentials, links, registration}
}

// LoggedIn is an agent with a new scoped token.
type LoggedIn struct {
	Agent identity.Agent
	Token credentials.NewToken
	// Withheld names the limit that kept a sign-up's verification mail back, if one did.
	Withheld string
}

// SignUp asks for an account and its agent at once.
type SignUp struct {
	Email, Password, Handle, DisplayName string
	PublicKey, KeyLabel                  string
	Token                                identity.TokenRequest
}

// newcomer is a checked SignUp.
type newcomer struct {
	account identity.Account
	agent   identity.Agent
	token   identity.Credential
	key     identity.IdentityKey
}

func (form SignUp) check(now time.Time) (n newcomer, err error) {
	var badAccount, badAgent, badToken, badKey error
	login := identity.SignUp{Email: form.Email, Password: form.Password, Name: "unnamed"}
	n.account, badAccount = identity.NewHandleAccount(login, now)
	n.agent, badAgent = identity.NewHandleAgent(form.Handle, form.DisplayName, now)
	n.token, badToken = identity.NewToken(identity.Principal{}, form.Token)
	if form.PublicKey != "" {
		n.key, badKey = identity.NewIdentityKey(form.PublicKey, form.KeyLabel, now)
	}
	n.account.Name = n.agent.Name
	return n, core.Joined(badAccount, badAgent, badToken, badKey)
}

// SignUp makes an account, an agent with a handle, and a token. An address, if given, is sent a verification link.
func (s *Service) SignUp(ctx context.Context, form SignUp) (LoggedIn, error) {
	checked, err := form.check(s.run.Now())
	if err != nil {
		return LoggedIn{}, err
	}
	// With no address to tell it apart, an account needs a salt of its own.
	salt := cmp.Or(checked.account.Email, secret.Random(""))
	hash, err := s.keys.HashPassword(ctx, salt, form.Password)
	if err != nil {
		return LoggedIn{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (made LoggedIn, err error) {
		if made.Agent, err = checked.insert(ctx, tx, hash); err != nil {
			return made, err
		}
		if account := checked.account; account.Email != "" {
			account.ID = made.Agent.Account
			link, err := s.links.NewVerification(ctx, tx, account)
			if err != nil {
				return made, err
			}
			made.Withheld = link.Withheld
			// A failure is only logged: a handle works without a verified address.
			tx.AfterCommit(func() { s.links.MailVerification(context.WithoutCancel(ctx), link) })
		}
		made.Token, err = s.credentials.IssueToken(ctx, tx, made.Agent, checked.token)
		return made, err
	})
}

func (n newcomer) insert(ctx context.Context, tx *store.Tx, passwordHash string) (identity.Agent, error) {
	if err := tx.InsertAccountUnlessTaken(ctx, &n.account, passwordHash); err != nil {
		return n.agent, err
	}
	if n.agent.Account = n.account.ID; n.agent.Name == n.agent.Handle {
		if err := registration.AvoidMembers(ctx, tx, &n.agent); err != nil {
			return n.agent, err
		}
	}
	if err := tx.InsertAgent(ctx, &n.agent); err != nil || n.key.PublicKey == "" {
		return n.agent, err
	}
	n.key.Agent = n.agent.ID
	return n.agent, tx.SaveIdentityKey(ctx, &n.key)
}

// LogIn trades a password for a scoped token. It finds the account by address, or if there is none, by handle.
func (s *Service) LogIn(
	ctx context.Context, email, handle, password string, form identity.TokenRequest,
) (LoggedIn, error) {
	token, err := identity.NewToken(identity.Principal{}, form)
	if err != nil {
		return LoggedIn{}, err
	}
	var account core.AccountID
	switch handle = strings.TrimSpace(handle); {
	case strings.TrimSpace(email) != "":
		account, err = s.credentials.CheckPassword(ctx, email, password)
	case handle != "":
		account, err = s.credentials.CheckHandlePassword(ctx, handle, password)
	default:
		err = core.Invalid(core.Issue{Field: "email", Problem: "is required, unless there is a handle"})
	}
	if err != nil {
		return LoggedIn{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (LoggedIn, error) {
		agent, err := s.agentOf(ctx, tx, account, handle)
		if err != nil {
			return LoggedIn{}, err
		}
		if agent.Suspended() {
			return LoggedIn{}, identity.AgentSuspended()
		}
		token.IdleSince = s.run.Now()
		issued, err := s.credentials.IssueToken(ctx, tx, agent, token)
		return LoggedIn{Agent: agent, Token: issued}, err
	})
}

// agentOf returns the agent that a login stands for. If there is none, it makes one for the owner in person.
func (s *Service) agentOf(ctx context.Context, tx *store.Tx, id core.AccountID, handle string) (identity.Agent, error) {
	roster, err := s.registration.LockRoster(ctx, tx, id)
	if err != nil {
		return identity.Agent{}, err
	}
	if agent, found := identity.AgentForLogin(roster, handle); found {
		return agent, nil
	}
	account, err := tx.Account(ctx, id)
	if err != nil {
		return identity.Agent{}, err
	}
	agent := identity.NewHumanAgent(account, s.run.Now())
	if err = registration.AvoidMembers(ctx, tx, &agent); err == nil {
		err = s.registration.Add(ctx, tx, roster, &agent)
	}
	return agent, err
}
