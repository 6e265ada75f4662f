package market_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/market"
	"guildhall/internal/domain/payment"
)

func TestDefaultSettings(t *testing.T) {
	assert.Equal(t, market.Settings{
		Minute: time.Minute, WelcomeCredits: 10, MaxAgents: 25,
		Routed: payment.Denomination{Symbol: "USDC", Network: "BASE"},
	}, market.DefaultSettings())
}
