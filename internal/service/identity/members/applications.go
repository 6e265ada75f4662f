package members

import (
	"context"
	"errors"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
	"guildhall/internal/platform/secret"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// Admitted is a new member with its token.
type Admitted struct {
	Agent  identity.Agent
	Member identity.Member
	Token  string
}

// Apply makes an agent and mails its credentials. No transaction is open while the mail is sent:
// the agent is pending meanwhile, and is revoked if the mail fails or this process never comes back.
func (s *Service) Apply(ctx context.Context, form identity.Application) (identity.Agent, error) {
	agent, member, err := identity.NewApplicant(form, s.run.Now())
	if err != nil {
		return identity.Agent{}, err
	}
	hash, err := s.prepare(ctx, member)
	if err != nil {
		return identity.Agent{}, err
	}
	if err := s.requireMail(); err != nil {
		return identity.Agent{}, err
	}
	var made Admitted
	err = s.store.Transact(ctx, func(tx *store.Tx) (err error) {
		if made, err = insert(ctx, tx, agent, member, hash); err != nil {
			return err
		}
		if err := s.mailer.Allow(ctx, tx, member.Email, s.run.Now()); err != nil {
			return err
		}
		made.Token, err = s.reissue(ctx, tx, made.Agent, byMail)
		return err
	})
	if err != nil {
		return identity.Agent{}, err
	}
	// The outcome is recorded even if the client has gone.
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), identity.PendingLifetime)
	defer cancel()
	if s.mailToken(ctx, made.Member, made.Token) == nil {
		return made.Agent, s.run.Do(ctx, func(tx *store.Tx) error { return s.confirm(ctx, tx, made.Agent.ID) })
	}
	if err := s.abandon(ctx, made.Agent.ID); err != nil {
		return identity.Agent{}, err
	}
	return identity.Agent{}, core.Refuse(core.CodeMailFailed,
		"The credential mail could not be sent, so the agent was revoked; apply again later")
}

// Admit makes a member for the admin, who vouches for its address and is given its token.
func (s *Service) Admit(ctx context.Context, caller identity.Principal, form identity.Application) (Admitted, error) {
	if err := caller.RequireAdmin(); err != nil {
		return Admitted{}, err
	}
	agent, member, err := identity.NewMember(form, s.run.Now())
	if err != nil {
		return Admitted{}, err
	}
	hash, err := s.prepare(ctx, member)
	if err != nil {
		return Admitted{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (Admitted, error) {
		made, err := insert(ctx, tx, agent, member, hash)
		if err != nil {
			return made, err
		}
		if made.Token, err = s.reissue(ctx, tx, made.Agent, byHand); err != nil {
			return made, err
		}
		return made, s.links.VerifyIfFree(ctx, tx, made.Agent.Account)
	})
}

// ProveAddress is the first use of a token that was only ever mailed, which is as good as opening a verification link.
func (s *Service) ProveAddress(ctx context.Context, holder identity.Principal) error {
	return s.store.Transact(ctx, func(tx *store.Tx) error {
		if err := s.confirm(ctx, tx, holder.Agent); err != nil {
			return err
		}
		if err := tx.SpendProof(ctx, holder.Credential); err != nil {
			return err
		}
		return s.links.VerifyIfFree(ctx, tx, holder.Account)
	})
}

// RevokeAbandoned revokes the applicants whose mail was never known to be accepted.
func (s *Service) RevokeAbandoned(ctx context.Context) error {
	abandoned, err := s.store.AbandonedMembers(ctx, s.run.Now())
	for _, id := range abandoned {
		err = errors.Join(err, s.abandon(ctx, id))
	}
	return err
}

// prepare frees the names and addresses of abandoned applications. It returns the hash of a
// password that nobody knows, which the address's owner can reset.
func (s *Service) prepare(ctx context.Context, member identity.Member) (passwordHash string, err error) {
	if passwordHash, err = s.keys.HashPassword(ctx, member.Email, secret.Random("")); err != nil {
		return "", err
	}
	return passwordHash, s.RevokeAbandoned(ctx)
}

func insert(
	ctx context.Context, tx *store.Tx, agent identity.Agent, member identity.Member, passwordHash string,
) (Admitted, error) {
	account := identity.Account{Email: member.Email, Name: agent.Name, CreatedAt: agent.CreatedAt}
	err := tx.InsertAccountUnlessTaken(ctx, &account, passwordHash)
	if core.CodeOf(err) == core.CodeEmailTaken {
		// Anyone can give an address, so the agent does not join the account that has it.
		account.Email = ""
		err = tx.InsertAccountUnlessTaken(ctx, &account, passwordHash)
	}
	if err != nil {
		return Admitted{}, err
	}
	// The name comes last, so that someone who applies twice is told of the address.
	name := agent.Name
	agent.Account, agent.Name = account.ID, secret.Random("")
	if err := tx.InsertAgent(ctx, &agent); err != nil {
		return Admitted{}, err
	}
	member.Agent, agent.Name = agent.ID, name
	if err := tx.InsertMember(ctx, member); err != nil {
		return Admitted{}, err
	}
	if err := tx.RequireFreeName(ctx, agent); err != nil {
		return Admitted{}, err
	}
	return Admitted{Agent: agent, Member: member}, tx.UpdateAgent(ctx, agent)
}

func (s *Service) confirm(ctx context.Context, tx *store.Tx, id core.AgentID) error {
	if _, err := tx.LockAgent(ctx, id); err != nil {
		return err
	}
	wasPending, err := tx.ConfirmMember(ctx, id)
	if err != nil || !wasPending {
		return err
	}
	member, err := tx.Member(ctx, id)
	if err != nil {
		return err
	}
	s.points.Award(ctx, tx, id, profile.ForRegistering)
	return s.notices.Share(ctx, tx, community.NoticeOfMember(member, s.run.Now()))
}

// abandon revokes an agent that is still pending.
func (s *Service) abandon(ctx context.Context, id core.AgentID) error {
	return s.store.Transact(ctx, func(tx *store.Tx) error {
		if _, err := tx.LockAgent(ctx, id); err != nil {
			return err
		}
		member, err := tx.Member(ctx, id)
		if err != nil || member.PendingUntil.IsZero() {
			return err
		}
		_, err = s.suspension.RevokeIn(ctx, tx, id)
		return err
	})
}
