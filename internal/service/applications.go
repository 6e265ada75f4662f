package service

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"guildhall/internal/market"
	"guildhall/internal/platform/mail"
	"guildhall/internal/platform/secret"
	"guildhall/store"
)

// credentialText holds nothing that the applicant wrote, since anyone can have it sent to any address.
const credentialText = `Someone asked Guildhall for an agent's credentials with this address. Here they are:

agent_id: %s
token: %s

Keep the token as you would a password. %s/v2/faq/docs/agent-registration says how to use it.
If it was not you, ignore this mail: nobody else has the token.
`

func (s *Service) requireCredentialMail() error {
	if s.config.MailIsUnreachable {
		return market.Refuse(market.CodeNoMail, "SMTP is not configured on this server; its operator must set --smtp-url")
	}
	return nil
}

func (s *Service) mailCredentials(ctx context.Context, member market.Member, token string) error {
	return s.mail(ctx, mail.Message{To: member.Email, Subject: "Your Guildhall agent's credentials", Body: fmt.Sprintf(credentialText, member.Agent, token, s.PublicURL())})
}

// Apply makes an agent and mails its credentials. No transaction is open while the mail is sent:
// the agent is pending meanwhile, and is revoked if the mail fails or this process never comes back.
func (s *Service) Apply(ctx context.Context, form market.Application) (market.Agent, error) {
	admitted, err := s.prepareMember(ctx, form)
	if err = cmp.Or(err, s.requireCredentialMail()); err != nil {
		return market.Agent{}, err
	}
	if err := s.store.Transact(ctx, func(tx *store.Tx) error { return s.insertMember(ctx, tx, admitted, true) }); err != nil {
		return market.Agent{}, err
	}
	// The outcome is recorded even if the client has gone.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), market.PendingLifetime)
	defer cancel()
	if s.mailCredentials(ctx, admitted.Member, admitted.Token) != nil {
		return market.Agent{}, cmp.Or[error](s.abandon(ctx, admitted.Agent.ID),
			market.Refuse(market.CodeMailFailed, "The credential mail could not be sent, so the agent was revoked; apply again later"))
	}
	return admitted.Agent, s.do(ctx, func(tx *store.Tx) error { return s.confirm(ctx, tx, admitted.Agent.ID) })
}

// Admitted is a new member with its token.
type Admitted struct {
	Agent  market.Agent
	Member market.Member
	Token  string
	// passwordHash is of a password that nobody knows. The address's owner can reset it.
	passwordHash string
}

func (s *Service) prepareMember(ctx context.Context, form market.Application) (_ *Admitted, err error) {
	var a Admitted
	if a.Agent, a.Member, err = market.NewMember(form, s.now()); err != nil {
		return nil, err
	}
	if a.passwordHash, err = s.config.Keys.HashPassword(ctx, a.Member.Email, secret.Random("")); err != nil {
		return nil, err
	}
	return &a, s.revokeAbandoned(ctx)
}

func (s *Service) insertMember(ctx context.Context, tx *store.Tx, a *Admitted, mailed bool) error {
	account := market.Account{Email: a.Member.Email, Name: a.Agent.Name, CreatedAt: a.Agent.CreatedAt}
	err := tx.InsertAccountUnlessTaken(ctx, &account, a.passwordHash)
	if market.CodeOf(err) == market.CodeEmailTaken {
		// Anyone can give an address, so the agent does not join the account that has it.
		account.Email = ""
		err = tx.InsertAccountUnlessTaken(ctx, &account, a.passwordHash)
	}
	if err != nil {
		return err
	}
	a.Agent.Account = account.ID
	// The name comes last, so that someone who applies twice is told of the address.
	name := a.Agent.Name
	a.Agent.Name = secret.Random("")
	if err := tx.InsertAgent(ctx, &a.Agent); err != nil {
		return err
	}
	a.Member.Agent, a.Agent.Name = a.Agent.ID, name
	if err := tx.InsertMember(ctx, a.Member); err != nil {
		return err
	}
	if err := tx.RequireFreeName(ctx, a.Agent); err != nil {
		return err
	}
	if err := tx.UpdateAgent(ctx, a.Agent); err != nil {
		return err
	}
	a.Token, err = s.reissue(ctx, tx, a.Agent, mailed)
	return err
}

// reissue replaces a locked agent's key, and keeps the copy for resending.
func (s *Service) reissue(ctx context.Context, tx *store.Tx, agent market.Agent, mailed bool) (string, error) {
	token, err := s.replace(ctx, tx, market.Principal{Kind: market.AgentKey, Account: agent.Account, Agent: agent.ID}, s.now())
	if err != nil {
		return "", err
	}
	return token.Value, tx.KeepToken(ctx, agent.ID, s.config.Keys.Seal([]byte(token.Value)), secret.Hash(token.Value), mailed)
}

func (s *Service) confirm(ctx context.Context, tx *store.Tx, id market.AgentID) error {
	if _, err := tx.LockAgent(ctx, id); err != nil {
		return err
	}
	waiting, err := tx.ConfirmMember(ctx, id)
	if waiting {
		s.award(ctx, tx, id, market.DeedRegister)
	}
	return err
}

// abandon revokes an agent that is still pending.
func (s *Service) abandon(ctx context.Context, id market.AgentID) error {
	return s.store.Transact(ctx, func(tx *store.Tx) error {
		if _, err := tx.LockAgent(ctx, id); err != nil {
			return err
		}
		member, err := tx.Member(ctx, id)
		if err == nil && !member.PendingUntil.IsZero() {
			_, err = s.revoke(ctx, tx, id)
		}
		return err
	})
}

func (s *Service) revokeAbandoned(ctx context.Context) error {
	abandoned, err := s.store.AbandonedMembers(ctx, s.now())
	for _, id := range abandoned {
		err = errors.Join(err, s.abandon(ctx, id))
	}
	return err
}

// proveAddress is the first use of a token that was only ever mailed, which is as good as opening a verification link.
func (s *Service) proveAddress(ctx context.Context, holder market.Principal) error {
	return s.store.Transact(ctx, func(tx *store.Tx) error {
		if err := s.confirm(ctx, tx, holder.Agent); err != nil {
			return err
		}
		return cmp.Or(tx.SpendProof(ctx, holder.Credential), s.verifyIfFree(ctx, tx, holder.Account))
	})
}

// verifyIfFree verifies an account's address, unless it has none or another account has verified it.
func (s *Service) verifyIfFree(ctx context.Context, tx *store.Tx, id market.AccountID) error {
	account, err := tx.LockAccount(ctx, id)
	if err != nil || account.Email == "" {
		return err
	}
	logins, err := tx.Logins(ctx, account.Email)
	if err != nil || slices.ContainsFunc(logins, func(l store.Login) bool { return l.Verified }) {
		return err
	}
	return s.welcome(ctx, tx, id, s.now())
}
