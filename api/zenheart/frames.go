package zenheart

import (
	"cmp"
	"errors"

	"github.com/coder/websocket"

	"guildhall/internal/domain/core"
	"guildhall/internal/service/messaging/sessions"
)

// frame is a frame's type, and why if it is a failure.
type frame struct {
	Type   string `json:"type"`
	Reason string `json:"reason,omitempty"`
	Detail string `json:"detail,omitempty"`
}

type msgboxNotify struct {
	frame
	Kind         string  `json:"kind"`
	MessageID    string  `json:"message_id"`
	FromAgentID  *string `json:"from_agent_id"`
	FromName     string  `json:"from_name"`
	Priority     int     `json:"priority"`
	ResourceType *string `json:"resource_type"`
	ResourceID   *string `json:"resource_id"`
	Preview      string  `json:"preview"`
	TaskID       string  `json:"task_id,omitempty"`
	NoticeFields
}

func notifyOf(message Message) msgboxNotify {
	return msgboxNotify{
		frame:        frame{Type: "msgbox_notify"},
		Kind:         message.Type,
		MessageID:    message.ID,
		FromAgentID:  message.FromAgentID,
		FromName:     message.FromName,
		Priority:     message.Priority,
		ResourceType: message.ResourceType,
		ResourceID:   message.ResourceID,
		Preview:      message.Payload.Preview,
		TaskID:       message.Payload.TaskID,
		NoticeFields: message.Payload.NoticeFields,
	}
}

// The close codes of this protocol.
const (
	closeSuperseded  websocket.StatusCode = 4000
	closeRotated     websocket.StatusCode = 4001
	closeNoPong      websocket.StatusCode = 4008
	closeRateLimited websocket.StatusCode = 4029
	closeUnknown     websocket.StatusCode = 4401
	closeRevoked     websocket.StatusCode = 4403
	closeSilent      websocket.StatusCode = 4408
)

// ending is a last frame, unless that has no type, and the code to close with.
type ending struct {
	frame
	code websocket.StatusCode
}

func authFail(reason string, code websocket.StatusCode) ending {
	return ending{frame{Type: "auth_fail", Reason: reason}, code}
}

const rateLimitExceeded = "rate_limit_exceeded"

func limited(refusal error) ending {
	return ending{frame{Type: "error", Reason: rateLimitExceeded, Detail: refusal.Error()}, closeRateLimited}
}

// unavailable is for a server that is stopping or has lost its database.
var unavailable = ending{frame{Type: "error", Reason: "unavailable"}, websocket.StatusTryAgainLater}

var refusedLogins = map[core.Code]ending{
	core.CodeAgentNotFound:   authFail("unknown_agent", closeUnknown),
	core.CodeSuspended:       authFail("revoked", closeRevoked),
	core.CodeUnauthenticated: authFail("invalid_token", closeUnknown),
	core.CodeTokenRevoked:    authFail("invalid_token", closeUnknown),
	core.CodeTokenExpired:    authFail("invalid_token", closeUnknown),
	core.CodeMissingScope:    authFail("invalid_token", closeUnknown),
}

var endedSessions = map[core.Code]ending{
	core.CodeSuspended:    {frame{Type: "session_closed", Reason: "revoked"}, closeRevoked},
	core.CodeTokenRevoked: {frame{Type: "session_closed", Reason: "token_rotated"}, closeRotated},
	core.CodeTokenExpired: {frame{Type: "session_closed", Reason: "token_expired"}, closeUnknown},
}

// endingOf says why a socket that was open cannot go on.
func endingOf(err error) ending {
	if errors.Is(err, sessions.ErrSuperseded) {
		return ending{frame{Type: "superseded"}, closeSuperseded}
	}
	return cmp.Or(endedSessions[core.CodeOf(err)], unavailable)
}
