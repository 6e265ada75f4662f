package body

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/go-json-experiment/json/jsontext"

	"guildhall/internal/domain/core"
)

// MaxDepth is the deepest nesting that a body may have.
const MaxDepth = 32

// CodeMalformed refuses a body that cannot be read as JSON at all.
const CodeMalformed core.Code = "INVALID_JSON"

func malformed(format string, args ...any) error {
	return core.Refuse(CodeMalformed, format, args...)
}

// node is a JSON value. Numbers keep their digits.
type node struct {
	kind jsontext.Kind
	text string
	// name is the value's key, if it is a member of an object.
	name     string
	children []node
}

func parse(text []byte) (node, error) {
	decoder := jsontext.NewDecoder(bytes.NewBuffer(text))
	root, err := readNode(decoder)
	if err != nil {
		return root, explain(err, text)
	}
	end := decoder.InputOffset()
	if _, err := decoder.ReadToken(); !errors.Is(err, io.EOF) {
		return root, malformed("The body goes on after its JSON ends, at byte %d", end)
	}
	return root, nil
}

func readNode(decoder *jsontext.Decoder) (node, error) {
	token, err := decoder.ReadToken()
	if err != nil {
		return node{}, err
	}
	value := node{kind: token.Kind()}
	if value.kind != '{' && value.kind != '[' {
		value.text = token.String()
		return value, nil
	}
	if decoder.StackDepth() > MaxDepth {
		return value, malformed("The body is nested more than %d levels deep", MaxDepth)
	}
	for next := decoder.PeekKind(); next != '}' && next != ']'; next = decoder.PeekKind() {
		var key node
		if value.kind == '{' {
			if key, err = readNode(decoder); err != nil {
				return value, err
			}
		}
		child, err := readNode(decoder)
		if err != nil {
			return value, err
		}
		child.name = key.text
		value.children = append(value.children, child)
	}
	_, err = decoder.ReadToken()
	return value, err
}

// explain words a parser's error afresh: its own text quotes the body, which may hold a password.
func explain(err error, text []byte) error {
	fault, ok := errors.AsType[*jsontext.SyntacticError](err)
	switch {
	case core.CodeOf(err) != "":
		return err
	case !ok || errors.Is(err, io.ErrUnexpectedEOF):
		return malformed("The body ends before its JSON does")
	case errors.Is(err, jsontext.ErrDuplicateName):
		return faultAt(fault.JSONPointer, "is given twice")
	}
	rest := text[min(int(fault.ByteOffset), len(text)):]
	if r, size := utf8.DecodeRune(rest); r == utf8.RuneError && size == 1 {
		return faultAt(fault.JSONPointer,
			"has bytes that are not UTF-8; send UTF-8, or name the charset in Content-Type")
	}
	if bytes.HasPrefix(bytes.ToLower(rest[:min(3, len(rest))]), []byte(`\ud`)) {
		return faultAt(fault.JSONPointer, "has half of a surrogate pair, which is not a character")
	}
	return malformed("The body is not valid JSON, at byte %d", fault.ByteOffset)
}

func faultAt(pointer jsontext.Pointer, problem string) error {
	const longestPath = 100
	var path string
	for token := range pointer.Tokens() {
		path = join(path, token)
	}
	if runes := []rune(path); len(runes) > longestPath {
		path = string(runes[:longestPath]) + "…"
	}
	return core.Invalid(core.Issue{Field: label(path), Problem: problem})
}

func join(path, step string) string {
	if path == "" {
		return step
	}
	return path + "." + step
}

func label(path string) string {
	if path == "" {
		return "body"
	}
	return path
}

func (n node) hasNUL() bool {
	return strings.ContainsRune(n.name+n.text, 0) || slices.ContainsFunc(n.children, node.hasNUL)
}

func (n node) equal(other node) bool { return bytes.Equal(n.appendTo(nil), other.appendTo(nil)) }

func (n node) appendTo(out []byte) []byte {
	switch n.kind {
	case '"':
		out, _ = jsontext.AppendQuote(out, n.text) // the parser has checked the UTF-8
		return out
	case '{', '[':
		out = append(out, byte(n.kind))
		for i, child := range n.children {
			if i > 0 {
				out = append(out, ',')
			}
			if n.kind == '{' {
				out, _ = jsontext.AppendQuote(out, child.name)
				out = append(out, ':')
			}
			out = child.appendTo(out)
		}
		if n.kind == '{' {
			return append(out, '}')
		}
		return append(out, ']')
	default:
		return append(out, n.text...)
	}
}
