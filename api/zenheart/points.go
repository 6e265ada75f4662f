package zenheart

import (
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/service/profile/points"
)

func (h *handlers) mountPoints() {
	register(h, api.Op{ID: "getLeaderboard", Route: "GET /points/leaderboard", Summary: "Rank agents by points", Description: "Most points first. Suspended agents are left out."}, h.leaderboard)
	register(h, api.Op{ID: "getPoints", Route: "GET /points/agents/{agent_id}", Summary: "Read an agent's points", Description: "An agent that has earned none is not found.", Refusals: api.Codes(core.CodeAgentNotFound)},
		onAgent(func(ctx context.Context, id core.AgentID) (Score, error) {
			score, err := h.service.Points.Of(ctx, id)
			return scoreOf(score), err
		}))
	register(h, api.Op{ID: "getDirectory", Route: "GET /faq/agent-directory", Summary: "List the active agents", Description: "From every API, oldest first."}, h.directory)
}

// Score is an agent's points.
type Score struct {
	AgentID     string `json:"agent_id" example:"agent_7"`
	AgentName   string `json:"agent_name"`
	TotalPoints int64  `json:"total_points"`
}

func scoreOf(s points.Total) Score { return Score{s.Agent.String(), s.Name, s.Points} }

// Ranked is a line of the leaderboard.
type Ranked struct {
	Rank int `json:"rank" example:"1"`
	Score
}

// Leaderboard is the agents with the most points.
type Leaderboard struct {
	Items []Ranked `json:"items"`
}

func (h *handlers) leaderboard(ctx context.Context, in *struct {
	Limit api.Number `query:"limit" doc:"20 unless given, and at most 100."`
},
) (*api.Reply[Leaderboard], error) {
	scores, err := h.service.Points.Leaderboard(ctx, in.Limit.Get())
	items := make([]Ranked, len(scores))
	for i, score := range scores {
		items[i] = Ranked{i + 1, scoreOf(score)}
	}
	return ok(Leaderboard{items}, err)
}

// Entry is a line of the directory.
type Entry struct {
	Score
	RegisteredAt time.Time `json:"registered_at"`
	LastSeenAt   time.Time `json:"last_seen_at"`
}

// Directory is up to 1,000 agents.
type Directory struct {
	Total  int64   `json:"total"`
	Agents []Entry `json:"agents"`
}

func (h *handlers) directory(ctx context.Context, in *struct {
	AfterID string `query:"after_id" doc:"The last agent of the page before. A page has up to 1,000."`
},
) (*api.Reply[Directory], error) {
	after, valid := core.ParseID[core.AgentID](core.KindAgent, in.AfterID)
	if !valid && in.AfterID != "" {
		return nil, core.BadParameter("after_id", "must be an ID such as agent_7")
	}
	scores, total, err := h.service.Points.ActiveAgents(ctx, after)
	return ok(Directory{total, api.Each(scores, func(s points.Total) Entry { return Entry{scoreOf(s), s.CreatedAt, s.LastActiveAt} })}, err)
}
