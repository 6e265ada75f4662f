package app

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// Size is a number of bytes. Its units are powers of 1024, with or without the i.
type Size int64

var sizePattern = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?(?:([KMGT])I?)?B?$`)

// UnmarshalText reads 1000, 512KB, 100MB or 1.5GiB.
func (s *Size) UnmarshalText(text []byte) error {
	const units, largest = " KMGT", 1 << 60
	match := sizePattern.FindStringSubmatch(strings.ToUpper(strings.TrimSpace(string(text))))
	if match != nil {
		number, _ := strconv.ParseFloat(match[1], 64)
		if bytes := number * math.Pow(1024, float64(strings.Index(units, match[2]))); bytes >= 1 && bytes <= largest {
			*s = Size(bytes)
			return nil
		}
	}
	return errors.New("must be a size such as 100MB or 10GB")
}
