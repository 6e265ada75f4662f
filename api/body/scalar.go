package body

import (
	"math/big"
	"strconv"
	"strings"
	"time"
)

// wholeNumber reads 50, 50.0 and 5e1 alike, from their digits: a float would round.
func wholeNumber(literal string) (digits, problem string) {
	const longestLiteral, largestExponent, outOfRange = 64, 64, "is too large or too long a number"
	_, exponent, _ := strings.Cut(strings.ToLower(literal), "e")
	power, err := strconv.Atoi(exponent)
	extreme := exponent != "" && (err != nil || power > largestExponent || power < -largestExponent)
	if extreme || len(literal) > longestLiteral {
		return "", outOfRange
	}
	number, ok := new(big.Rat).SetString(literal)
	switch {
	case !ok || !number.IsInt():
		return "", "must be a whole number"
	case !number.Num().IsInt64():
		return "", outOfRange
	}
	return number.Num().String(), ""
}

// Only forms that begin with the year: 03/04/2027 is March to some and April to others.
var timeLayouts = []string{
	"2006-01-02T15:04:05Z07:00", "2006-01-02T15:04:05Z0700", "2006-01-02T15:04:05Z07", "2006-01-02T15:04:05",
	"2006-01-02T15:04Z07:00", "2006-01-02T15:04", "2006-01-02",
}

// Timestamp returns a time as RFC 3339 in UTC, or else a problem. A time with no offset is
// UTC, and a date with no time is its first moment.
func Timestamp(text string) (timestamp, problem string) {
	text = strings.Replace(strings.ToUpper(strings.TrimSpace(text)), " ", "T", 1)
	for _, layout := range timeLayouts {
		if t, err := time.Parse(layout, text); err == nil && t.UTC().Year() > 1 && t.UTC().Year() <= 9999 {
			return t.UTC().Format(time.RFC3339Nano), ""
		}
	}
	return "", "must be an ISO 8601 date that begins with the year, such as 2027-03-04 or 2027-03-04T15:00:00Z"
}
