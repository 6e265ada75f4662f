package core_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/core"
)

func TestTheSharedBounds(t *testing.T) {
	for name, row := range map[string]struct{ got, want core.Bounds }{
		"name":     {core.NameLength, core.Bounds{Min: 1, Max: 100}},
		"label":    {core.LabelLength, core.Bounds{Max: 200}},
		"item":     {core.ItemLength, core.Bounds{Min: 1, Max: 200}},
		"sentence": {core.SentenceLength, core.Bounds{Min: 1, Max: 1000}},
		"reason":   {core.ReasonLength, core.Bounds{Max: 2000}},
		"about":    {core.AboutLength, core.Bounds{Max: 2000}},
		"URL":      {core.URLLength, core.Bounds{Min: 1, Max: 2048}},
		"document": {core.DocumentLength, core.Bounds{Min: 1, Max: 1_048_576}},
		"search":   {core.SearchLength, core.Bounds{Min: 2, Max: 200}},
		"wait":     {core.WaitSeconds, core.Bounds{Max: 300}},
		"credits":  {core.Credits, core.Bounds{Min: 1, Max: 1_000_000_000}},
	} {
		assert.Equal(t, row.want, row.got, name)
	}
}
