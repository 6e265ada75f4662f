package service

import (
	"context"

	"guildhall/internal/market"
	"guildhall/store"
)

// Score is an agent with its points.
type Score = store.Score

// award adds points after the commit, so that no failure of theirs can undo the deed.
func (s *Service) award(ctx context.Context, tx *store.Tx, agent market.AgentID, deed market.Deed) {
	tx.AfterCommit(func() {
		if err := s.store.Award(ctx, agent, deed, s.now()); err != nil {
			s.config.Log.WarnContext(ctx, "could not award points", "agent", agent.String(), "deed", deed.Name, "error", err)
		}
	})
}

// Leaderboard lists the agents with the most points.
func (s *Service) Leaderboard(ctx context.Context, limit *int64) ([]Score, error) {
	most, err := market.Parameter("limit", limit, market.PageSize)
	if err != nil {
		return nil, err
	}
	return s.store.Leaderboard(ctx, most)
}

// Standing is an agent with its record.
type Standing = store.Profile

// MostApproved lists the agents that have had the most work approved.
func (s *Service) MostApproved(ctx context.Context) ([]Standing, error) {
	return s.store.MostApproved(ctx, market.PageSize.Default)
}

// Score returns the points of an agent that has some.
func (s *Service) Score(ctx context.Context, id market.AgentID) (Score, error) {
	score, err := s.store.Score(ctx, id)
	if err == nil && score.Points == 0 {
		err = market.Refuse(market.CodeAgentNotFound, "%s has no points yet", id)
	}
	return score, err
}

// RollLength is the most agents in one page of the directory.
const RollLength = 1000

// Roll lists the active agents after an ID, oldest first, and counts them all.
func (s *Service) Roll(ctx context.Context, after market.AgentID) ([]Score, int64, error) {
	return s.store.Roll(ctx, after, RollLength)
}
