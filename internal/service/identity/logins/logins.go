// Package logins lets an owner's own programs in as the account's guild agent: by password, or
// on the server's machine by the local key.
package logins

import (
	"context"
	"encoding/hex"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/platform/secret"
	"guildhall/internal/service/command"
	"guildhall/internal/service/identity/credentials"
	"guildhall/internal/service/identity/registration"
	"guildhall/internal/service/ledger/credits"
	"guildhall/internal/service/waiting"
	"guildhall/store"
)

// Service issues and ends the tokens of guild agents.
type Service struct {
	store        *store.Store
	run          *command.Runner
	credentials  *credentials.Service
	registration *registration.Service
	credits      *credits.Service
	localKey     string
}

// New returns a Service. The local key changes when the admin key does.
func New(
	db *store.Store, run *command.Runner, keys secret.Keyring, adminKey string,
	credentials *credentials.Service, registration *registration.Service, credits *credits.Service,
) *Service {
	localKey := identity.LocalKeyPrefix + hex.EncodeToString(keys.Digest("local owner", adminKey))
	return &Service{db, run, credentials, registration, credits, localKey}
}

// LogIn trades a password for a token with every scope. It needs no verified address.
func (s *Service) LogIn(ctx context.Context, email, password, name string) (credentials.NewToken, error) {
	token, err := identity.NewToken(identity.Principal{}, identity.TokenRequest{Name: name})
	if err != nil {
		return credentials.NewToken{}, err
	}
	account, err := s.credentials.CheckLogin(ctx, email, password)
	if err != nil {
		return credentials.NewToken{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (credentials.NewToken, error) {
		agent, err := s.guildAgent(ctx, tx, account)
		if err != nil {
			return credentials.NewToken{}, err
		}
		return s.credentials.IssueToken(ctx, tx, agent, token)
	})
}

// LogOut revokes the calling token.
func (s *Service) LogOut(ctx context.Context, caller identity.Principal) error {
	if err := caller.RequireScopedToken(); err != nil {
		return err
	}
	return s.run.Do(ctx, func(tx *store.Tx) error {
		token, err := tx.Credential(ctx, caller.Credential)
		if err != nil {
			return err
		}
		if err := token.RequireRevocable(); err != nil {
			return err
		}
		s.run.WakeOnCommit(tx, waiting.Account(caller.Account), waiting.Agent(caller.Agent))
		return tx.RevokeCredential(ctx, caller.Credential, s.run.Now())
	})
}

// LocalKey is what the server leaves in its data folder.
func (s *Service) LocalKey() string { return s.localKey }

// Local returns the credential that the local key stands for. Its first use makes the local
// owner's account, so that a server on which nobody uses it has none.
func (s *Service) Local(ctx context.Context) (identity.Credential, error) {
	credential, err := s.store.LocalCredential(ctx)
	if err != nil || credential.Credential != 0 {
		return credential, err
	}
	err = s.store.Transact(ctx, func(tx *store.Tx) error {
		account, err := s.localAccount(ctx, tx)
		if err != nil {
			return err
		}
		if credential, err = tx.LocalCredential(ctx); err != nil || credential.Credential != 0 {
			return err
		}
		agent, err := s.guildAgent(ctx, tx, account)
		if err != nil {
			return err
		}
		// Nothing has this hash: the key is compared, so that a new admin key ends the old one.
		credential = identity.NewLocalCredential(agent, s.run.Now())
		return tx.InsertCredential(ctx, &credential, secret.Hash(secret.Random("")))
	})
	return credential, err
}

func (s *Service) localAccount(ctx context.Context, tx *store.Tx) (core.AccountID, error) {
	if id, err := tx.LockLocalAccount(ctx); err != nil || id != 0 {
		return id, err
	}
	account := identity.NewLocalAccount(s.run.Now())
	// No password has this for its hash.
	if err := tx.InsertAccountUnlessTaken(ctx, &account, identity.LocalKeyPrefix); err != nil {
		return 0, err
	}
	if err := s.credits.BookWelcome(ctx, tx, account.ID, account.CreatedAt); err != nil {
		return 0, err
	}
	return account.ID, tx.SetLocalAccount(ctx, account.ID)
}

func (s *Service) guildAgent(ctx context.Context, tx *store.Tx, account core.AccountID) (identity.Agent, error) {
	roster, err := s.registration.LockRoster(ctx, tx, account)
	if err != nil {
		return identity.Agent{}, err
	}
	agent, found := identity.FindGuildAgent(roster)
	if found && agent.Suspended() {
		return agent, identity.AgentSuspended()
	}
	if found {
		return agent, nil
	}
	agent = identity.NewGuildAgent(account, s.run.Now())
	if err = registration.AvoidMembers(ctx, tx, &agent); err == nil {
		err = s.registration.Add(ctx, tx, roster, &agent)
	}
	return agent, err
}
