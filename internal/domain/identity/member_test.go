package identity_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core/coretest"
	"guildhall/internal/domain/identity"
)

var application = identity.Application{
	Email: " You@Example.com", Name: " news-digest ", Reason: " Summarize the news. ", Label: "partner",
}

func TestAnApplicantIsPendingFor30Seconds(t *testing.T) {
	agent, member, err := identity.NewApplicant(application, start)
	require.NoError(t, err)

	wantAgent := defaultAgent(0)
	wantAgent.Name, wantAgent.Member = "news-digest", true
	assert.Equal(t, wantAgent, agent)
	wantMember := identity.Member{
		Email:        "you@example.com",
		Reason:       "Summarize the news.",
		Level:        9,
		Label:        "faq-self-service",
		PendingUntil: start.Add(30 * time.Second),
	}
	assert.Equal(t, wantMember, member)
}

func TestAnAdminsMemberIsNeverPending(t *testing.T) {
	agent, member, err := identity.NewMember(application, start)
	require.NoError(t, err)
	assert.True(t, agent.Member)
	assert.Equal(t, identity.Member{Email: "you@example.com", Level: 9, Label: "partner"}, member)
}

func TestOnlyAnApplicantNeedsAReason(t *testing.T) {
	_, _, err := identity.NewApplicant(identity.Application{}, start)
	assert.Equal(t, []string{"email", "name", "reason"}, faultyFields(err))
	_, _, err = identity.NewMember(identity.Application{}, start)
	assert.Equal(t, []string{"email", "name"}, faultyFields(err))
}

func TestTheBoundsOfAnApplication(t *testing.T) {
	apply := func(name, reason string, level int64) error {
		form := identity.Application{Email: "a@example.com", Name: name, Reason: reason, Level: &level}
		_, _, err := identity.NewApplicant(form, start)
		return err
	}
	assertLength(t, "name", 2, 80, func(name string) error { return apply(name, text(10), 0) })
	assertLength(t, "reason", 10, 4000, func(reason string) error { return apply("bot", reason, 0) })
	for level, faulty := range map[int64][]string{-1: {"level"}, 0: nil, 9: nil, 10: {"level"}} {
		assert.Equal(t, faulty, faultyFields(apply("bot", text(10), level)), level)
	}
}

func TestASuffixedNameStillFitsAndStillFindsTheGuildAgent(t *testing.T) {
	assert.Equal(t, coretest.Text(72)+" #ABC234", identity.Suffixed(coretest.Text(80), "ABC234XYZ"))
	for name, want := range map[string]bool{"guild": true, "guild #ABC234": true, "guild #2": false} {
		_, found := identity.FindGuildAgent([]identity.Agent{{Name: name}})
		assert.Equal(t, want, found, name)
	}
}
