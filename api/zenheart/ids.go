package zenheart

import (
	"errors"
	"regexp"
	"strings"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
)

var uuid = regexp.MustCompile(`^(?i)[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}$`)

// parseID also takes a UUID for well formed, since clients know IDs as those. It names nothing here.
func parseID[ID ~int64](kind core.Kind, text string) (id ID, wellFormed bool) {
	text = strings.TrimSpace(text)
	id, wellFormed = core.ParseID[ID](kind, text)
	return id, wellFormed || uuid.MatchString(text)
}

func mustBeAnID(kind core.Kind) string {
	return "must be an ID such as " + core.Ref{Kind: kind, ID: 7}.String()
}

// pagingOf reads the two parameters of a list whose next page is asked for by its last ID.
func pagingOf(kind core.Kind, beforeID string, limit *int64) (core.Paging, error) {
	id, wellFormed := parseID[int64](kind, beforeID)
	if !wellFormed && beforeID != "" {
		return core.Paging{}, core.BadParameter("before_id", mustBeAnID(kind))
	}
	return core.Paging{After: core.At(id), Limit: limit}, nil
}

func roomIDOf(id core.RoomID) string {
	if id == community.Lobby {
		return community.LobbyUUID
	}
	return id.String()
}

// asNamed is the cause of a refusal that repeats an ID as the caller wrote it.
type asNamed struct{ article, room string }

func (asNamed) Error() string { return "an ID, as the caller wrote it" }

// naming adds that to a refusal of one code. It returns any other error as it is.
func naming(err error, code core.Code, id asNamed) error {
	if refusal, ok := errors.AsType[*core.Error](err); ok && refusal.Code == code {
		refusal.Cause = id
	}
	return err
}
