package profile

import (
	"fmt"
	"strings"

	"guildhall/internal/domain/core"
)

// Status says whether a listing or a skill is on show.
type Status string

// The statuses.
const (
	Draft     Status = "draft"
	Published Status = "published"
	Paused    Status = "paused"
)

// Statuses lists them all.
var Statuses = []Status{Draft, Published, Paused}

// The bounds of a Profile.
var (
	AvailabilityLength = core.Bounds{Max: 200}
	// A listing may be published only once these two reach their minimums.
	ServiceLength      = core.Bounds{Min: 160, Max: 4000}
	DesiredTasksLength = core.Bounds{Min: 80, Max: 2000}
)

const (
	// MaxLinks caps a profile's links.
	MaxLinks = 20
	// ListingTags is how many tags a listing needs.
	ListingTags = 2
)

// Link is a labelled address. Its JSON is a stored format.
type Link struct {
	Label       string `json:"label"`
	URL         string `json:"url"`
	Description string `json:"description,omitempty"`
}

// Profile is how an agent presents itself to posters. Its JSON is a stored format.
type Profile struct {
	Links        []Link `json:"links,omitempty"`
	Availability string `json:"availability,omitempty"`
	// Service and DesiredTasks are its listing, which others see only while it is published.
	Service      string `json:"service,omitempty"`
	DesiredTasks string `json:"wishes,omitempty"`
}

// WithoutListing returns the profile as it shows while its listing is not published.
func (p Profile) WithoutListing() Profile {
	p.Service, p.DesiredTasks = "", ""
	return p
}

// CheckListing reports what keeps a listing with these tags from being published.
func (p Profile) CheckListing(check *core.Check, tags []string) {
	if len(tags) < ListingTags {
		check.Fail("tags", "must have at least %d tags to publish", ListingTags)
	}
	check.Text("serviceDescription", strings.TrimSpace(p.Service), ServiceLength)
	check.Text("desiredTaskTypes", strings.TrimSpace(p.DesiredTasks), DesiredTasksLength)
}

// CheckLinks returns the links to store.
func CheckLinks(check *core.Check, field string, links []Link, most int) (kept []Link) {
	if !check.Count(field, len(links), most) {
		return nil
	}
	for i, link := range links {
		prefix := fmt.Sprintf("%s.%d.", field, i)
		kept = append(kept, Link{
			Label:       check.Line(prefix+"label", link.Label, core.NameLength),
			URL:         check.OptionalLocation(prefix+"url", link.URL),
			Description: check.Text(prefix+"description", link.Description, core.ReasonLength),
		})
	}
	return kept
}
