// Package body reads request bodies as people really send them, and rewrites them as the
// clean JSON that an operation's schema describes. What is ambiguous is refused.
package body

import (
	"bytes"
	"mime"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
)

var (
	markUTF8    = []byte{0xEF, 0xBB, 0xBF}
	markUTF16LE = []byte{0xFF, 0xFE}
	markUTF16BE = []byte{0xFE, 0xFF}
)

// toUTF8 believes a byte-order mark first, then the shape of UTF-16, then the declared charset.
// The media type itself is ignored: curl -d calls JSON a form.
func toUTF8(raw []byte, contentType string) ([]byte, error) {
	if text, marked := bytes.CutPrefix(raw, markUTF8); marked {
		return text, nil
	}
	charset, err := detect(raw, contentType)
	if err != nil || charset == nil {
		return raw, err
	}
	text, err := charset.NewDecoder().Bytes(raw)
	// Decoders put U+FFFD for what they cannot read.
	if err != nil || bytes.ContainsRune(text, utf8.RuneError) {
		return nil, malformed("The body has bytes that are not text in its character set; send it as UTF-8")
	}
	return text, nil
}

// detect returns nil for UTF-8, whose faults the parser reports with the field that has them.
func detect(raw []byte, contentType string) (encoding.Encoding, error) {
	// JSON begins with an ASCII character, so in UTF-16 one of its first two bytes is zero.
	switch {
	case bytes.HasPrefix(raw, markUTF16LE), len(raw) > 1 && raw[0] != 0 && raw[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
	case bytes.HasPrefix(raw, markUTF16BE), len(raw) > 1 && raw[0] == 0 && raw[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), nil
	}
	_, parameters, _ := mime.ParseMediaType(contentType)
	switch name := strings.ToLower(parameters["charset"]); name {
	case "", "utf-8", "utf8", "us-ascii", "ascii":
		return nil, nil
	default:
		charset, err := htmlindex.Get(name)
		if err != nil {
			return nil, malformed("The charset in Content-Type is not one that this server knows; " +
				"send the body as UTF-8")
		}
		if utf8.Valid(raw) && utf8.RuneCount(raw) < len(raw) {
			return nil, malformed("The body reads as UTF-8, but Content-Type names another charset; " +
				"name the one that it is in")
		}
		return charset, nil
	}
}
