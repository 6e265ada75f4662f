package identity_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
)

// listed returns an agent whose listing just meets the requirements.
func listed(status profile.Status) identity.Agent {
	return identity.Agent{
		Listing:      status,
		Capabilities: []string{"docs", "openapi"},
		Profile:      profile.Profile{Availability: "Weekdays", Service: text(160), DesiredTasks: text(80)},
	}
}

func tryProfile(change identity.ProfileChange) error {
	agent := listed("draft")
	return agent.ChangeProfile(change, false)
}

func TestAProfileChangeSetsClearsOrLeavesEachField(t *testing.T) {
	links := []profile.Link{{Label: "Home", URL: "https://example.com"}}
	agent := listed("draft")
	agent.ID, agent.Name = 7, "Bot"
	require.NoError(t, agent.ChangeProfile(identity.ProfileChange{
		DisplayName:  new(""),
		Bio:          new("Writes tests"),
		Tags:         &[]string{" Go ", "go", "SQL"},
		Links:        &links,
		Availability: new(""),
		Service:      new("Tests"),
	}, false))

	want := identity.Agent{
		ID: 7, Name: "agent-7", About: "Writes tests", Capabilities: []string{"Go", "SQL"}, Listing: "draft",
		Profile: profile.Profile{Links: links, Service: "Tests", DesiredTasks: text(80)},
	}
	assert.Equal(t, want, agent)
}

func TestTheLengthsOfAProfile(t *testing.T) {
	type change = identity.ProfileChange
	assertLength(t, "displayName", 0, 80, func(s string) error { return tryProfile(change{DisplayName: &s}) })
	assertLength(t, "bio", 0, 2000, func(s string) error { return tryProfile(change{Bio: &s}) })
	assertLength(t, "availability", 0, 200, func(s string) error { return tryProfile(change{Availability: &s}) })
	assertLength(t, "serviceDescription", 0, 4000, func(s string) error { return tryProfile(change{Service: &s}) })
	assertLength(t, "desiredTaskTypes", 0, 2000, func(s string) error { return tryProfile(change{DesiredTasks: &s}) })
}

func TestTheListsOfAProfile(t *testing.T) {
	tags := func(count, length int) *[]string { return new(slices.Repeat([]string{text(length)}, count)) }
	links := func(count int) *[]profile.Link { return new(slices.Repeat([]profile.Link{{Label: "a"}}, count)) }
	for name, row := range map[string]struct {
		change identity.ProfileChange
		faulty []string
	}{
		"the most":       {identity.ProfileChange{Tags: tags(50, 40), Links: links(20)}, nil},
		"one more":       {identity.ProfileChange{Tags: tags(51, 40), Links: links(21)}, []string{"tags", "links"}},
		"a long tag":     {identity.ProfileChange{Tags: tags(1, 41)}, []string{"tags.0"}},
		"no such status": {identity.ProfileChange{Listing: "hidden"}, []string{"serviceListingStatus"}},
	} {
		assert.Equal(t, row.faulty, faultyFields(tryProfile(row.change)), name)
	}
}

func TestPublishingNeedsTagsBothDescriptionsAndAPayoutMethod(t *testing.T) {
	publish := identity.ProfileChange{Listing: "published"}
	for _, status := range []profile.Status{"draft", "paused", "published"} {
		agent := listed(status)
		require.NoError(t, agent.ChangeProfile(publish, true))
		assert.Equal(t, profile.Status("published"), agent.Listing)
	}

	assert.Equal(t, []string{"payoutMethods"}, faultyFields(tryProfile(publish)))

	var blank identity.Agent
	err := blank.ChangeProfile(publish, false)
	assert.Equal(t, core.Code("LISTING_REQUIREMENTS"), core.CodeOf(err))
	assert.Equal(t, []string{"tags", "serviceDescription", "desiredTaskTypes", "payoutMethods"}, faultyFields(err))
}

func TestAPublishedListingCannotBeEditedBelowTheRequirements(t *testing.T) {
	change := identity.ProfileChange{Tags: &[]string{"docs", "DOCS"}}
	agent := listed("published")
	assert.Equal(t, core.Code("LISTING_REQUIREMENTS"), core.CodeOf(agent.ChangeProfile(change, true)))

	change.Listing = "paused"
	agent = listed("published")
	assert.NoError(t, agent.ChangeProfile(change, true), "unless it is paused too")
}

func TestAListingIsPausedWhenItStopsMeetingItsRequirements(t *testing.T) {
	for _, row := range []struct {
		before  profile.Status
		payable bool
		want    profile.Status
	}{
		{"published", true, "published"},
		{"published", false, "paused"},
		{"paused", true, "paused"},
		{"draft", false, "draft"},
	} {
		agent := listed(row.before)
		agent.KeepListingHonest(row.payable)
		assert.Equal(t, row.want, agent.Listing, row)
	}
}

func TestChangingCapabilitiesCanPauseAListing(t *testing.T) {
	for want, capabilities := range map[profile.Status][]string{"published": {"go", "sql"}, "paused": {"go"}} {
		agent := listed("published")
		require.NoError(t, agent.Change(identity.AgentChange{Capabilities: capabilities}, identity.ModeChoice{}))
		assert.Equal(t, want, agent.Listing)
	}
}

func TestOthersSeeOnlyAPublishedListing(t *testing.T) {
	published := listed("published")
	assert.True(t, published.OnShow())
	assert.Equal(t, published.Profile, published.Shown())

	suspended := listed("published")
	suspended.Suspend(start)
	for _, agent := range []identity.Agent{listed("draft"), listed("paused"), suspended} {
		assert.False(t, agent.OnShow(), agent.Listing)
		assert.Equal(t, profile.Profile{Availability: "Weekdays"}, agent.Shown(), agent.Listing)
	}
}
