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
