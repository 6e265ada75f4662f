package core

import (
	"fmt"
	"net/mail"
	"net/url"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Check collects the faulty fields of one request, so that all are reported at once.
// Its methods return the value to store.
type Check struct{ issues []Issue }

// Fail records a faulty field.
func (c *Check) Fail(field, format string, args ...any) {
	c.issues = append(c.issues, Issue{Field: field, Problem: fmt.Sprintf(format, args...)})
}

// Err returns the refusal, or nil if every field passed.
func (c *Check) Err() error {
	if len(c.issues) == 0 {
		return nil
	}
	return Invalid(c.issues...)
}

// Issues returns the faulty fields so far.
func (c *Check) Issues() []Issue { return c.issues }

// Number checks a range.
func (c *Check) Number(field string, value int64, bounds Bounds) int64 {
	if value < bounds.Min || value > bounds.Max {
		c.Fail(field, "must be between %d and %d", bounds.Min, bounds.Max)
	}
	return value
}

// Optional checks a range, and supplies the default for a number that was left out.
func (c *Check) Optional(field string, value *int64, bounds Bounds) int64 {
	if value == nil {
		return bounds.Default
	}
	return c.Number(field, *value, bounds)
}

// Parameter checks a query's number, and supplies the default for one that was left out.
func Parameter(name string, value *int64, bounds Bounds) (int64, error) {
	var check Check
	number := check.Optional(name, value, bounds)
	if len(check.issues) > 0 {
		return 0, BadParameter(name, check.issues[0].Problem)
	}
	return number, nil
}

// Text checks free text and keeps it exactly as it was written.
func (c *Check) Text(field, value string, length Bounds) string {
	switch count := int64(utf8.RuneCountInString(value)); {
	case !utf8.ValidString(value) || strings.ContainsRune(value, 0):
		c.Fail(field, "must be text, with no NUL characters")
	case length.Min > 0 && strings.TrimSpace(value) == "":
		c.Fail(field, "is required")
	case count < length.Min:
		c.Fail(field, "must be at least %d characters", length.Min)
	case count > length.Max:
		c.Fail(field, "must be at most %d characters", length.Max)
	}
	return value
}

// Line checks a name or a title, and drops the spaces around it.
func (c *Check) Line(field, value string, length Bounds) string {
	value = norm.NFC.String(strings.TrimSpace(value))
	if strings.ContainsFunc(value, unicode.IsControl) {
		c.Fail(field, "must be one line, with no control characters")
		return value
	}
	return c.Text(field, value, length)
}

// Lines checks a list of names. It returns nil for an empty one, as reading it back would.
func (c *Check) Lines(field string, values []string, most int, length Bounds) (kept []string) {
	if c.Count(field, len(values), most) {
		for i, value := range values {
			kept = append(kept, c.Line(fmt.Sprint(field, ".", i), value, length))
		}
	}
	return kept
}

// URL checks an http or https address, and drops the spaces around it.
func (c *Check) URL(field, value string) string {
	value = strings.TrimSpace(value)
	address, err := url.Parse(value)
	onTheWeb := err == nil && (address.Scheme == "http" || address.Scheme == "https") && address.Hostname() != ""
	if !onTheWeb || strings.ContainsFunc(value, unicode.IsSpace) {
		c.Fail(field, "must be an http or https URL")
		return value
	}
	return c.Text(field, value, URLLength)
}

// OptionalURL is URL for a field that may be blank.
func (c *Check) OptionalURL(field, value string) string {
	if strings.TrimSpace(value) == "" {
		return ""
	}
	return c.URL(field, value)
}

// localSchemes run a script, or reach into the machine of whoever opens them.
var localSchemes = []string{
	"javascript", "vbscript", "livescript", "data", "blob", "file", "filesystem", "jar", "about", "view-source",
}

// schemeless finds what only looks like a scheme: a drive, or a host before its port.
var schemeless = regexp.MustCompile(`^(?:[a-zA-Z]:|[^:]+:\d+(?:[/?#]|$))`)

// Location is URL for an address that the server only passes on, which may have another scheme, such as ipfs.
func (c *Check) Location(field, value string) string {
	value = strings.TrimSpace(value)
	address, err := url.Parse(value)
	switch {
	case err == nil && (address.Scheme == "http" || address.Scheme == "https"):
		return c.URL(field, value)
	case err == nil && slices.Contains(localSchemes, address.Scheme):
		c.Fail(field, "must be a URL that others can fetch, which one with the scheme %s is not", address.Scheme)
	case err != nil, !address.IsAbs(), schemeless.MatchString(value), strings.ContainsFunc(value, unicode.IsSpace),
		address.Host+address.Opaque+address.RawQuery+strings.Trim(address.Path, "/") == "":
		c.Fail(field, "must be a whole URL with no spaces, such as https://example.com/work or ipfs://bafy…")
	default:
		return c.Text(field, value, URLLength)
	}
	return value
}

// OptionalLocation is Location for a field that may be blank.
func (c *Check) OptionalLocation(field, value string) string {
	if strings.TrimSpace(value) == "" {
		return ""
	}
	return c.Location(field, value)
}

// Count checks the length of a list, and reports whether its items are worth checking.
func (c *Check) Count(field string, items, most int) bool {
	if items > most {
		c.Fail(field, "must have at most %d items", most)
	}
	return items <= most
}

// Email checks a bare address and returns it in lower case.
func (c *Check) Email(field, value string) string {
	const longestAddress = 254
	value = NormalizeEmail(value)
	parsed, err := mail.ParseAddress(value)
	if err != nil || parsed.Address != value || len(value) > longestAddress {
		c.Fail(field, "must be an e-mail address, such as owner@example.com")
	}
	return value
}

// NormalizeEmail returns the form in which addresses are stored and compared.
func NormalizeEmail(address string) string { return strings.ToLower(strings.TrimSpace(address)) }

// furthestYears bounds a time. Any later would be beyond what a timer can count.
const furthestYears = 100

// Future checks a time that may be left out.
func (c *Check) Future(field string, value, now time.Time) time.Time {
	if !value.IsZero() && (!value.After(now) || value.After(now.AddDate(furthestYears, 0, 0))) {
		c.Fail(field, "must be in the future, and within %d years", furthestYears)
	}
	return value.UTC().Truncate(time.Microsecond)
}

// Time is Future for one that may have passed.
func (c *Check) Time(field string, value, now time.Time) time.Time {
	if value.Before(time.Time{}) || value.After(now.AddDate(furthestYears, 0, 0)) {
		c.Fail(field, "must be from the year 1 to %d years from now", furthestYears)
	}
	return value.UTC().Truncate(time.Microsecond)
}

// OneOf checks a choice.
func OneOf[T ~string](c *Check, field string, value T, allowed []T) T {
	if !slices.Contains(allowed, value) {
		options := make([]string, len(allowed))
		for i, option := range allowed {
			options[i] = string(option)
		}
		c.Fail(field, "must be one of %s", strings.Join(options, ", "))
	}
	return value
}

// CheckText is Check.Text for a request with one field.
func CheckText(field, value string, length Bounds) error {
	var check Check
	check.Text(field, value, length)
	return check.Err()
}

// Assign applies one field of a change, in which nil leaves the field as it is.
func Assign[T any](field, value *T) {
	if value != nil {
		*field = *value
	}
}
