package main

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/cmd/guildhall/demo"
)

func TestTheDemoTellsSevenStories(t *testing.T) {
	t.Parallel()
	p := launch(t, "demo", "GUILDHALL_DATABASE_URL=not for the demo")
	require.Equal(t, 0, p.exitCode(), p.said())
	const story = `(?s)1\. Approved.*2\. Held.*3\. Requeued.*4\. Auto-approved.*5\. Expired.*6\. Paid on chain` +
		`.*7\. Rescued.*killed with signal 9.*THE SHOW GOES ON.*Balances.*Workshop +18 credits`
	assert.Regexp(t, story, p.said())
}

func TestTheDemoFailsIfAStepDoes(t *testing.T) {
	t.Parallel()
	p := serve(t, t.TempDir(), "--welcome-credits", "1", "--admin-key", "an admin key")
	err := demo.Run(t.Context(), demo.Stage{
		URL:      strings.TrimSuffix(p.shown("API"), "/api"),
		AdminKey: "an admin key",
		MailDir:  p.shown("Data") + "/mail",
		Out:      io.Discard,
	})
	assert.ErrorContains(t, err, "expected status 201, got 402")
}
