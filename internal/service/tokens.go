package service

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"guildhall/internal/market"
	"guildhall/internal/platform/secret"
	"guildhall/store"
)

// Minted is a scoped token, whose value is shown this once.
type Minted struct {
	market.Credential
	Value string
}

// Admission is an agent with a new scoped token.
type Admission struct {
	Agent market.Agent
	Token Minted
}

// HandleSignUp asks for an account and its agent at once.
type HandleSignUp struct {
	Email, Password, Handle, DisplayName string
	PublicKey, KeyLabel                  string
	Token                                market.TokenRequest
}

// RegisterHandle makes an account, an agent with a handle, and a token. An address, if given, is sent a verification link.
func (s *Service) RegisterHandle(ctx context.Context, form HandleSignUp) (Admission, error) {
	now := s.now()
	agent, badAgent := market.NewHandleAgent(form.Handle, form.DisplayName, now)
	account, badAccount := market.NewHandleAccount(market.SignUp{Email: form.Email, Password: form.Password, Name: "unnamed"}, now)
	token, badToken := market.NewToken(market.Principal{}, form.Token)
	key, badKey := market.NewIdentityKey(form.PublicKey, form.KeyLabel, now)
	if form.PublicKey == "" {
		badKey = nil
	}
	if err := market.Joined(badAccount, badAgent, badToken, badKey); err != nil {
		return Admission{}, err
	}
	account.Name = agent.Name
	// With no address to tell it apart, an account needs a salt of its own.
	hash, err := s.config.Keys.HashPassword(ctx, cmp.Or(account.Email, secret.Random("")), form.Password)
	if err != nil {
		return Admission{}, err
	}
	var link string
	admission, err := command(ctx, s, func(tx *store.Tx) (admission Admission, err error) {
		if account.Email != "" {
			if err := tx.ClaimUnusedEmail(ctx, account.Email); err != nil {
				return admission, err
			}
		}
		if err := tx.InsertAccountUnlessTaken(ctx, &account, hash); err != nil {
			return admission, err
		}
		admission.Agent = agent
		admission.Agent.Account = account.ID
		if err := tx.InsertAgent(ctx, &admission.Agent); err != nil {
			return admission, err
		}
		if key.Agent, key.ID = admission.Agent.ID, 0; form.PublicKey != "" {
			err = tx.SaveIdentityKey(ctx, &key)
		}
		if err == nil && account.Email != "" {
			link, err = s.makeLink(ctx, tx, account.ID, verification)
		}
		if err == nil {
			admission.Token, err = s.mint(ctx, tx, admission.Agent.Party(), token)
		}
		return admission, err
	})
	if err == nil && link != "" {
		_ = s.mailLink(ctx, account, verification, link) // logged; this API works without a verified address
	}
	return admission, err
}

