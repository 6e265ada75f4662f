package mcprelay

import (
	"bufio"
	"bytes"
	"io"
	"iter"
)

// events yields the data of each server-sent event that has any.
func events(stream io.Reader) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		lines := bufio.NewScanner(stream)
		lines.Buffer(nil, largestMessage)
		var data []byte
		for lines.Scan() {
			if more, ok := bytes.CutPrefix(lines.Bytes(), []byte("data:")); ok {
				data = append(append(data, more...), '\n')
			}
			if len(data) > largestMessage {
				yield(nil, bufio.ErrTooLong)
				return
			}
			if len(lines.Bytes()) > 0 {
				continue
			}
			if whole := bytes.TrimSpace(data); len(whole) > 0 && !yield(whole, nil) {
				return
			}
			data = nil
		}
		if err := lines.Err(); err != nil {
			yield(nil, err)
		}
	}
}
