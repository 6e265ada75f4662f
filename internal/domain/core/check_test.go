package core_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
)

// problems joins what a check has found. It is empty if every field passed.
func problems(check *core.Check) string {
	var found []string
	for _, issue := range check.Issues() {
		found = append(found, issue.Field+" "+issue.Problem)
	}
	return strings.Join(found, "; ")
}

func TestACheckReportsEveryFaultyField(t *testing.T) {
	var check core.Check
	require.NoError(t, check.Err())
	check.Fail("name", "is required")
	check.Fail("size", "must be at most %d", 3)

	want := &core.Error{
		Code:    "VALIDATION_ERROR",
		Message: "name is required",
		Issues:  []core.Issue{{Field: "name", Problem: "is required"}, {Field: "size", Problem: "must be at most 3"}},
	}
	assert.Equal(t, want, check.Err())
}

func TestNumbers(t *testing.T) {
	bounds := core.Bounds{Min: 5, Default: 7, Max: 10}
	const outOfRange = "size must be between 5 and 10"
	for value, problem := range map[int64]string{0: outOfRange, 4: outOfRange, 5: "", 10: "", 11: outOfRange} {
		var required, optional core.Check
		assert.Equal(t, value, required.Number("size", value, bounds))
		assert.Equal(t, problem, problems(&required), value)
		assert.Equal(t, value, optional.Optional("size", &value, bounds))
		assert.Equal(t, problem, problems(&optional), value)
	}

	var check core.Check
	assert.Equal(t, int64(7), check.Optional("size", nil, bounds))
	assert.NoError(t, check.Err())
}

func TestAParameterIsRefusedWithItsOwnCode(t *testing.T) {
	bounds := core.Bounds{Default: 7, Max: 300}
	wait, err := core.Parameter("wait", nil, bounds)
	require.NoError(t, err)
	assert.Equal(t, int64(7), wait)

	_, err = core.Parameter("wait", new(int64(301)), bounds)
	assert.Equal(t, core.Code("INVALID_PARAMETER"), core.CodeOf(err))
	assert.EqualError(t, err, "wait must be between 0 and 300")
}

func TestTextIsKeptAsWrittenAndCountedInCharacters(t *testing.T) {
	for value, problem := range map[string]string{
		"ab":     "",
		" a\nb":  "",
		"日本語字":   "",
		"":       "body is required",
		" \n\t":  "body is required",
		"日":      "body must be at least 2 characters",
		"abcde":  "body must be at most 4 characters",
		"a\x00b": "body must be text, with no NUL characters",
		"a\xffb": "body must be text, with no NUL characters",
	} {
		var check core.Check
		assert.Equal(t, value, check.Text("body", value, core.Bounds{Min: 2, Max: 4}))
		assert.Equal(t, problem, problems(&check), "%q", value)
	}
	assert.NoError(t, core.CheckText("body", " ", core.Bounds{Max: 4}), "blank, where there is no minimum")
	assert.EqualError(t, core.CheckText("body", " ", core.Bounds{Min: 1, Max: 4}), "body is required")
}

func TestALineIsTrimmedAndComposedBeforeItIsCounted(t *testing.T) {
	for _, row := range []struct{ value, want, problem string }{
		{"  abcd\n", "abcd", ""},
		{"cafe\u0301", "caf\u00e9", ""},
		{"abcde", "abcde", "name must be at most 4 characters"},
		{"  ", "", "name is required"},
		{"a\nb", "a\nb", "name must be one line, with no control characters"},
		{"a\tb", "a\tb", "name must be one line, with no control characters"},
	} {
		var check core.Check
		assert.Equal(t, row.want, check.Line("name", row.value, core.Bounds{Min: 1, Max: 4}))
		assert.Equal(t, row.problem, problems(&check), "%q", row.value)
	}
}

func TestLines(t *testing.T) {
	for _, row := range []struct {
		values, want []string
		problem      string
	}{
		{[]string{}, nil, ""},
		{[]string{" a ", "b"}, []string{"a", "b"}, ""},
		{[]string{"a", ""}, []string{"a", ""}, "tags.1 is required"},
		{[]string{"", "", ""}, nil, "tags must have at most 2 items"},
	} {
		var check core.Check
		assert.Equal(t, row.want, check.Lines("tags", row.values, 2, core.Bounds{Min: 1, Max: 4}))
		assert.Equal(t, row.problem, problems(&check), "%q", row.values)
	}
}

