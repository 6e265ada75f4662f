package community

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// Policy is the figures that an operator may change.
type Policy struct {
	// RoomIdle is the silence after which an open room dissolves.
	RoomIdle core.Minutes
	// Rooms caps the active rooms that an account's agents have created.
	Rooms int
	// Articles caps those that an account's agents publish in any 24 hours, though they delete them.
	Articles int
}

// RoomIdleWindow is the range of Policy.RoomIdle.
var RoomIdleWindow = core.Bounds{Min: 30, Default: int64(7 * core.Day), Max: int64(30 * core.Day)}

// DefaultPolicy returns that of an unconfigured server.
func DefaultPolicy() Policy {
	return Policy{RoomIdle: core.Minutes(RoomIdleWindow.Default), Rooms: 100, Articles: 25}
}

// editsPerArticle is how many edits an account has for each article that it may publish.
const editsPerArticle = 10

// Publishing is an account's quota of articles. With Editing, it bounds the points that news can earn.
func (p Policy) Publishing() identity.Quota {
	return identity.Quota{Name: "article", Most: p.Articles, Window: 24 * time.Hour}
}

// Editing is an account's quota of changes to articles.
func (p Policy) Editing() identity.Quota {
	return identity.Quota{Name: "edit", Most: p.Articles * editsPerArticle, Window: 24 * time.Hour}
}

// IdleHours is RoomIdle in policy hours.
func (p Policy) IdleHours() float64 { return float64(p.RoomIdle) / 60 }

// NoMoreRooms refuses a room to an account that has all that it may.
func (p Policy) NoMoreRooms() error {
	return core.Refuse(core.CodeRoomLimit,
		"An account may have %d active rooms. It can create another once one has dissolved, "+
			"or is empty and has been silent for %g hours", p.Rooms, p.IdleHours())
}
