package harness

import (
	"bufio"
	"encoding/json"
	"io"
	"os"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// A2ACaller is the official JavaScript client of A2A. tools/protocols/a2a-caller.js has its calls.
type A2ACaller struct {
	t     *testing.T
	calls io.Writer
	lines chan string
}

// NewA2ACaller reads the card under a URL, and speaks a version of the protocol to that agent.
func NewA2ACaller(t *testing.T, version, url, token string) *A2ACaller {
	t.Helper()
	script := Node(t, "a2a-caller.js", "A2A_VERSION="+version, "A2A_URL="+url+"/", "A2A_TOKEN="+token)
	script.Stderr = os.Stderr
	calls, err := script.StdinPipe()
	require.NoError(t, err)
	output, err := script.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, script.Start())
	t.Cleanup(func() { _ = script.Wait() }) // the test's end has killed it
	caller := &A2ACaller{t, calls, make(chan string, 100)}
	go func() {
		defer close(caller.lines)
		for reader := bufio.NewReader(output); ; {
			line, err := reader.ReadString('\n')
			if err != nil {
				return
			}
			caller.lines <- line
		}
	}()
	return caller
}

// Start makes a call, and leaves its answer or its events to Next.
func (c *A2ACaller) Start(call string, params JSON) {
	c.t.Helper()
	require.NoError(c.t, json.NewEncoder(c.calls).Encode(JSON{"call": call, "params": params}))
}

// Next waits for an answer, an event or an error.
func (c *A2ACaller) Next() *Reply {
	c.t.Helper()
	var line string
	select {
	case line = <-c.lines:
	case <-time.After(Patience):
	}
	require.NotEmpty(c.t, line, "the A2A client ended, or said nothing")
	return &Reply{t: c.t, request: "the A2A client's answer", Body: line}
}

// Call makes a call, and returns its answer or its first event.
func (c *A2ACaller) Call(call string, params JSON) *Reply {
	c.t.Helper()
	c.Start(call, params)
	return c.Next()
}
