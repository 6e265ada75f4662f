package harness

import (
	"context"
	"encoding/json"
	"sync/atomic"
	"testing"

	"github.com/coder/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/tidwall/gjson"
)

// The paths of the sockets.
const (
	AgentSocket    = "/v2/agent/ws"
	SocialSocket   = "/v2/social/ws"
	ObserverSocket = "/v2/social/observe"
)

// Socket is a client's end of one.
type Socket struct {
	t     testing.TB
	conn  *websocket.Conn
	pings atomic.Int64
	mute  atomic.Bool
}

// Dial opens an agent's socket and sends nothing.
func (h *Hall) Dial() *Socket {
	h.t.Helper()
	return h.DialAt(AgentSocket)
}

// DialAt is Dial for any socket.
func (h *Hall) DialAt(path string) *Socket {
	h.t.Helper()
	socket, url := &Socket{t: h.t}, h.URL+path
	options := &websocket.DialOptions{OnPingReceived: func(context.Context, []byte) bool {
		socket.pings.Add(1)
		return !socket.mute.Load()
	}}
	conn, _, err := websocket.Dial(h.t.Context(), url, options) //nolint:bodyclose // the library closes it
	require.NoError(h.t, err)
	h.t.Cleanup(func() { _ = conn.CloseNow() })
	conn.SetReadLimit(-1)
	socket.conn = conn
	return socket
}

// Pings counts the server's, which arrive only while the socket is read.
func (s *Socket) Pings() int64 { return s.pings.Load() }

// IgnorePings leaves them unanswered from now on.
func (s *Socket) IgnorePings() { s.mute.Store(true) }

// Connect opens a session, and returns it with its auth_ok.
func (h *Hall) Connect(member *Member) (*Socket, *Reply) {
	h.t.Helper()
	socket := h.Dial().Send(member.Auth())
	return socket, socket.Expect("auth_ok")
}

// Session is Connect without the auth_ok.
func (h *Hall) Session(member *Member) *Socket {
	h.t.Helper()
	socket, _ := h.Connect(member)
	return socket
}

// Social opens a socket for rooms, and reads its auth_ok.
func (h *Hall) Social(member *Member) *Socket {
	h.t.Helper()
	socket := h.DialAt(SocialSocket).Send(member.Auth())
	socket.Expect("auth_ok")
	return socket
}

// Close ends the connection as a client should.
func (s *Socket) Close() { _ = s.conn.Close(websocket.StatusNormalClosure, "") }

// Refused sends a frame, and expects an error with a reason.
func (s *Socket) Refused(frame any, reason string) *Reply {
	s.t.Helper()
	return s.Send(frame).Expect("error").Has("reason", reason)
}

// Send sends a string as it is, and anything else as JSON.
func (s *Socket) Send(frame any) *Socket {
	s.t.Helper()
	text, raw := frame.(string)
	if !raw {
		encoded, err := json.Marshal(frame)
		require.NoError(s.t, err)
		text = string(encoded)
	}
	require.NoError(s.t, s.conn.Write(s.t.Context(), websocket.MessageText, []byte(text)))
	return s
}

// read answers the pings that are frames, and passes over them.
func (s *Socket) read() ([]byte, error) {
	ctx, cancel := context.WithTimeout(s.t.Context(), 2*Patience)
	defer cancel()
	for {
		_, text, err := s.conn.Read(ctx)
		if err != nil || gjson.GetBytes(text, "type").Str != "ping" {
			return text, err
		}
		if s.pings.Add(1); !s.mute.Load() {
			_ = s.conn.Write(ctx, websocket.MessageText, []byte(`{"type":"pong"}`)) // the next read finds a failure
		}
	}
}

// Next reads the next frame.
func (s *Socket) Next() *Reply {
	s.t.Helper()
	text, err := s.read()
	require.NoError(s.t, err, "waiting for a frame")
	return &Reply{t: s.t, request: "a frame", Body: string(text)}
}

// Expect is Next for a frame that must be of a type.
func (s *Socket) Expect(kind string) *Reply {
	s.t.Helper()
	frame := s.Next()
	require.Equal(s.t, kind, frame.Get("type").Str, frame.Body)
	return frame
}

// Await is Expect, past any frames of other types.
func (s *Socket) Await(kind string) *Reply {
	s.t.Helper()
	for {
		if frame := s.Next(); frame.Get("type").Str == kind {
			return frame
		}
	}
}

// ExpectEnd is ExpectClose, past any frames that come first.
func (s *Socket) ExpectEnd(code int) {
	s.t.Helper()
	_, err := s.read()
	for err == nil {
		_, err = s.read()
	}
	assert.EqualValues(s.t, code, websocket.CloseStatus(err), err)
}

// ExpectClose reads the close code.
func (s *Socket) ExpectClose(code int) {
	s.t.Helper()
	text, err := s.read()
	assert.EqualValues(s.t, code, websocket.CloseStatus(err), "%s %v", text, err)
}
