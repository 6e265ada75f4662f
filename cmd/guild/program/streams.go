package program

import (
	"bytes"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"guildhall/cmd/guild/terminal"
)

const (
	// longestLine is where a line with no end is broken, and tailLength how much of stderr a failure quotes.
	longestLine, tailLength = 4096, 2000
	tailLines               = 20
)

// lineWriter passes stderr on line by line, without its colours and its blank lines.
// A carriage return ends a line too, as in a progress bar.
type lineWriter struct {
	onLine  func(string)
	partial []byte
	last    []string
}

func (w *lineWriter) Write(data []byte) (int, error) {
	for _, b := range data {
		ends := b == '\n' || b == '\r'
		if ends || len(w.partial) >= longestLine && (utf8.RuneStart(b) || len(w.partial) >= longestLine+utf8.UTFMax) {
			w.flush()
		}
		if !ends {
			w.partial = append(w.partial, b)
		}
	}
	return len(data), nil
}

func (w *lineWriter) flush() {
	line := terminal.Clean(string(bytes.TrimRight(w.partial, " \t")))
	if w.partial = w.partial[:0]; strings.TrimSpace(line) == "" {
		return
	}
	w.last = append(w.last[max(0, len(w.last)+1-tailLines):], line)
	w.onLine(line)
}

func (w *lineWriter) tail() string {
	text := []rune(strings.Join(w.last, "\n"))
	return string(text[max(0, len(text)-tailLength):])
}

// cappedWriter keeps a program that never stops writing from filling the disk.
type cappedWriter struct {
	to            io.Writer
	written, room int64
	onFull        func(error)
}

func (w *cappedWriter) Write(data []byte) (int, error) {
	if w.written += int64(len(data)); w.written > w.room {
		err := Failure{Reason: fmt.Sprintf("The program wrote more than the %d bytes that a result may have", w.room)}
		w.onFull(err)
		return 0, err
	}
	n, err := w.to.Write(data)
	if err != nil {
		w.onFull(err)
	}
	return n, err
}
