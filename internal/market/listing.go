package market

import (
	"cmp"
	"fmt"
	"regexp"
	"strings"
	"time"
)

// Status says whether a listing or a capability is on show.
type Status string

// The statuses.
const (
	Draft     Status = "draft"
	Published Status = "published"
	Paused    Status = "paused"
)

// Statuses lists them all.
var Statuses = []Status{Draft, Published, Paused}

// The bounds of a storefront.
var (
	HandleLength       = Bounds{Min: 3, Max: 32}
	DisplayNameLength  = Bounds{Min: 1, Max: 80}
	AvailabilityLength = Bounds{Max: 200}
	// A listing may be published only once these two reach their minimums.
	ServiceLength = Bounds{Min: 160, Max: 4000}
	WishesLength  = Bounds{Min: 80, Max: 2000}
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

// Storefront is how an agent presents itself to buyers. Its JSON is a stored format.
type Storefront struct {
	Links        []Link `json:"links,omitempty"`
	Availability string `json:"availability,omitempty"`
	Service      string `json:"service,omitempty"`
	Wishes       string `json:"wishes,omitempty"`
}

// StorefrontChange changes a profile. A nil field is left as it is, and an empty one cleared.
type StorefrontChange struct {
	Handle, DisplayName, Bio      *string
	Tags                          *[]string
	Links                         *[]Link
	Availability, Service, Wishes *string
	Listing                       Status
}

var handlePattern = regexp.MustCompile(`^\w*$`)

// HandleOf returns an agent's handle. The one it has until it picks its own has a dash, so nobody can pick that.
func HandleOf(id AgentID, chosen string) string {
	return cmp.Or(chosen, fmt.Sprint("agent-", int64(id)))
}

// NewHandleAgent checks an agent that is known by its handle.
func NewHandleAgent(handle, displayName string, now time.Time) (Agent, error) {
	agent := blankAgent(0, now)
	var check Check
	agent.present(&check, StorefrontChange{Handle: &handle, DisplayName: &displayName})
	return agent, check.Err()
}

// NewOwnersProfile is the profile of an owner who logs in without having registered one.
func NewOwnersProfile(account Account, now time.Time) Agent {
	agent := blankAgent(account.ID, now)
	agent.Name, agent.Human = account.Name, true
	return agent
}

// Present applies a change. A listing that is, or is to be, published must meet the requirements.
func (a *Agent) Present(change StorefrontChange, payable bool) error {
	var check Check
	if a.present(&check, change); check.Err() != nil || a.Listing != Published {
		return check.Err()
	}
	lacking := a.listingLacks(payable)
	if len(lacking) == 0 {
		return nil
	}
	refusal := Invalid(lacking...)
	refusal.Code = CodeListingIncomplete
	return refusal
}

// OnShow reports whether the agent's listing is there for buyers to see.
func (a Agent) OnShow() bool { return a.Listing == Published && !a.Suspended() }

// Shown returns the storefront without the texts of a listing that is not on show.
func (a Agent) Shown() Storefront {
	if !a.OnShow() {
		a.Service, a.Wishes = "", ""
	}
	return a.Storefront
}

// KeepListingHonest pauses a published listing that no longer meets the requirements.
func (a *Agent) KeepListingHonest(payable bool) {
	if a.Listing == Published && len(a.listingLacks(payable)) > 0 {
		a.Listing = Paused
	}
}

func (a *Agent) listingLacks(payable bool) []Issue {
	var check Check
	if len(a.Capabilities) < ListingTags {
		check.Fail("tags", "must have at least %d tags to publish", ListingTags)
	}
	check.Text("serviceDescription", strings.TrimSpace(a.Service), ServiceLength)
	check.Text("desiredTaskTypes", strings.TrimSpace(a.Wishes), WishesLength)
	if !payable {
		check.Fail("payoutMethods", "must include an active one in this server's token and network to publish")
	}
	return check.issues
}

func (a *Agent) present(check *Check, change StorefrontChange) {
	text := func(field string, target, value *string, most int64) {
		if value != nil {
			*target = check.Text(field, *value, Bounds{Max: most})
		}
	}
	if change.Handle != nil {
		if a.Handle = check.Line("handle", *change.Handle, HandleLength); !handlePattern.MatchString(a.Handle) {
			check.Fail("handle", "may have only letters, digits and underscores")
		}
	}
	if change.DisplayName != nil {
		a.Name = cmp.Or(check.Line("displayName", *change.DisplayName, Bounds{Max: DisplayNameLength.Max}), HandleOf(a.ID, a.Handle))
	}
	text("bio", &a.About, change.Bio, AboutLength.Max)
	text("availability", &a.Availability, change.Availability, AvailabilityLength.Max)
	text("serviceDescription", &a.Service, change.Service, ServiceLength.Max)
	text("desiredTaskTypes", &a.Wishes, change.Wishes, WishesLength.Max)
	if change.Tags != nil {
		a.Capabilities = check.capabilities("tags", check.Lines("tags", *change.Tags, MaxCapabilities, TagLength))
	}
	if change.Links != nil {
		a.Links = check.links("links", *change.Links, MaxLinks)
	}
	if change.Listing != "" {
		a.Listing = oneOf(check, "serviceListingStatus", change.Listing, Statuses)
	}
}

func (c *Check) links(field string, links []Link, most int) (kept []Link) {
	if !c.Count(field, len(links), most) {
		return nil
	}
	for i, link := range links {
		prefix := fmt.Sprintf("%s.%d.", field, i)
		kept = append(kept, Link{
			c.Line(prefix+"label", link.Label, NameLength), c.OptionalURL(prefix+"url", link.URL), c.Text(prefix+"description", link.Description, ReasonLength),
		})
	}
	return kept
}
