package terminal

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestClean(t *testing.T) {
	for text, want := range map[string]string{
		"é 日本語 👩‍💻\tשלום\n":             "é 日本語 👩‍💻\tשלום\n",
		"\x1b[1;31mred\x1b[0m":          "red",
		"\x1b]52;c;aGk=\x07a":           "a",
		"\x1b]8;;http://a\x1b\\link":    "link",
		"\x1b\x1b[0m[2J":                "[2J",
		"safe\rover\b\x7f\x00":          "safeover",
		"\u009b2J \x9b2J":               "2J \uFFFD2J",
		"\u202egpj.exe\u2066":           "gpj.exe",
		"\x1b]0;never ended\nnext line": "]0;never ended\nnext line",
	} {
		assert.Equal(t, want, Clean(text), "%q", text)
	}
}

func FuzzNothingWrittenControlsATerminal(f *testing.F) {
	f.Add("\x1b\x1b[0m[2J\u009b\u202e\x7f")
	f.Fuzz(func(t *testing.T, text string) {
		var said, encoded strings.Builder
		(&Writer{Raw: &said}).Say(Bad, "%s", text)
		(&Writer{Raw: &said}).Table([]string{"A", "B"}, []Row{{Good, []string{text, text}}})
		require.NoError(t, (&Writer{Raw: &encoded}).JSON(text))
		assert.NotRegexp(t, `[\x00-\x08\x0b-\x1f\x7f-\x9f\x{202e}]`, said.String()+encoded.String())
		var back string
		require.NoError(t, json.Unmarshal([]byte(encoded.String()), &back))
		assert.Equal(t, string([]rune(text)), back)
	})
}

func TestAColourTakesNoWidth(t *testing.T) {
	var table strings.Builder
	rows := []Row{{Bad, []string{"1", "é", "a\nb"}}}
	(&Writer{Raw: &table, colours: true}).Table([]string{"ID", "STATE", "TITLE"}, rows)
	assert.Equal(t, "ID  STATE  TITLE\n1   \x1b[31mé\x1b[0m      a b\n", table.String())
}