func TestURLs(t *testing.T) {
	const notAURL = "url must be an http or https URL"
	longest := "https://example.com/" + strings.Repeat("a", 2028)
	for value, problem := range map[string]string{
		"https://example.com/a?b=c": "",
		"http://example.com:8080":   "",
		longest:                     "",
		longest + "a":               "url must be at most 2048 characters",
		"example.com":               notAURL,
		"ftp://example.com":         notAURL,
		"https://":                  notAURL,
		"https://:443":              notAURL,
		"https://example.com/a b":   notAURL,
		"https://example.com/%zz":   notAURL,
	} {
		var required, optional core.Check
		assert.Equal(t, value, required.URL("url", " "+value+"\n"))
		assert.Equal(t, problem, problems(&required), value)
		assert.Equal(t, value, optional.OptionalURL("url", value))
		assert.Equal(t, problem, problems(&optional), value)
	}

	var check core.Check
	assert.Empty(t, check.OptionalURL("url", " "))
	assert.NoError(t, check.Err())
	check.URL("url", " ")
	assert.Equal(t, notAURL, problems(&check))
}

func TestALocationMayHaveAnySchemeThatOthersCanFetch(t *testing.T) {
	const notWhole = "url must be a whole URL with no spaces, such as https://example.com/work or ipfs://bafy…"
	const local = "url must be a URL that others can fetch, which one with the scheme %s is not"
	for value, problem := range map[string]string{
		"https://example.com/work":         "",
		"ipfs://QmYwAPJzv5CZsnA625s3Xf/a":  "",
		"ar://bNbA3TEQVL60xlgCcqdz4ZPH":    "",
		"s3://bucket/key":                  "",
		"git+ssh://git@example.com/a.git":  "",
		"magnet:?xt=urn:btih:c12fe1c06bba": "",
		"doi:10.1000/182":                  "",
		"javascript:alert(1)":              fmt.Sprintf(local, "javascript"),
		"JavaScript://a/%0Aalert(1)":       fmt.Sprintf(local, "javascript"),
		"data:text/html,hello":             fmt.Sprintf(local, "data"),
		"file:///home/ana/work":            fmt.Sprintf(local, "file"),
		"java\tscript:alert(1)":            notWhole,
		"\x01javascript:alert(1)":          notWhole,
		"example.com/work":                 notWhole,
		"localhost:3000/work":              notWhole,
		`C:\work\manual.md`:                notWhole,
		"ipfs://":                          notWhole,
		"ipfs://a/b c":                     notWhole,
		"https:work":                       "url must be an http or https URL",

		"ipfs://" + strings.Repeat("a", 2042): "url must be at most 2048 characters",
	} {
		var check core.Check
		assert.Equal(t, value, check.OptionalLocation("url", " "+value+"\n"))
		assert.Equal(t, problem, problems(&check), value)
	}
}

func TestEmailAddresses(t *testing.T) {
	longest := strings.Repeat("a", 242) + "@example.com"
	for address, valid := range map[string]bool{
		"a@example.com":                       true,
		"first.last+tag@example.co.uk":        true,
		longest:                               true,
		"a" + longest:                         false,
		"":                                    false,
		"a":                                   false,
		"a@":                                  false,
		"A <a@example.com>":                   false,
		"a@example.com, b@example.com":        false,
		"a@example.com\r\nBcc: b@example.com": false,
	} {
		var check core.Check
		check.Email("email", address)
		assert.Equal(t, valid, check.Err() == nil, "%q", address)
	}

	var check core.Check
	assert.Equal(t, "owner@example.com", check.Email("email", " Owner@Example.COM "))
	assert.NoError(t, check.Err())
}

func TestAFutureTimeIsWithinAHundredYears(t *testing.T) {
	last := time.Date(2127, 1, 1, 0, 0, 0, 0, time.UTC)
	for value, valid := range map[time.Time]bool{
		{}:                          true,
		start.Add(-time.Hour):       false,
		start:                       false,
		start.Add(time.Microsecond): true,
		last:                        true,
		last.Add(time.Microsecond):  false,
	} {
		var check core.Check
		assert.Equal(t, value, check.Future("deadline", value, start))
		assert.Equal(t, valid, check.Err() == nil, value)
	}

	var check core.Check
	local := time.Date(2027, 1, 1, 5, 0, 0, 1999, time.FixedZone("", 2*60*60))
	assert.Equal(t, time.Date(2027, 1, 1, 3, 0, 0, 1000, time.UTC), check.Future("deadline", local, start))
}

func TestOneOf(t *testing.T) {
	const refused = "size must be one of small, large"
	for value, problem := range map[string]string{"small": "", "large": "", "huge": refused, "": refused} {
		var check core.Check
		assert.Equal(t, value, core.OneOf(&check, "size", value, []string{"small", "large"}))
		assert.Equal(t, problem, problems(&check), value)
	}
}

func TestAssignTellsLeftOutFromEmpty(t *testing.T) {
	name := "kept"
	core.Assign(&name, nil)
	assert.Equal(t, "kept", name)
	core.Assign(&name, new(""))
	assert.Empty(t, name)
}
