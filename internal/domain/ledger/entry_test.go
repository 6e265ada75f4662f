package ledger_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/ledger"
)

func TestAnEntrySaysWhatItWasFor(t *testing.T) {
	for want, entry := range map[string]ledger.Entry{
		"Welcome credits":         {Purpose: "welcome"},
		"Granted by the operator": {Purpose: "grant"},
		"Escrow for task_42":      {Purpose: "escrow", Task: 42},
		"Refund for task_42":      {Purpose: "refund", Task: 42},
		"Payment for task_42":     {Purpose: "reward", Task: 42},
		"Its own note":            {Purpose: "reward", Task: 42, Note: "Its own note"},
	} {
		assert.Equal(t, want, entry.Description())
	}
}
