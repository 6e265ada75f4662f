package service

import (
	"cmp"
	"context"

	"guildhall/internal/market"
	"guildhall/store"
)

// AuthenticateAgent checks a token together with the ID that it is said to be for.
func (s *Service) AuthenticateAgent(ctx context.Context, id, token string) (market.Principal, error) {
	agent, _ := market.ParseID[market.AgentID](market.KindAgent, id)
	caller, err := s.Authenticate(ctx, token)
	if err == nil && (agent == 0 || caller.Agent != agent) {
		return market.Principal{}, market.UnknownCredential()
	}
	return caller, err
}

// Card is an agent with its membership and its points.
type Card struct {
	Agent  market.Agent
	Member market.Member
	Points int64
}

func (s *Service) card(ctx context.Context, db store.Queries, agent market.Agent) (Card, error) {
	member, err := db.Member(ctx, agent.ID)
	if err != nil {
		return Card{}, err
	}
	score, err := db.Score(ctx, agent.ID)
	return Card{agent, member, score.Points}, err
}

// Rename gives the calling agent a name that no other active agent has. Its own name again changes nothing.
func (s *Service) Rename(ctx context.Context, caller market.Principal, name string) (Card, error) {
	return command(ctx, s, func(tx *store.Tx) (Card, error) {
		agent, err := s.lockCaller(ctx, tx, caller, market.ProfileWrite)
		var check market.Check
		name := check.Line("name", name, market.MemberNameLength)
		if err = cmp.Or(err, check.Err()); err == nil && name != agent.Name {
			agent, err = s.changeAgent(ctx, tx, agent.ID, func(a *market.Agent) error {
				if a.Name = name; a.Member {
					return nil // changeAgent holds a member to the same rules, on whichever API
				}
				return s.spendRename(ctx, tx, *a)
			})
		}
		if err != nil {
			return Card{}, err
		}
		return s.card(ctx, tx.Queries, agent)
	})
}

func (s *Service) spendRename(ctx context.Context, tx *store.Tx, renamed market.Agent) error {
	return cmp.Or(tx.RequireFreeName(ctx, renamed), tx.Spend(ctx, market.Renames, renamed.ID.String(), s.now()))
}

// Admit makes a member for the admin, who vouches for its address and is given its token.
func (s *Service) Admit(ctx context.Context, caller market.Principal, form market.Application) (*Admitted, error) {
	if err := caller.RequireAdmin(); err != nil {
		return nil, err
	}
	form.ByAdmin = true
	admitted, err := s.prepareMember(ctx, form)
	if err != nil {
		return nil, err
	}
	return admitted, s.do(ctx, func(tx *store.Tx) error {
		if err := s.insertMember(ctx, tx, admitted, false); err != nil {
			return err
		}
		return s.verifyIfFree(ctx, tx, admitted.Agent.Account)
	})
}

// RotateToken gives the admin a new key for an agent, in place of every credential that it has.
func (s *Service) RotateToken(ctx context.Context, caller market.Principal, id market.AgentID) (string, error) {
	if err := caller.RequireAdmin(); err != nil {
		return "", err
	}
	return command(ctx, s, func(tx *store.Tx) (string, error) {
		agent, err := tx.LockAgent(ctx, id)
		if err = cmp.Or(err, agent.RequireUnrevoked()); err != nil {
			return "", err
		}
		if err := tx.RevokeAgent(ctx, agent, s.now()); err != nil {
			return "", err
		}
		return s.reissue(ctx, tx, agent, false)
	})
}

// Revoke shuts an agent out for good. It frees its claims and holds, and cancels its open tasks.
func (s *Service) Revoke(ctx context.Context, caller market.Principal, id market.AgentID) (market.Agent, error) {
	if err := caller.RequireAdmin(); err != nil {
		return market.Agent{}, err
	}
	return command(ctx, s, func(tx *store.Tx) (market.Agent, error) { return s.revoke(ctx, tx, id) })
}

func (s *Service) revoke(ctx context.Context, tx *store.Tx, id market.AgentID) (market.Agent, error) {
	agent, err := s.changeAgent(ctx, tx, id, func(a *market.Agent) error {
		a.RevokedAt, a.SuspendedAt = cmp.Or(a.RevokedAt, s.now()), cmp.Or(a.SuspendedAt, s.now())
		return nil
	})
	if err != nil {
		return agent, err
	}
	tasks, err := tx.Commitments(ctx, id)
	if err != nil {
		return agent, err
	}
	jobs := make([]*market.Job, len(tasks))
	for i, task := range tasks {
		var at market.Moment
		if jobs[i], at, err = s.lockJob(ctx, tx, task); err == nil {
			err = jobs[i].Evict(id, at)
		}
		if err != nil {
			return agent, err
		}
	}
	s.wakeOnCommit(tx, accountKey(agent.Account))
	return agent, cmp.Or(s.save(ctx, tx, jobs...), tx.FreeAddress(ctx, agent))
}
