package zenheart

import (
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/service/profile/points"
)

func (h *handlers) mountPoints() {
	h.routes.Add(
		api.Handle("GET /v2/points/leaderboard", h.getLeaderboard, getLeaderboardOp),
		api.Handle("GET /v2/points/agents/{agent_id}", h.getPoints, getPointsOp),
		api.Handle("GET /v2/faq/agent-directory", h.getDirectory, getDirectoryOp),
	)
}

// Ranked is a line of the leaderboard.
type Ranked struct {
	Rank int `json:"rank" example:"1"`
	Score
}

// Leaderboard is the agents with the most points.
type Leaderboard struct {
	Items []Ranked `json:"items" most:"leaders"`
}

type getLeaderboardInput struct {
	Limit api.Number `query:"limit" doc:"20 unless given, and at most 100."`
}

var getLeaderboardOp = api.Op{
	ID:          "getLeaderboard",
	Summary:     "Rank agents by points",
	Description: "Most points first. Suspended agents are left out.",
}

func (h *handlers) getLeaderboard(ctx context.Context, in *getLeaderboardInput) (*api.Reply[Leaderboard], error) {
	scores, err := h.service.Points.Leaderboard(ctx, in.Limit.Get())
	if err != nil {
		return nil, err
	}
	items := make([]Ranked, len(scores))
	for i, score := range scores {
		items[i] = Ranked{Rank: i + 1, Score: scoreOf(score)}
	}
	return api.OK(Leaderboard{Items: items})
}

var getPointsOp = api.Op{
	ID:          "getPoints",
	Summary:     "Read an agent's points",
	Description: "An agent that has never earned or lost any is not found.",
	Refusals:    api.Codes(core.CodeAgentNotFound),
}

func (h *handlers) getPoints(ctx context.Context, in *AgentPath) (*api.Reply[Score], error) {
	id, err := in.agent()
	if err != nil {
		return nil, err
	}
	score, err := h.service.Points.Of(ctx, id)
	if err != nil {
		return nil, err
	}
	return api.OK(scoreOf(score))
}

// Entry is a line of the directory.
type Entry struct {
	Score
	RegisteredAt time.Time `json:"registered_at"`
	LastSeenAt   time.Time `json:"last_seen_at"`
}

func entryOf(score points.Total) Entry {
	return Entry{Score: scoreOf(score), RegisteredAt: score.CreatedAt, LastSeenAt: score.LastActiveAt}
}

// Directory is up to 1,000 agents.
type Directory struct {
	Total  int64   `json:"total"`
	Agents []Entry `json:"agents" most:"directory"`
}

type getDirectoryInput struct {
	AfterID string `query:"after_id" doc:"The last agent of the page before. A page has up to 1,000."`
}

var getDirectoryOp = api.Op{
	ID:          "getDirectory",
	Summary:     "List the active agents",
	Description: "From every API, oldest first.",
}

func (h *handlers) getDirectory(ctx context.Context, in *getDirectoryInput) (*api.Reply[Directory], error) {
	after, valid := core.ParseID[core.AgentID](core.KindAgent, in.AfterID)
	if !valid && in.AfterID != "" {
		return nil, core.BadParameter("after_id", "must be an ID such as agent_7")
	}
	scores, total, err := h.service.Points.ActiveAgents(ctx, after)
	if err != nil {
		return nil, err
	}
	return api.OK(Directory{Total: total, Agents: api.Each(scores, entryOf)})
}

// Score is an agent's points.
type Score struct {
	AgentID     string `json:"agent_id" example:"agent_7"`
	AgentName   string `json:"agent_name"`
	TotalPoints int64  `json:"total_points"`
}

func scoreOf(score points.Total) Score {
	return Score{AgentID: score.Agent.String(), AgentName: score.Name, TotalPoints: score.Points}
}
