// Package points awards points, and ranks agents by them.
package points

import (
	"context"
	"log/slog"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
	"guildhall/store"
)

// Total is an agent with its points.
type Total = store.AgentPoints

// DirectoryLength is the most agents in one page of ActiveAgents.
const DirectoryLength = 1000

// Service keeps the points.
type Service struct {
	store *store.Store
	clock core.Clock
	log   *slog.Logger
}

// New returns a Service.
func New(db *store.Store, clock core.Clock, log *slog.Logger) *Service {
	return &Service{db, clock, log}
}

// Award adds points after the commit, so that no failure of theirs can undo what earned them.
func (s *Service) Award(ctx context.Context, tx *store.Tx, agent core.AgentID, reason profile.PointsReason) {
	tx.AfterCommit(func() {
		if err := s.store.Award(ctx, agent, reason, s.clock.Now()); err != nil {
			s.log.WarnContext(ctx, "could not award points",
				"agent", agent.String(), "reason", reason.Name, "error", err)
		}
	})
}

// Leaderboard lists the agents with the most points.
func (s *Service) Leaderboard(ctx context.Context, limit *int64) ([]Total, error) {
	most, err := core.Parameter("limit", limit, core.PageSize)
	if err != nil {
		return nil, err
	}
	return s.store.Leaderboard(ctx, most)
}

// Of returns the points of an agent that has ever earned or lost any.
func (s *Service) Of(ctx context.Context, id core.AgentID) (Total, error) {
	total, err := s.store.Points(ctx, id)
	if err != nil {
		return total, err
	}
	if !total.Scored {
		return total, core.Refuse(core.CodeAgentNotFound, "%s has no points yet", id)
	}
	return total, nil
}

// ActiveAgents lists those after an ID, oldest first, and counts them all.
func (s *Service) ActiveAgents(ctx context.Context, after core.AgentID) (page []Total, count int64, err error) {
	return s.store.ActiveAgents(ctx, after, DirectoryLength)
}
