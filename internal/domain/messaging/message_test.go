package messaging_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/messaging"
)

func TestAMessageIsKeptAsWritten(t *testing.T) {
	thread := core.Ref{Kind: "offer", ID: 4}
	message, err := messaging.NewMessage(thread, " Hello\n", start)
	require.NoError(t, err)
	assert.Equal(t, messaging.Message{Thread: thread, Body: " Hello\n", CreatedAt: start}, message)
}

func TestAMessageHasAtMost8000Characters(t *testing.T) {
	assertLength(t, "text", 1, 8000, func(body string) error {
		_, err := messaging.NewMessage(core.Ref{}, body, start)
		return err
	})
}
