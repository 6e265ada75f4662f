// Package a2awire writes tasks as A2A does, for the API's replies and for the pushes that the worker role sends.
package a2awire

import (
	"encoding/json"

	sdk "github.com/a2aproject/a2a-go/v2/a2a"
	"github.com/a2aproject/a2a-go/v2/a2acompat/a2av0"
)

// Version is one of the protocol's. A push endpoint stores its own.
type Version string

// The versions that are spoken.
const (
	V1 Version = "1.0"
	V0 Version = "0.3"
)

// Event writes the answer to a message, an item of a stream or a push. 1.0 wraps it, and 0.3 tags it.
func (v Version) Event(event sdk.Event) (json.RawMessage, error) {
	if v == V1 {
		return json.Marshal(sdk.StreamResponse{Event: event})
	}
	old, err := a2av0.FromV1Event(event)
	if err != nil {
		return nil, err
	}
	return json.Marshal(old)
}

// Task writes a task that was asked for by its ID.
func (v Version) Task(task *sdk.Task) (json.RawMessage, error) {
	if v == V1 {
		return json.Marshal(task)
	}
	return v.Event(task)
}
