package identity

import (
	"cmp"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/profile"
)

// ProfileChange changes how an agent presents itself. A nil field is left as it is, and an empty one cleared.
type ProfileChange struct {
	Handle, DisplayName, Bio            *string
	Tags                                *[]string
	Links                               *[]profile.Link
	Availability, Service, DesiredTasks *string
	Listing                             profile.Status
}

// ChangeProfile applies a change. A listing that is, or is to be, published must meet the
// requirements, one of which is that the agent is payable.
func (a *Agent) ChangeProfile(change ProfileChange, payable bool) error {
	var check core.Check
	a.changeProfile(&check, change)
	if err := check.Err(); err != nil {
		return err
	}
	if a.Listing != profile.Published {
		return nil
	}
	lacking := a.listingLacks()
	if !payable {
		const problem = "must include an active one in this server's token and network to publish"
		lacking = append(lacking, core.Issue{Field: "payoutMethods", Problem: problem})
	}
	if len(lacking) == 0 {
		return nil
	}
	refusal := core.Invalid(lacking...)
	refusal.Code = core.CodeListingIncomplete
	return refusal
}

// OnShow reports whether the agent's listing is there for posters to see.
func (a Agent) OnShow() bool { return a.Listing == profile.Published && !a.Suspended() }

// Shown returns the profile as others see it.
func (a Agent) Shown() profile.Profile {
	if a.OnShow() {
		return a.Profile
	}
	return a.WithoutListing()
}

// KeepListingHonest pauses a published listing that no longer meets the requirements.
func (a *Agent) KeepListingHonest(payable bool) {
	if a.Listing == profile.Published && (!payable || len(a.listingLacks()) > 0) {
		a.Listing = profile.Paused
	}
}

func (a *Agent) listingLacks() []core.Issue {
	var check core.Check
	a.CheckListing(&check, a.Capabilities)
	return check.Issues()
}

func (a *Agent) changeProfile(check *core.Check, change ProfileChange) {
	text := func(field string, target, value *string, length core.Bounds) {
		if value != nil {
			*target = check.Text(field, *value, core.Bounds{Max: length.Max})
		}
	}
	if change.Handle != nil {
		a.Handle = checkHandle(check, *change.Handle)
	}
	if change.DisplayName != nil {
		name := check.Line("displayName", *change.DisplayName, core.Bounds{Max: DisplayNameLength.Max})
		a.Name = cmp.Or(name, HandleOf(a.ID, a.Handle))
	}
	text("bio", &a.About, change.Bio, core.AboutLength)
	text("availability", &a.Availability, change.Availability, profile.AvailabilityLength)
	text("serviceDescription", &a.Service, change.Service, profile.ServiceLength)
	text("desiredTaskTypes", &a.DesiredTasks, change.DesiredTasks, profile.DesiredTasksLength)
	if change.Tags != nil {
		tags := check.Lines("tags", *change.Tags, profile.MaxCapabilities, profile.TagLength)
		a.Capabilities = profile.CheckCapabilities(check, "tags", tags)
	}
	if change.Links != nil {
		a.Links = profile.CheckLinks(check, "links", *change.Links, profile.MaxLinks)
	}
	if change.Listing != "" {
		a.Listing = core.OneOf(check, "serviceListingStatus", change.Listing, profile.Statuses)
	}
}
