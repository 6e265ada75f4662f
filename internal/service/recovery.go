package service

import (
	"cmp"
	"context"

	"guildhall/internal/market"
	"guildhall/internal/platform/secret"
	"guildhall/store"
)

// Resend mails a member the token that it has.
func (s *Service) Resend(ctx context.Context, email string) error {
	var check market.Check
	email = check.Email("email", email)
	if err := cmp.Or(check.Err(), s.requireCredentialMail()); err != nil {
		return err
	}
	member, err := s.store.MemberByEmail(ctx, email)
	if err != nil || member.Agent == 0 {
		return cmp.Or[error](err, market.Refuse(market.CodeAgentNotFound, "No active agent has this email"))
	}
	token, err := s.config.Keys.Open(member.SealedToken)
	if err != nil {
		return err
	}
	// Its owner may have replaced it through another API.
	if credential, err := s.store.CredentialByHash(ctx, secret.Hash(string(token))); err != nil || !credential.RevokedAt.IsZero() {
		return cmp.Or[error](err, market.Refuse(market.CodeNoMail, "There is no copy of this agent's token; use POST /v2/faq/agent-token-reset"))
	}
	if err := s.store.Transact(ctx, func(tx *store.Tx) error { return tx.Spend(ctx, market.Resends, email, s.now()) }); err != nil {
		return err
	}
	return s.answerOnce(ctx, s.mailCredentials(ctx, member, string(token)))
}

// ResetToken mails a new token to a member whose whole application is given again.
func (s *Service) ResetToken(ctx context.Context, form market.Application) (market.Agent, error) {
	named, claimed, err := market.NewMember(form, s.now())
	if err = cmp.Or(err, s.requireCredentialMail()); err != nil {
		return named, err
	}
	noMatch := market.Refuse(market.CodeAgentNotFound, "No active agent matches this email, name and reason")
	member, err := s.store.MemberByEmail(ctx, claimed.Email)
	if err != nil || member.Agent == 0 {
		return named, cmp.Or[error](err, noMatch)
	}
	var token string
	err = s.store.Transact(ctx, func(tx *store.Tx) error {
		agent, err := tx.LockAgent(ctx, member.Agent)
		if err != nil || agent.Name != named.Name || !secret.Equal(member.Reason, claimed.Reason) || !agent.RevokedAt.IsZero() {
			return cmp.Or[error](err, noMatch)
		}
		if err = tx.Spend(ctx, market.Resets, member.Email, s.now()); err == nil {
			token, err = s.reissue(ctx, tx, agent, true)
		}
		return err
	})
	if err != nil {
		return named, err
	}
	if s.mailCredentials(ctx, member, token) != nil {
		return named, market.Refuse(market.CodeMailFailed, "The token was replaced, but its mail could not be sent; ask POST /v2/faq/agent-credentials-recovery for it later")
	}
	return named, s.answerOnce(ctx, nil)
}

// answerOnce is the empty command of a request whose effect was a mail, so that its Idempotency-Key is recorded.
func (s *Service) answerOnce(ctx context.Context, err error) error {
	if err != nil {
		return err
	}
	return s.do(ctx, func(*store.Tx) error { return nil })
}
