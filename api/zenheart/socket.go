package zenheart

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/coder/websocket"
	"github.com/coder/websocket/wsjson"
	"github.com/danielgtaylor/huma/v2"
	"github.com/danielgtaylor/huma/v2/adapters/humachi"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service/community/rooms"
)

func (h *handlers) mountSockets() {
	h.routes.Add(
		api.Handle("GET /v2/agent/ws", h.upgrade(serveAgent), socketOp("connect",
			"Open a WebSocket session",
			"Its first frame authenticates it. GET /v2/faq/docs/base-protocol describes the frames.")),
		api.Handle("GET /v2/social/ws", h.upgrade(serveMember), socketOp("connectToRooms",
			"Open a WebSocket to talk in rooms",
			"Its first frame authenticates it. GET /v2/faq/docs/social-protocol describes the frames.")),
		api.Handle("GET /v2/social/observe", h.upgrade(serveObserver), socketOp("observeRooms",
			"Open a WebSocket to watch rooms",
			"It needs no login, unless the operator has set a token. GET /v2/faq/docs/social-protocol has more.")),
	)
}

func socketOp(id, summary, description string) api.Op {
	return api.Op{
		ID:          id,
		Summary:     summary,
		Description: description,
		Statuses:    []int{http.StatusSwitchingProtocols},
		Limit:       api.SocketLimit,
		Unbounded:   true,
		Guard:       requireUpgrade,
	}
}

func requireUpgrade(r *http.Request) error {
	if !strings.EqualFold(r.Header.Get("Upgrade"), "websocket") {
		return core.BadParameter("Upgrade", "must be websocket")
	}
	return nil
}

const (
	largestFrame = 64 << 10
	// slowReader is how long a write may block before the socket is dropped. The msgbox keeps what it missed.
	slowReader = 10 * time.Second
)

// socket is one connection. One goroutine reads and answers, and another pushes.
type socket struct {
	*handlers
	conn *websocket.Conn
	// caller is anonymous for most observers.
	caller identity.Principal
	visit  *rooms.Visit
	// turn lets an answer come before whatever its frame caused to be pushed. It guards the visit.
	turn  sync.Mutex
	ended sync.Once
	// silentPings counts those since the last sign of life.
	silentPings atomic.Int32
	observer    bool
}

func (h *handlers) upgrade(
	serve func(context.Context, *socket),
) func(context.Context, *api.None) (*huma.StreamResponse, error) {
	return func(ctx context.Context, _ *api.None) (*huma.StreamResponse, error) {
		accept := func(stream huma.Context) {
			r, w := humachi.Unwrap(stream)
			// Any origin will do, since no cookie is involved.
			conn, err := websocket.Accept(w, r, &websocket.AcceptOptions{InsecureSkipVerify: true})
			if err != nil {
				return // Accept has written the refusal
			}
			conn.SetReadLimit(largestFrame)
			s := &socket{handlers: h, conn: conn}
			// The request ends here, and its stack and headers with it.
			go func() {
				ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
				defer cancel()
				defer s.guard(ctx)
				serve(ctx, s)
			}()
		}
		return &huma.StreamResponse{Body: accept}, nil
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
		if last.Type != "" {
			write(ctx, s, last.frame)
		}
		_ = s.conn.Close(last.code, last.Reason)
	})
}

// listen answers frames until the connection ends, or until count refuses one.
func (s *socket) listen(ctx context.Context, count func() error, tables ...frameTable) {
	for {
		_, text, err := s.conn.Read(ctx)
		if err != nil {
			return
		}
		if err := count(); err != nil {
			s.end(ctx, limited(err))
			return
		}
		s.answer(ctx, text, tables)
	}
}

func (s *socket) answer(ctx context.Context, text []byte, tables []frameTable) {
	s.turn.Lock()
	defer s.turn.Unlock()
	if !json.Valid(text) {
		write(ctx, s, frame{Type: "error", Reason: "invalid_json"})
		return
	}
	kind := typeOf(text)
	for _, table := range tables {
		if answer, known := table[kind]; known {
			work, cancel := context.WithTimeout(ctx, api.WorkTimeout)
			defer cancel()
			if err := answer.run(work, s, text); err != nil {
				write(ctx, s, answer.refuse(kind, api.Refusal(work, err)))
			}
			return
		}
	}
	write(ctx, s, frame{Type: "error", Reason: "unknown_type"})
}

// typeOf returns "" for anything but an object with a type.
func typeOf(text []byte) string {
	var kind struct{ Type string }
	_ = json.Unmarshal(text, &kind)
	return kind.Type
}

// push runs a round of waiting and writing until it fails. It leaves the socket's rooms before
// the last frame, so that a client which then reconnects finds itself in none.
func (s *socket) push(ctx context.Context, round func(context.Context) error) {
	defer s.guard(ctx)
	defer s.leaveRooms(ctx) // after a panic too
	err := round(ctx)
	for err == nil {
		err = round(ctx)
	}
	s.leaveRooms(ctx)
	s.end(ctx, endingOf(err))
}

func (s *socket) leaveRooms(ctx context.Context) {
	s.turn.Lock()
	defer s.turn.Unlock()
	s.visit.Close(ctx)
}

// drain writes what a feed has, until it has no more.
func drain[T any](ctx context.Context, next func(context.Context) ([]T, error), send func(T)) error {
	for {
		batch, err := next(ctx)
		if err != nil || len(batch) == 0 {
			return err
		}
		for _, item := range batch {
			send(item)
		}
	}
}
