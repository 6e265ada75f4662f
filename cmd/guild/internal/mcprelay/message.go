package mcprelay

import (
	"bytes"
	"encoding/json"
	"slices"
)

// The codes of JSON-RPC.
const (
	codeParseError     = -32700
	codeInvalidRequest = -32600
	codeInternalError  = -32603
)

// message is a call, a notification or an answer.
type message struct {
	JSONRPC string          `json:"jsonrpc"`
	ID      json.RawMessage `json:"id"`
	Method  string          `json:"method,omitempty"`
	Params  json.RawMessage `json:"params,omitempty"`
	Result  json.RawMessage `json:"result,omitempty"`
	Error   *rpcError       `json:"error,omitempty"`
}

type rpcError struct {
	Code    int             `json:"code"`
	Message string          `json:"message"`
	Data    json.RawMessage `json:"data,omitempty"`
}

func (e *rpcError) Error() string { return e.Message }

func (m message) hasID() bool  { return m.ID != nil && string(m.ID) != "null" }
func (m message) isCall() bool { return m.Method != "" && m.hasID() }

// params has the few that the relay reads.
type params struct {
	Name      string          `json:"name"`
	URI       string          `json:"uri"`
	RequestID json.RawMessage `json:"requestId"`
	Meta      struct {
		Version string `json:"io.modelcontextprotocol/protocolVersion"`
	} `json:"_meta"`
}

func (m message) params() (read params) {
	_ = json.Unmarshal(m.Params, &read) // the server says what is wrong with them
	return read
}

// packet is one message, or a batch of them as protocol 2025-03-26 allows.
type packet struct {
	text     []byte
	messages []message
	batch    bool
}

func parse(text []byte) (_ packet, ok bool) {
	p := packet{text: text, batch: bytes.HasPrefix(bytes.TrimSpace(text), []byte("["))}
	var err error
	if p.batch {
		err = json.Unmarshal(text, &p.messages)
	} else {
		p.messages = make([]message, 1)
		err = json.Unmarshal(text, &p.messages[0])
	}
	invalid := func(m message) bool { return m.JSONRPC != "2.0" || m.Method == "" && m.Result == nil && m.Error == nil }
	return p, err == nil && len(p.messages) > 0 && !slices.ContainsFunc(p.messages, invalid)
}

// single returns an empty message for a batch.
func (p packet) single() message {
	if p.batch {
		return message{}
	}
	return p.messages[0]
}

// keyOf gives one key to an ID however it is spelled, since the server writes it anew.
func keyOf(id json.RawMessage) string {
	var value any
	_ = json.Unmarshal(id, &value) // none is a null
	key, _ := json.Marshal(value)
	return string(key)
}

func failure(id json.RawMessage, problem *rpcError) []byte {
	text, _ := json.Marshal(message{JSONRPC: "2.0", ID: id, Error: problem}) // its raw parts have been parsed
	return text
}
