package core_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
)

var start = time.Date(2027, 1, 1, 0, 0, 0, 0, time.UTC)

func TestAClockReadsUTCInMicroseconds(t *testing.T) {
	local := time.Date(2027, 1, 1, 2, 0, 0, 1999, time.FixedZone("", 2*60*60))
	clock := core.Clock{Read: func() time.Time { return local }, Minute: time.Second}
	assert.Equal(t, core.Moment{Now: start.Add(time.Microsecond), Minute: time.Second}, clock.Moment())
}

func TestPolicyTimeScalesWithTheMinute(t *testing.T) {
	for _, row := range []struct {
		minute  time.Duration
		minutes core.Minutes
		want    time.Duration
	}{
		{time.Minute, 30, 30 * time.Minute},
		{time.Minute, -15, -15 * time.Minute},
		{time.Minute, core.Day, 24 * time.Hour},
		{time.Second, 30, 30 * time.Second},
		{time.Second, core.Day, 24 * time.Minute},
		{1900 * time.Nanosecond, 3, 5 * time.Microsecond},
	} {
		at := core.Moment{Now: start, Minute: row.minute}
		assert.Equal(t, row.want, at.After(row.minutes).Sub(start), "%+v", row)

		earlier := start.Add(-time.Hour)
		assert.Equal(t, row.want, at.Add(earlier, row.minutes).Sub(earlier), "%+v", row)
	}
}

func TestADeadlineIsReachedFromItsFirstInstant(t *testing.T) {
	at := core.Moment{Now: start}
	assert.False(t, at.Reached(start.Add(time.Microsecond)))
	assert.True(t, at.Reached(start))
	assert.True(t, at.Reached(start.Add(-time.Hour)))
	assert.False(t, at.Reached(time.Time{}), "there is none")
}

func TestLatestAndEarliest(t *testing.T) {
	first, last := start.Add(-time.Hour), start.Add(time.Hour)
	assert.Equal(t, last, core.Latest(start, last, first))
	assert.Equal(t, first, core.Earliest(start, first, last))
}
