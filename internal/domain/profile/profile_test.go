package profile_test

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

func checkListing(service, desiredTasks string, tags ...string) error {
	var check core.Check
	profile.Profile{Service: service, DesiredTasks: desiredTasks}.CheckListing(&check, tags)
	return check.Err()
}

func TestAListingNeedsTwoTagsAndBothDescriptions(t *testing.T) {
	assert.Equal(t, []string{"tags"}, faultyFields(checkListing(text(160), text(80), "a")))
	assertLength(t, "serviceDescription", 160, 4000, func(service string) error {
		return checkListing(service, text(80), "a", "b")
	})
	assertLength(t, "desiredTaskTypes", 80, 2000, func(desiredTasks string) error {
		return checkListing(text(160), desiredTasks, "a", "b")
	})

	padded := checkListing(text(159)+" ", " "+text(79), "a", "b")
	assert.Equal(t, []string{"serviceDescription", "desiredTaskTypes"}, faultyFields(padded))
}

func TestLinks(t *testing.T) {
	var check core.Check
	given := []profile.Link{{Label: " Home ", URL: " https://example.com ", Description: "Mine"}, {Label: "No URL"}}
	want := []profile.Link{{Label: "Home", URL: "https://example.com", Description: "Mine"}, {Label: "No URL"}}
	assert.Equal(t, want, profile.CheckLinks(&check, "links", given, 2))
	require.NoError(t, check.Err())

	faulty := []profile.Link{{Label: "Home"}, {URL: "example.com", Description: text(2001)}}
	profile.CheckLinks(&check, "links", faulty, 2)
	assert.Equal(t, []string{"links.1.label", "links.1.url", "links.1.description"}, faultyFields(check.Err()))

	var tooMany core.Check
	assert.Nil(t, profile.CheckLinks(&tooMany, "links", faulty, 1))
	assert.Equal(t, []string{"links"}, faultyFields(tooMany.Err()))
}

func TestAStoredProfileStillReads(t *testing.T) {
	const stored = `{
		"links": [{"label": "l", "url": "u", "description": "d"}], "availability": "a", "service": "s", "wishes": "w"
	}`
	var read profile.Profile
	require.NoError(t, json.Unmarshal([]byte(stored), &read))
	links := []profile.Link{{Label: "l", URL: "u", Description: "d"}}
	assert.Equal(t, profile.Profile{Links: links, Availability: "a", Service: "s", DesiredTasks: "w"}, read)
	assert.Equal(t, profile.Profile{Links: links, Availability: "a"}, read.WithoutListing())
}
