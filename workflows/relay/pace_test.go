package relay

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
)

func TestTheRelayYieldsOnlyWhileTheMarketIsBusy(t *testing.T) {
	gauge := loadGauge{count: 1000}
	gauge.observe(1500, time.Second)
	assert.True(t, gauge.busy)
	gauge.observe(1520, time.Second)
	assert.False(t, gauge.busy)
	gauge.observe(2020, time.Minute)
	assert.False(t, gauge.busy)
}

func TestALullIsMostlyIdle(t *testing.T) {
	oneIn := func(n int) func() bool {
		calls := 0
		return func() bool { calls++; return calls%n == 0 }
	}
	assert.True(t, lull(t.Context(), oneIn(4)))
	assert.False(t, lull(t.Context(), oneIn(1)))
}
