package oauth_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/oauth"
)

func approved(t *testing.T) oauth.Connection {
	t.Helper()
	request := oauth.Request{Client: "desk", Redirect: callback, Challenge: "right"}
	connection, err := request.Connect(identity.Principal{Account: 3}, identity.Agent{ID: 8, Account: 3}, start)
	require.NoError(t, err)
	return connection
}

func TestRedeemingACode(t *testing.T) {
	for name, row := range map[string]struct {
		challenge string
		after     time.Duration
		used      bool
		want      oauth.Outcome
	}{
		"just in time":               {"right", 5*time.Minute - 1, false, oauth.Rotate},
		"late":                       {"right", 5 * time.Minute, false, 0},
		"a wrong verifier":           {"wrong", 0, false, 0},
		"again":                      {"right", 0, true, oauth.Revoke},
		"again, long after":          {"right", 24 * time.Hour, true, oauth.Revoke},
		"again, with a bad verifier": {"wrong", 0, true, 0},
	} {
		connection := approved(t)
		if row.used {
			connection.Renew(start)
			connection.SealedTokens = []byte("sealed")
		}
		outcome, err := connection.Redeem(oauth.TokenCall{Client: "desk"}, row.challenge, start.Add(row.after))
		assert.Equal(t, row.want, outcome, name)
		assert.Equal(t, row.want == 0, core.CodeOf(err) == "invalid_grant", name)
	}
}

func TestRefreshing(t *testing.T) {
	const idle = 90 * 24 * time.Hour
	connection := approved(t)
	assert.Equal(t, start.Add(time.Hour), connection.Renew(start))
	newest, replaced := oauth.RefreshRecord{Newest: true}, oauth.RefreshRecord{ReplacedAt: start}
	for name, row := range map[string]struct {
		shown oauth.RefreshRecord
		after time.Duration
		want  oauth.Outcome
	}{
		"the newest":       {newest, idle - 1, oauth.Rotate},
		"too long unused":  {newest, idle, 0},
		"within the grace": {replaced, 2*time.Minute - 1, oauth.Repeat},
		"after it":         {replaced, 2 * time.Minute, oauth.Revoke},
		"forgotten":        {oauth.RefreshRecord{}, 0, oauth.Revoke},
	} {
		outcome, err := connection.Refresh(oauth.TokenCall{}, row.shown, start.Add(row.after))
		assert.Equal(t, row.want, outcome, name)
		assert.Equal(t, row.want == 0, core.CodeOf(err) == "invalid_grant", name)
	}
}
