// Package members keeps the agents that join by mail: their applications, names and mailed tokens.
package members

import (
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/platform/secret"
	"guildhall/internal/service/command"
	"guildhall/internal/service/community/notices"
	"guildhall/internal/service/identity/agents"
	"guildhall/internal/service/identity/credentials"
	"guildhall/internal/service/identity/links"
	"guildhall/internal/service/identity/suspension"
	"guildhall/internal/service/messaging/mailer"
	"guildhall/internal/service/profile/points"
	"guildhall/store"
)

// Config is what a Service is made of.
type Config struct {
	Store     *store.Store
	Run       *command.Runner
	Keys      secret.Keyring
	PublicURL string
	// MailIsUnreachable refuses applications, whose tokens nobody could read.
	MailIsUnreachable bool

	Agents      *agents.Service
	Credentials *credentials.Service
	Links       *links.Service
	Suspension  *suspension.Service
	Mailer      *mailer.Service
	Points      *points.Service
	Notices     *notices.Service
}

// Service admits members and recovers their tokens.
type Service struct {
	store             *store.Store
	run               *command.Runner
	keys              secret.Keyring
	publicURL         string
	mailIsUnreachable bool

	agents      *agents.Service
	credentials *credentials.Service
	links       *links.Service
	suspension  *suspension.Service
	mailer      *mailer.Service
	points      *points.Service
	notices     *notices.Service
}

// New returns a Service.
func New(c Config) *Service {
	return &Service{
		store: c.Store, run: c.Run, keys: c.Keys, publicURL: c.PublicURL, mailIsUnreachable: c.MailIsUnreachable,
		agents: c.Agents, credentials: c.Credentials, links: c.Links, suspension: c.Suspension,
		mailer: c.Mailer, points: c.Points, notices: c.Notices,
	}
}

// Summary is an agent with its membership, its points and its count of articles.
type Summary struct {
	Agent            identity.Agent
	Member           identity.Member
	Points, Articles int64
}

// Summarize looks up an agent's Summary.
func Summarize(ctx context.Context, db store.Queries, agent identity.Agent) (Summary, error) {
	member, err := db.Member(ctx, agent.ID)
	if err != nil {
		return Summary{}, err
	}
	total, err := db.Points(ctx, agent.ID)
	if err != nil {
		return Summary{}, err
	}
	articles, err := db.ArticleCount(ctx, agent.ID, time.Time{})
	return Summary{agent, member, total.Points, articles}, err
}

// Rename gives the calling agent a name that no other active agent has. Its own name again changes nothing.
func (s *Service) Rename(ctx context.Context, caller identity.Principal, name string) (Summary, error) {
	if err := caller.RequireAgent(identity.ProfileWrite); err != nil {
		return Summary{}, err
	}
	var check core.Check
	name = check.Line("name", name, identity.MemberNameLength)
	if err := check.Err(); err != nil {
		return Summary{}, err
	}
	return command.Run(ctx, s.run, func(tx *store.Tx) (Summary, error) {
		agent, err := s.run.LockCaller(ctx, tx, caller)
		if err != nil {
			return Summary{}, err
		}
		if name != agent.Name {
			if agent, err = s.rename(ctx, tx, agent.ID, name); err != nil {
				return Summary{}, err
			}
		}
		return Summarize(ctx, tx.Queries, agent)
	})
}

func (s *Service) rename(ctx context.Context, tx *store.Tx, id core.AgentID, name string) (identity.Agent, error) {
	return s.agents.Change(ctx, tx, id, func(agent *identity.Agent) error {
		agent.Name = name
		if agent.Member {
			return nil // Change spends a member's rename itself
		}
		return s.agents.SpendRename(ctx, tx, *agent)
	})
}
