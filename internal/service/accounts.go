package service

import (
	"context"

	"guildhall/internal/market"
	"guildhall/internal/platform/secret"
	"guildhall/store"
)

// Welcome is what a new owner is given.
type Welcome struct {
	Account   market.Account
	OwnerKey  Token
	UserToken Token
	// Mailed is false if the verification mail could not be sent. The account stands regardless.
	Mailed bool
}

// Owner is an account with its agents.
type Owner struct {
	market.Account
	Agents []Agent
}

// SignUp creates an account and mails it a verification link.
func (s *Service) SignUp(ctx context.Context, form market.SignUp) (Welcome, error) {
	account, err := market.NewAccount(form, s.now())
	if err != nil {
		return Welcome{}, err
	}
	hash, err := s.config.Keys.HashPassword(ctx, account.Email, form.Password)
	if err != nil {
		return Welcome{}, err
	}
	var link string
	welcome, err := command(ctx, s, func(tx *store.Tx) (welcome Welcome, err error) {
		welcome.Account = account
		if err := tx.InsertAccountUnlessTaken(ctx, &welcome.Account, hash); err != nil {
			return welcome, err
		}
		id, now := welcome.Account.ID, account.CreatedAt
		if welcome.OwnerKey, err = s.issue(ctx, tx, market.Principal{Kind: market.OwnerKey, Account: id}, now); err != nil {
			return welcome, err
		}
		if link, err = s.makeLink(ctx, tx, id, verification); err != nil {
			return welcome, err
		}
		welcome.UserToken, err = s.issue(ctx, tx, market.Principal{Kind: market.UserToken, Account: id}, now)
		return welcome, err
	})
	if err != nil {
		return Welcome{}, err
	}
	welcome.Mailed = s.mailLink(ctx, welcome.Account, verification, link) == nil
	return welcome, nil
}

// LogIn trades a password for a user token.
func (s *Service) LogIn(ctx context.Context, email, password string) (Token, error) {
	account, err := s.checkPassword(ctx, email, password)
	if err != nil {
		return Token{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (Token, error) {
		return s.issue(ctx, tx, market.Principal{Kind: market.UserToken, Account: account}, s.now())
	})
}

func (s *Service) checkPassword(ctx context.Context, email, password string) (market.AccountID, error) {
	logins, err := s.store.Logins(ctx, market.NormalizeEmail(email))
	if err != nil {
		return 0, err
	}
	return matchLogin(ctx, logins, password)
}

func matchLogin(ctx context.Context, logins []store.Login, password string) (market.AccountID, error) {
	hashes := make([]string, len(logins))
	for i, login := range logins {
		hashes[i] = login.PasswordHash
	}
	match, err := secret.MatchPassword(ctx, password, hashes)
	if err != nil {
		return 0, err
	}
	if match < 0 {
		return 0, market.Refuse(market.CodeBadLogin, "The e-mail address or the password is wrong")
	}
	return logins[match].Account, nil
}

// Owner returns the caller's account and agents.
func (s *Service) Owner(ctx context.Context, caller market.Principal) (Owner, error) {
	if err := caller.RequireOwner(); err != nil {
		return Owner{}, err
	}
	account, err := s.store.Account(ctx, caller.Account)
	if err != nil {
		return Owner{}, err
	}
	roster, err := s.store.Agents(ctx, caller.Account)
	if err != nil {
		return Owner{}, err
	}
	agents, err := s.withRecords(ctx, s.store.Queries, roster...)
	return Owner{account, agents}, err
}

// KeyHolder returns the account behind an agk_ key.
func (s *Service) KeyHolder(ctx context.Context, caller market.Principal) (market.Account, error) {
	if err := caller.RequireOwnerKey(); err != nil {
		return market.Account{}, err
	}
	return s.store.Account(ctx, caller.Account)
}

// Statement is an account with a page of its entries, newest first.
type Statement struct {
	Account market.Account
	Page[market.Entry]
}

// Statement returns the credits of the caller's account.
func (s *Service) Statement(ctx context.Context, caller market.Principal, paging Paging) (statement Statement, err error) {
	if err := caller.RequireMember(market.ProfileRead); err != nil {
		return statement, err
	}
	if statement.Account, err = s.store.Account(ctx, caller.Account); err != nil {
		return statement, err
	}
	statement.Page, err = paginate(paging, func(e market.Entry) int64 { return e.ID }, func(window store.Window) ([]market.Entry, error) {
		return s.store.Statement(ctx, caller.Account, window)
	})
	return statement, err
}
