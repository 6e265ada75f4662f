package api_test

import (
	"encoding/base64"
	"testing"

	"github.com/stretchr/testify/require"

	"guildhall/api"
	"guildhall/internal/domain/core"
)

func FuzzACursorReadsBackAsItself(f *testing.F) {
	for _, seed := range []string{
		`{"list":"tasks","id":7}`,
		`{"list":"tasks","key":0.5,"id":1}`,
		`{"list":"tasks","key":1e400,"id":-1}`,
		`null`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		for _, cursor := range []string{string(raw), base64.RawURLEncoding.EncodeToString(raw)} {
			paging, err := api.Paging{Cursor: cursor}.Parse("tasks")
			if err != nil {
				require.Equal(t, core.CodeBadParameter, core.CodeOf(err))
			} else if cursor != "" {
				require.Positive(t, paging.After.ID)
				again, err := api.Paging{Cursor: *api.Cursor("tasks", &paging.After)}.Parse("tasks")
				require.NoError(t, err)
				require.Equal(t, paging, again)
			}
		}
	})
}
