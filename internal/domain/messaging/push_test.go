package messaging_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"guildhall/internal/domain/messaging"
)

func TestAPushHasOnlySecretsThatAHeaderCanCarry(t *testing.T) {
	type secrets = messaging.PushSecrets
	for name, row := range map[string]struct {
		given  secrets
		faulty []string
	}{
		"none":           {secrets{}, nil},
		"all":            {secrets{Token: "a b", Scheme: "Bearer", Credentials: "c=="}, nil},
		"a second line":  {secrets{Token: "a\nHost: b"}, []string{"token"}},
		"a long token":   {secrets{Token: strings.Repeat("a", 4097)}, []string{"token"}},
		"not ASCII":      {secrets{Scheme: "Basic", Credentials: "é"}, []string{"authentication.credentials"}},
		"no scheme":      {secrets{Credentials: "c"}, []string{"authentication.scheme"}},
		"a whole header": {secrets{Scheme: "Bearer c"}, []string{"authentication.scheme"}},
	} {
		_, err := messaging.Push{URL: "https://example.com", PushSecrets: row.given}.Checked()
		assert.Equal(t, row.faulty, faultyFields(err), name)
	}
	_, err := messaging.Push{URL: "example.com", Name: strings.Repeat("a", 201)}.Checked()
	assert.Equal(t, []string{"url", "id"}, faultyFields(err))
}
