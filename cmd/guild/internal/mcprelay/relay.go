// Package mcprelay serves MCP over stdio by passing each message to a server's /mcp, so that the tools live once.
//
// It passes bytes on, and does not use the SDK, whose connections end at the first bad line or refused call.
package mcprelay

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"guildhall/internal/platform/local"
)

const (
	// largestMessage is far more than the server takes or sends.
	largestMessage = 64 << 20
	// lingering is how long calls have to finish once the host has closed stdin.
	lingering = 5 * time.Second
)

// Relay serves one host.
type Relay struct {
	// Find is asked for each message, so that a new login or address needs no restart of the host.
	Find func() (local.Access, error)
	// Advise says what to do about a refusal, by its code.
	Advise func(code string) string
	// OnProblem is told whatever the relay itself answers with an error, or cannot pass on.
	OnProblem func(message string)

	writing sync.Mutex
	out     io.Writer
	// stop ends Serve.
	stop context.CancelCauseFunc

	mu sync.Mutex
	// calls has a way to cancel each that is under way, by its ID.
	calls map[string]*context.CancelCauseFunc
	// version is what the old handshake agreed on.
	version string
}

var (
	errCancelled = errors.New("the host cancelled the call")
	errClosed    = errors.New("stdin was closed before the call had ended")
)

// Serve returns once the host has closed its end, or the context has ended.
func (r *Relay) Serve(ctx context.Context, in io.Reader, out io.Writer) error {
	ctx, r.stop = context.WithCancelCause(ctx)
	defer r.stop(nil)
	r.out, r.calls = out, map[string]*context.CancelCauseFunc{}
	done := make(chan error, 1)
	go func() { done <- r.read(ctx, in) }()
	select {
	case err := <-done:
		return err
	case <-ctx.Done():
		return context.Cause(ctx)
	}
}

func (r *Relay) read(ctx context.Context, in io.Reader) error {
	ctx, endCalls := context.WithCancelCause(ctx)
	defer endCalls(nil)
	var running sync.WaitGroup
	lines := bufio.NewScanner(in)
	lines.Buffer(nil, largestMessage)
	for lines.Scan() {
		line := bytes.TrimSpace(bytes.TrimPrefix(lines.Bytes(), []byte("\uFEFF")))
		if len(line) > 0 {
			r.start(ctx, bytes.Clone(line), &running)
		}
	}
	defer time.AfterFunc(lingering, func() { endCalls(errClosed) }).Stop()
	running.Wait()
	if errors.Is(lines.Err(), bufio.ErrTooLong) {
		return fmt.Errorf("a message has more than %d MB", largestMessage>>20)
	}
	return lines.Err()
}

// start does not wait, and yet knows a call before the next line is read, which may cancel it.
func (r *Relay) start(ctx context.Context, line []byte, running *sync.WaitGroup) {
	sent, ok := parse(line)
	if !ok {
		problem := &rpcError{Code: codeInvalidRequest, Message: "That is not a JSON-RPC 2.0 message"}
		if !json.Valid(line) {
			problem = &rpcError{Code: codeParseError, Message: "That is not JSON. Send one message on each line"}
		}
		r.OnProblem(problem.Message)
		r.write(failure(sent.single().ID, problem))
		return
	}
	// A stateless server learns of a cancel only by the end of the call's connection.
	if only := sent.single(); only.Method == "notifications/cancelled" {
		r.cancel(only.params().RequestID)
		return
	}
	ctx, forget := r.track(ctx, sent.single())
	running.Go(func() {
		defer forget()
		r.pass(ctx, sent)
	})
}

func (r *Relay) track(ctx context.Context, call message) (_ context.Context, forget func()) {
	ctx, cancel := context.WithCancelCause(ctx)
	r.mu.Lock()
	defer r.mu.Unlock()
	if call.isCall() {
		r.calls[keyOf(call.ID)] = &cancel
	}
	return ctx, func() {
		cancel(nil)
		r.mu.Lock()
		defer r.mu.Unlock()
		if r.calls[keyOf(call.ID)] == &cancel { // the host may have used the ID again
			delete(r.calls, keyOf(call.ID))
		}
	}
}

func (r *Relay) cancel(id json.RawMessage) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if cancel := r.calls[keyOf(id)]; cancel != nil {
		(*cancel)(errCancelled)
	}
}

// write puts valid JSON on one line.
func (r *Relay) write(text []byte) {
	var line bytes.Buffer
	_ = json.Compact(&line, text) // it has been parsed
	line.WriteByte('\n')
	r.writing.Lock()
	defer r.writing.Unlock()
	if _, err := r.out.Write(line.Bytes()); err != nil {
		r.stop(fmt.Errorf("the host has gone: %w", err))
	}
}
