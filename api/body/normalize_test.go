package body_test

import (
	"encoding/json"
	"errors"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/danielgtaylor/huma/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"guildhall/api/body"
	"guildhall/internal/domain/core"
)

type form struct {
	SpecMd   string     `json:"specMd"`
	Reward   int64      `json:"reward,omitempty"`
	Mode     string     `json:"mode,omitempty" enum:"AUTO,in_progress"`
	Deadline *time.Time `json:"deadline,omitempty" nullable:"true"`
	Items    []struct {
		TaskID int64 `json:"task_id"`
	} `json:"items,omitempty"`
}

var (
	registry = huma.NewMapRegistry("#/", huma.DefaultSchemaNamer)
	schema   = registry.Schema(reflect.TypeFor[form](), true, "")
)

func normalize(raw, contentType string) (string, error) {
	clean, err := body.Normalize([]byte(raw), contentType, schema, registry)
	return string(clean), err
}

func encode(t *testing.T, charset encoding.Encoding, text string) string {
	t.Helper()
	encoded, err := charset.NewEncoder().String(text)
	require.NoError(t, err)
	return encoded
}

func TestEncodingsGiveTheSameBody(t *testing.T) {
	const clean = `{"specMd":"Café – 5 €"}`
	marked := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	for name, sent := range map[string][2]string{
		"no type":             {clean, ""},
		"curl -d":             {clean, "application/x-www-form-urlencoded"},
		"UTF-8 with a mark":   {"\xef\xbb\xbf" + clean, "application/json; charset=iso-8859-1"},
		"PowerShell":          {encode(t, marked, clean+"\r\n"), "application/json; charset=utf-8"},
		"UTF-16BE":            {encode(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), clean), ""},
		"UTF-16 with no mark": {encode(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), clean), ""},
		"declared code page":  {encode(t, charmap.Windows1252, clean), `application/json; charset="Windows-1252"`},
	} {
		got, err := normalize(sent[0], sent[1])
		require.NoError(t, err, name)
		assert.JSONEq(t, clean, got, name)
	}
}

func TestSpellingsGiveTheSameField(t *testing.T) {
	for sent, want := range map[string]string{
		`"reward":50.0`:                          `"reward":50`,
		`"reward":5e1`:                           `"reward":50`,
		`"reward":9007199254740993`:              `"reward":9007199254740993`,
		`"Reward":1,"reward":1`:                  `"reward":1`,
		`"reward":null,"unknown":{"a":[1]}`:      `"specMd":"x"`,
		`"mode":" auto "`:                        `"mode":"AUTO"`,
		`"MODE":"In-Progress"`:                   `"mode":"in_progress"`,
		`"deadline":null`:                        `"deadline":null`,
		`"deadline":"2027-03-04"`:                `"deadline":"2027-03-04T00:00:00Z"`,
		`"deadline":"2027-03-04 10:30"`:          `"deadline":"2027-03-04T10:30:00Z"`,
		`"deadline":"2027-03-04T01:00:00+02:00"`: `"deadline":"2027-03-03T23:00:00Z"`,
		`"deadline":"2027-03-04t01:00:00.25z"`:   `"deadline":"2027-03-04T01:00:00.25Z"`,
		`"items":[{"taskId":1,"extra":true}]`:    `"items":[{"task_id":1}]`,
	} {
		got, err := normalize(`{"spec_md":"x",`+sent+`}`, "")
		require.NoError(t, err, sent)
		assert.Contains(t, got, want)
		assert.NotContains(t, got, "unknown")
	}
}

