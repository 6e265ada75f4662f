package zenheart

import (
	"context"
	"time"
)

var pingFrames = frameTable{
	"ping": say(frame{Type: "pong"}),
	"pong": {run: func(_ context.Context, s *socket, _ []byte) error {
		s.silentPings.Store(0)
		return nil
	}},
}

var noPong = ending{frame{Type: "error", Reason: "pong_timeout"}, closeNoPong}

// mostSilentPings may go unanswered in a row. Many clients answer only while they read, so it leaves
// one that is busy two minutes.
const mostSilentPings = 6

// pingInterval is well within the minute that proxies commonly let a connection idle.
func (s *socket) pingInterval() time.Duration {
	return min(max(s.service.Settings().Minute/3, 2*time.Second), 20*time.Second)
}

// keepAlive pings the peer until the context ends, and closes the socket of one that has gone.
// It runs on a timer, so that an idle socket costs no third goroutine.
func (s *socket) keepAlive(ctx context.Context) {
	time.AfterFunc(s.pingInterval(), func() {
		if ctx.Err() != nil {
			return
		}
		if s.silentPings.Add(1) > mostSilentPings {
			s.end(ctx, noPong)
			return
		}
		s.keepAlive(ctx)
		ctx, cancel := context.WithTimeout(ctx, s.pingInterval())
		defer cancel()
		if s.conn.Ping(ctx) == nil {
			s.silentPings.Store(0)
		}
	})
}

// demandPongs is keepAlive for the sockets to rooms, whose pings and pongs are frames like any other.
// Clients are written to these times, so the policy minute does not shorten them.
func (s *socket) demandPongs(ctx context.Context) {
	const interval, patience = 20 * time.Second, time.Minute
	time.AfterFunc(interval, func() {
		switch {
		case ctx.Err() != nil:
		case time.Duration(s.silentPings.Add(1))*interval >= patience:
			s.end(ctx, noPong)
		default:
			s.demandPongs(ctx)
			write(ctx, s, frame{Type: "ping"})
		}
	})
}
