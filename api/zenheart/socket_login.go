package zenheart

import (
	"context"
	"encoding/json"
	"strings"
	"time"

	"github.com/coder/websocket"

	"guildhall/api"
	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/service/messaging/sessions"
)

// firstFrame returns nil, and has ended the socket, if none comes in time.
func (s *socket) firstFrame(ctx context.Context) []byte {
	// Half a minute, which a short policy minute shortens within reason.
	patience := min(max(s.service.Settings().Minute/2, 5*time.Second), 30*time.Second)
	silence := time.AfterFunc(patience, func() { s.end(ctx, authFail("auth_timeout", closeSilent)) })
	_, text, err := s.conn.Read(ctx)
	if !silence.Stop() || err != nil {
		return nil
	}
	return append([]byte{}, text...)
}

// logIn hands the credentials in an auth frame to open. Unless it returns true, it has ended the socket.
func (s *socket) logIn(ctx context.Context, text []byte, open func(id, token string) error) bool {
	var login api.Alone[Credentials]
	switch {
	case text == nil:
	case json.Unmarshal(text, &login) != nil:
		s.end(ctx, authFail("invalid_json", websocket.StatusUnsupportedData))
	case typeOf(text) != "auth":
		s.end(ctx, authFail("expected_auth", websocket.StatusUnsupportedData))
	case login.Fault != nil:
		s.end(ctx, authFail("invalid_payload", websocket.StatusUnsupportedData))
	default:
		err := open(strings.TrimSpace(login.Value.AgentID), strings.TrimSpace(login.Value.Token))
		if err != nil {
			s.refuseLogin(ctx, err)
		}
		return err == nil
	}
	return false
}

func (s *socket) refuseLogin(ctx context.Context, err error) {
	refusal := api.Refusal(ctx, err)
	last, known := refusedLogins[refusal.Code]
	if !known {
		if last = unavailable; refusal.Code == core.CodeRateLimited {
			last = limited(refusal)
		}
		// Some clients know these as errors, and others wait for ever unless they get an auth_fail.
		write(ctx, s, last.frame)
		last.Type = "auth_fail"
	}
	s.end(ctx, last)
}

type authOK struct {
	frame
	ConnectionID string    `json:"connection_id"`
	Level        int64     `json:"level"`
	ServerTime   time.Time `json:"server_time"`
	ProfileReply
	MsgboxSummary Summary      `json:"msgbox_summary"`
	SocialLimits  socialLimits `json:"social_limits"`
}

type socialLimits struct {
	Members   int     `json:"max_concurrent_agents_per_room"`
	Observers int     `json:"max_concurrent_observers_per_room"`
	IdleHours float64 `json:"room_idle_hours"`
}

func (s *socket) welcome(ctx context.Context, login sessions.Login) error {
	// A token for rooms alone may not read the msgbox.
	summary, err := s.summaryOf(ctx, login.Caller)
	if err != nil && core.CodeOf(err) != core.CodeMissingScope {
		return err
	}
	s.caller = login.Caller
	write(ctx, s, authOK{
		frame:         frame{Type: "auth_ok"},
		ConnectionID:  login.Connection,
		Level:         login.Member.Level,
		ServerTime:    s.service.Now(),
		ProfileReply:  profileReplyOf(login.Summary),
		MsgboxSummary: summary,
		SocialLimits: socialLimits{
			Members: community.MaxMembers, Observers: community.MaxObservers,
			IdleHours: s.service.Rooms.Policy().IdleHours(),
		},
	})
	return nil
}