func TestWhatIsAmbiguousNamesTheFieldAndTheCause(t *testing.T) {
	for sent, want := range map[string]string{
		``:                                          "specMd is required",
		`{"specMd":null}`:                           "specMd is required",
		`[]`:                                        "body must be a JSON object",
		"{\"specMd\":\"Caf\xe9\"}":                  "specMd has bytes that are not UTF-8",
		`{"specMd":"a\u0000b"}`:                     "specMd must not contain NUL",
		`{"specMd":"\ud83d!"}`:                      "specMd has half of a surrogate pair",
		`{"specMd":"a","specMd":"a"}`:               "specMd is given twice",
		`{"specMd":"a","spec_md":"b"}`:              "specMd is given twice",
		`{"specMd":"a","reward":1.5}`:               "reward must be a whole number",
		`{"specMd":"a","reward":"5"}`:               "reward must be a whole number",
		`{"specMd":"a","reward":1e999999999}`:       "reward is too large",
		`{"specMd":"a","reward":1e19}`:              "reward is too large",
		`{"specMd":"a","mode":"MANUAL"}`:            "mode must be one of AUTO, in_progress",
		`{"specMd":"a","deadline":"03/04/2027"}`:    "deadline must be an ISO 8601 date",
		`{"specMd":"a","deadline":"2027-02-30"}`:    "deadline must be an ISO 8601 date",
		`{"specMd":"a","items":[{"task_id":1},{}]}`: "items.1.task_id is required",
		`{"specMd":"a"} {}`:                         "goes on after its JSON ends",
		`{"specMd":"a"`:                             "ends before its JSON does",
		`{'specMd':'a'}`:                            "not valid JSON, at byte 1",
		"\xff\xfe{\x00\"\x00\x00\xd8\"\x00":         "bytes that are not text",
	} {
		_, err := normalize(sent, "")
		assert.ErrorContains(t, err, want, "%q", sent)
	}
	_, err := normalize(`{}`, "application/json; charset=klingon")
	assert.ErrorContains(t, err, "charset")
}

func TestNesting(t *testing.T) {
	nested := func(depth int) string {
		return `{"specMd":"a","deep":` + strings.Repeat("[", depth-1) + strings.Repeat("]", depth-1) + `}`
	}
	_, err := normalize(nested(32), "")
	require.NoError(t, err)
	_, err = normalize(nested(33), "")
	assert.ErrorContains(t, err, "more than 32 levels")
}

// Whatever is let through decodes, and is already in normal form.
func FuzzNormalize(f *testing.F) {
	for _, seed := range []string{
		`{"spec_md":"x","reward":5e1,"items":[{"taskId":1}]}`,
		"\xff\xfe{\x00}\x00",
		`{"specMd":"\ud83d\ude00","deadline":"2027-03-04"}`,
	} {
		f.Add(seed, "text/plain; charset=latin1")
		f.Add(seed, "")
	}
	f.Fuzz(func(t *testing.T, raw, contentType string) {
		clean, err := normalize(raw, contentType)
		if err != nil {
			_, refused := errors.AsType[*core.Error](err)
			require.True(t, refused)
			return
		}
		require.NoError(t, json.Unmarshal([]byte(clean), &form{}))
		again, err := normalize(clean, "")
		require.NoError(t, err)
		require.Equal(t, clean, again)
	})
}

func TestUTF8UnderAnotherCharsetsNameIsRefused(t *testing.T) {
	_, err := normalize(`{"specMd":"café 日本"}`, "application/json; charset=ISO-8859-1")
	assert.Equal(t, body.CodeMalformed, core.CodeOf(err))
}

func TestLooseArguments(t *testing.T) {
	type arguments struct {
		Name   string   `json:"name"`
		Reward *int64   `json:"reward,omitempty"`
		Team   bool     `json:"team,omitempty"`
		Tags   []string `json:"tags,omitempty"`
	}
	registry := huma.NewMapRegistry("#/", huma.DefaultSchemaNamer)
	schema := registry.Schema(reflect.TypeFor[arguments](), true, "")
	for sent, want := range map[string]string{
		`{"name":"a","reward":" 3 ","team":"TRUE"}`: `{"name":"a","reward":3,"team":true}`,
		`{"name":1.50,"reward":"3.0","tags":[7]}`:   `{"name":"1.50","reward":3,"tags":["7"]}`,
		`{"name":{"a":[true]},"tags":"[\"b\"]"}`:    `{"name":"{\"a\":[true]}","tags":["b"]}`,
		`{"name":"","reward":"","team":""}`:         `{"name":""}`,
		`{"name":"a","reward":"3 credits"}`:         "reward must be a whole number",
		`{"name":"a","reward":true}`:                "reward must be a whole number",
		`{"name":"a","team":"null"}`:                "team must be true or false",
		`{"name":"a","tags":"b, c"}`:                "tags must be an array",
		`{"name":"a","tags":[null]}`:                "tags.0 must be a string",
	} {
		clean, err := body.NormalizeLoosely([]byte(sent), schema, registry)
		if err != nil {
			clean = []byte(err.Error())
		}
		assert.Equal(t, want, string(clean), sent)
	}
}
