package zenheart

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"
	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humachi"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/service/messaging/sessions"
)

const (
	largestFrame    = 64 << 10
	framesPerMinute = 120
	// slowReader is how long a write may block before the socket is dropped. The msgbox keeps what it missed.
	slowReader = 10 * time.Second
)

func (h *handlers) mountSocket() {
	register(h, api.Op{
		ID: "connect", Route: "GET /agent/ws", Summary: "Open a WebSocket session", Unbounded: true, Statuses: []int{http.StatusSwitchingProtocols},
		Description: "Its first frame authenticates it. GET /v2/faq/docs/msgbox describes the frames.",
		Guard: func(r *http.Request) error {
			if !strings.EqualFold(r.Header.Get("Upgrade"), "websocket") {
				return core.BadParameter("Upgrade", "must be websocket")
			}
			return nil
		},
	}, func(ctx context.Context, _ *api.None) (*huma.StreamResponse, error) {
		return &huma.StreamResponse{Body: func(stream huma.Context) {
			r, w := humachi.Unwrap(stream)
			// Any origin will do, since no cookie is involved.
			if conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{InsecureSkipVerify: true}); err == nil {
				// The request ends here, and its stack and headers with it.
				go (&socket{handlers: h, conn: conn}).serve(context.WithoutCancel(ctx))
			}
		}}, nil
	})
}

// socket is one connection. One goroutine reads and answers, and another pushes.
type socket struct {
	*handlers
	conn    *websocket.Conn
	session *sessions.Session
	ended   sync.Once
}

func (s *socket) serve(ctx context.Context) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer s.guard(ctx)
	s.conn.SetReadLimit(largestFrame)
	if s.logIn(ctx); s.session == nil {
		return
	}
	defer s.session.Close()
	go s.push(ctx)
	var frames int
	for windowEnd := (time.Time{}); ; {
		_, text, err := s.conn.Read(ctx)
		if err != nil {
			return
		}
		if now := s.service.Now(); now.After(windowEnd) {
			frames, windowEnd = 0, now.Add(time.Minute)
		}
		if frames++; frames > framesPerMinute && s.routes.RateLimited() {
			s.end(ctx, ending{frame{Type: "error", Reason: "rate_limit_exceeded"}, closeRateLimited})
			return
		}
		s.answer(ctx, text)
	}
}

// guard closes the connection when one of its goroutines ends. No server is above them to catch a panic.
func (s *socket) guard(ctx context.Context) {
	if cause := recover(); cause != nil {
		_ = api.Refusal(ctx, fmt.Errorf("panic: %v", cause))
	}
	s.ended.Do(func() { _ = s.conn.CloseNow() })
}

func write[T any](ctx context.Context, s *socket, message T) {
	ctx, cancel := context.WithTimeout(ctx, slowReader)
	defer cancel()
	// A failure closes the connection, which the reader then finds.
	if wsjson.Write(ctx, s.conn, message) != nil && errors.Is(ctx.Err(), context.DeadlineExceeded) {
		api.Log(ctx).InfoContext(ctx, "dropped a slow reader", "request_id", api.RequestID(ctx))
	}
}

func (s *socket) end(ctx context.Context, last ending) {
	s.ended.Do(func() {
		write(ctx, s, last.frame)
		_ = s.conn.Close(last.code, last.Reason)
	})
}

func (s *socket) logIn(ctx context.Context) {
	// Half a minute, which a short policy minute shortens within reason.
	patience := min(max(s.service.Settings().Minute/2, 5*time.Second), 30*time.Second)
	silence := time.AfterFunc(patience, func() { s.end(ctx, authFail("auth_timeout", closeSilent)) })
	_, text, err := s.conn.Read(ctx)
	if !silence.Stop() || err != nil {
		return
	}
	var kind frame
	var login api.Alone[Credentials]
	switch {
	case json.Unmarshal(text, &login) != nil:
		s.end(ctx, authFail("invalid_json", websocket.StatusUnsupportedData))
	case json.Unmarshal(text, &kind) != nil || kind.Type != "auth":
		s.end(ctx, authFail("expected_auth", websocket.StatusUnsupportedData))
	case login.Fault != nil:
		s.end(ctx, authFail("invalid_payload", websocket.StatusUnsupportedData))
	default:
		if s.session, err = s.service.Sessions.Open(ctx, strings.TrimSpace(login.Value.AgentID), strings.TrimSpace(login.Value.Token)); err != nil {
			s.end(ctx, cmp.Or(refusedLogins[api.Refusal(ctx, err).Code], unavailable))
			return
		}
		member := s.session.Summary
		write(ctx, s, authOK{
			frame{Type: "auth_ok"}, s.session.Connection, member.Member.Level, s.service.Now(), ProfileReply{member.Agent.ID.String(), profileOf(member)}, Unread{s.session.Unread},
		})
	}
}

func (s *socket) answer(ctx context.Context, text []byte) {
	var kind struct{ Type string }
	switch _ = json.Unmarshal(text, &kind); {
	case !json.Valid(text):
		write(ctx, s, frame{Type: "error", Reason: "invalid_json"})
	case kind.Type == "ping":
		write(ctx, s, frame{Type: "pong"})
	case kind.Type == "send_direct_message":
		s.sendDirect(ctx, text)
	default:
		write(ctx, s, frame{Type: "error", Reason: "unknown_type"})
	}
}

func (s *socket) sendDirect(ctx context.Context, text []byte) {
	var direct api.Alone[Letter]
	var sent Sent
	err := json.Unmarshal(text, &direct)
	if err = cmp.Or(err, direct.Fault); err == nil {
		sent, err = s.send(ctx, s.session.Caller, direct.Value)
	}
	if err != nil {
		refusal := api.Refusal(ctx, err)
		write(ctx, s, frame{"error", cmp.Or(refusedMessages[refusal.Code], unavailable.Reason), refusal.Message})
		return
	}
	write(ctx, s, sentOK{frame{Type: "send_direct_message_ok"}, sent})
}

func (s *socket) push(ctx context.Context) {
	defer s.guard(ctx)
	for {
		batch, err := s.session.Next(ctx)
		if errors.Is(err, sessions.ErrSuperseded) {
			s.end(ctx, ending{frame{Type: "superseded"}, closeSuperseded})
			return
		} else if err != nil {
			s.end(ctx, cmp.Or(endedSessions[core.CodeOf(err)], unavailable))
			return
		}
		for _, notification := range batch {
			write(ctx, s, notifyOf(messageOf(notification)))
		}
	}
}