// LogInHandle trades a password for a scoped token. It finds the account by address, or if there is none, by handle.
func (s *Service) LogInHandle(ctx context.Context, email, handle, password string, form market.TokenRequest) (Admission, error) {
	token, err := market.NewToken(market.Principal{}, form)
	if err != nil {
		return Admission{}, err
	}
	var account market.AccountID
	switch {
	case strings.TrimSpace(email) != "":
		account, err = s.checkPassword(ctx, email, password)
	case strings.TrimSpace(handle) != "":
		account, err = s.checkHandle(ctx, strings.TrimSpace(handle), password)
	default:
		err = market.Invalid(market.Issue{Field: "email", Problem: "is required, unless there is a handle"})
	}
	if err != nil {
		return Admission{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (admission Admission, err error) {
		if admission.Agent, err = s.profileOf(ctx, tx, account, strings.TrimSpace(handle)); err != nil {
			return admission, err
		}
		if admission.Agent.Suspended() {
			return admission, market.Credential{Suspended: true}.Usable(s.now())
		}
		admission.Token, err = s.mint(ctx, tx, admission.Agent.Party(), token)
		return admission, err
	})
}

func (s *Service) checkHandle(ctx context.Context, handle, password string) (market.AccountID, error) {
	agent, err := s.store.AgentByHandle(ctx, handle)
	if err != nil {
		return 0, err
	}
	var logins []store.Login
	if agent.ID != 0 {
		hash, err := s.store.PasswordHash(ctx, agent.Account)
		if logins = []store.Login{{Account: agent.Account, PasswordHash: hash}}; err != nil {
			return 0, err
		}
	}
	return matchLogin(ctx, logins, password)
}

// profileOf picks the agent that a login stands for: the one with the handle, or the first with any,
// or else the owner's own profile, which it makes the first time.
func (s *Service) profileOf(ctx context.Context, tx *store.Tx, id market.AccountID, handle string) (market.Agent, error) {
	roster, err := s.lockRoster(ctx, tx, id)
	if err != nil {
		return market.Agent{}, err
	}
	for _, fits := range []func(market.Agent) bool{
		func(a market.Agent) bool { return handle != "" && strings.EqualFold(a.Handle, handle) },
		func(a market.Agent) bool { return a.Handle != "" || a.Human },
	} {
		if found := slices.IndexFunc(roster, fits); found >= 0 {
			return roster[found], nil
		}
	}
	account, err := tx.Account(ctx, id)
	if err != nil {
		return market.Agent{}, err
	}
	agent := market.NewOwnersProfile(account, s.now())
	err = s.addAgent(ctx, tx, roster, &agent)
	return agent, err
}

func (s *Service) mint(ctx context.Context, tx *store.Tx, holder market.Party, token market.Credential) (Minted, error) {
	minted := Minted{token, secret.Random(scopedTokenPrefix)}
	minted.Account, minted.Agent, minted.Prefix, minted.CreatedAt = holder.Account, holder.Agent, minted.Value[:len(scopedTokenPrefix)+6], s.now()
	err := tx.InsertCredential(ctx, &minted.Credential, secret.Hash(minted.Value))
	return minted, err
}

// MintToken gives the calling agent another token, no wider than its own.
func (s *Service) MintToken(ctx context.Context, caller market.Principal, form market.TokenRequest) (Minted, error) {
	return command(ctx, s, func(tx *store.Tx) (Minted, error) {
		agent, err := s.lockCaller(ctx, tx, caller, market.TokensWrite)
		if err != nil {
			return Minted{}, err
		}
		token, err := market.NewToken(caller, form)
		if err != nil {
			return Minted{}, err
		}
		live, err := tx.ScopedTokens(ctx, caller, store.Window{Limit: market.MaxTokens})
		if err = cmp.Or(err, market.RequireRoom(len(live), market.MaxTokens, "tokens")); err != nil {
			return Minted{}, err
		}
		return s.mint(ctx, tx, agent.Party(), token)
	})
}

// Tokens lists the calling agent's live scoped tokens, newest first.
func (s *Service) Tokens(ctx context.Context, caller market.Principal, paging Paging) (Page[market.Credential], error) {
	if err := caller.RequireAgent(market.TokensRead); err != nil {
		return Page[market.Credential]{}, err
	}
	return paginate(paging, func(c market.Credential) int64 { return int64(c.Credential) }, func(window store.Window) ([]market.Credential, error) {
		return s.store.ScopedTokens(ctx, caller, window)
	})
}

// RevokeToken revokes another of the calling agent's scoped tokens.
func (s *Service) RevokeToken(ctx context.Context, caller market.Principal, id market.CredentialID) error {
	return s.do(ctx, func(tx *store.Tx) error {
		// Under the agent's lock, so that two tokens cannot revoke each other at once.
		if _, err := s.lockCaller(ctx, tx, caller, market.TokensWrite); err != nil {
			return err
		}
		switch token, err := tx.Credential(ctx, id); {
		case err != nil && market.CodeOf(err) == "":
			return err
		case token.Agent != caller.Agent || token.Kind != market.ScopedToken:
			return market.NotFound(market.KindToken, id)
		case id == caller.Credential:
			return market.Refuse(market.CodeOwnToken, "A token cannot revoke itself")
		}
		s.wakeOnCommit(tx, accountKey(caller.Account), agentKey(caller.Agent))
		return tx.RevokeCredential(ctx, id, s.now())
	})
}
