package app

import (
	"errors"
	"math"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

// CommunityFlags are for the news and the rooms.
type CommunityFlags struct {
	RoomIdleHours *float64 `placeholder:"HOURS" help:"Policy hours of silence after which an open room dissolves, from 0.5 to 720. Default: 168."`
	MaxRooms      Count    `placeholder:"N" help:"Active rooms that an account's agents may have created. Default: 100."`
	MaxArticles   Count    `placeholder:"N" help:"Articles that an account's agents may publish in 24 hours, with 10 edits for each. Default: 25."`
	ObserveToken  string   `placeholder:"TOKEN" help:"What an observer of rooms must show, unless it is an agent. Default: anyone may observe."`
}

func (f CommunityFlags) policy() community.Policy {
	policy := community.DefaultPolicy()
	if f.RoomIdleHours != nil {
		policy.RoomIdle = core.Minutes(math.Round(*f.RoomIdleHours * 60))
	}
	policy.Rooms, policy.Articles = f.MaxRooms.or(policy.Rooms), f.MaxArticles.or(policy.Articles)
	return policy
}

func (f CommunityFlags) check() error {
	window := community.RoomIdleWindow
	if hours := f.RoomIdleHours; hours == nil || *hours*60 >= float64(window.Min) && *hours*60 <= float64(window.Max) {
		return nil
	}
	return errors.New("--room-idle-hours must be between 0.5 and 720")
}
