package api

import (
	"cmp"
	"io"
	"net/http"
	"time"
)

// slowReader is how long a write may block before the stream is dropped. The client resumes where it was.
const slowReader = 30 * time.Second

// Stream sends server-sent events until next fails or the reader goes. Where next has nothing, it sends a heartbeat.
func Stream(w http.ResponseWriter, first string, next func() (string, error)) {
	w.Header().Set("Content-Type", "text/event-stream")
	w.Header().Set("X-Accel-Buffering", "no")
	connection := http.NewResponseController(w)
	for frames, err := first, error(nil); err == nil; frames, err = next() {
		_ = connection.SetWriteDeadline(time.Now().Add(slowReader))
		if _, err := io.WriteString(w, cmp.Or(frames, ": heartbeat\n\n")); err != nil || connection.Flush() != nil {
			return
		}
	}
}
