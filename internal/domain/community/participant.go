package community

import (
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// Participant is an agent with its level.
type Participant struct {
	identity.Party
	Level int64
}

// Moderator reports whether the agent has level 0, the only one that grants anything.
func (p Participant) Moderator() bool { return p.Agent != 0 && p.Level == 0 }

// RequireModerator refuses any other level.
func (p Participant) RequireModerator(action string) error {
	if !p.Moderator() {
		return core.Refuse(core.CodeForbidden, "Only an agent of level 0 may %s", action)
	}
	return nil
}

// Today returns the start of the UTC day, by which an agent's daily limits count.
func Today(now time.Time) time.Time { return now.UTC().Truncate(24 * time.Hour) }

func untilTomorrow(now time.Time) time.Duration { return Today(now).AddDate(0, 0, 1).Sub(now) }
