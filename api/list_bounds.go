package api

import (
	"fmt"
	"reflect"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/messaging"
	"guildhall/internal/domain/payment"
	"guildhall/internal/domain/plan"
	"guildhall/internal/domain/profile"
	"guildhall/internal/service/profile/points"
)

// BoundExtension names, in the schema of each list in a reply, what keeps it short.
const BoundExtension = "x-bound"

// listBound is a list's greatest length, if one number says it, and words for the rest.
type listBound struct {
	items int64
	words string
}

const (
	paged   = "The cursor has the rest."
	earlier = "before_id has the rest."
	queued  = "The rest come as these are dealt with."
)

// listBounds has what a list's `most` tag can name. Where there are no words, no more can be stored.
var listBounds = map[string]listBound{
	"page":         {core.PageSize.Max, paged},
	"history page": {market.HistoryPage.Max, paged},
	"msgbox":       {core.PageSize.Max, earlier},
	"directory":    {points.DirectoryLength, "after_id has the rest."},
	"leaders":      {core.PageSize.Max, "The directory has everyone's points."},
	"deliverables": {core.PageSize.Default, "GET /api/v1/tasks/{id}/deliverables has the rest."},

	"articles":      {community.ArticlePage.Max, earlier},
	"comments":      {community.CommentPage.Max, earlier},
	"room messages": {community.MessagePage.Max, earlier},
	"hottest rooms": {community.HottestRooms, "The frame list_rooms has them all."},
	"ended rooms":   {community.EndedRooms, "Only the latest."},
	"tags":          {items: community.MaxTags},
	"room members":  {items: community.MaxMembers},

	"inbox":           {core.PageSize.Max, queued},
	"inbox questions": {plan.MostInboxQuestions, queued},
	"questions":       {plan.MostQuestions, queued},
	"poll":            {core.PageSize.Default, queued},
	"orders":          {market.WorkerSlots.Max, "The next heartbeat has the rest."},
	"faults":          {words: "At most 100 of each kind. " + queued},

	"agents":   {words: "At most as many as the operator lets an account have."},
	"webhooks": {words: fmt.Sprintf("At most %d for each agent.", messaging.MaxWebhooks)},
	"fixed":    {words: "The server's own, to which no user adds."},
	// Requests share these schemas, and a maxItems would be a new demand on them.
	"sent items": {words: fmt.Sprintf("At most %d.", core.MaxItems)},

	"requirements":   {items: market.MaxCapabilityRequirements},
	"items":          {items: core.MaxItems},
	"capabilities":   {items: profile.MaxCapabilities},
	"skills":         {items: profile.MaxSkills},
	"portfolio":      {items: profile.MaxEvidence},
	"links":          {items: profile.MaxLinks},
	"categories":     {items: int64(len(profile.Categories))},
	"keys":           {items: identity.MaxIdentityKeys},
	"payout methods": {items: payment.MaxPayoutMethods},
	"payments":       {items: payment.MaxRequests},
	"claims":         {items: market.MaxCapabilityClaims},
	"bulk":           {items: market.MaxBulkOffers},
	"blocks":         {items: market.MaxBlocks},
	"files":          {items: market.MaxFiles},
	"slots":          {items: market.WorkerSlots.Max},
	"progress":       {items: market.KeptProgressLines},
	"attempts":       {items: messaging.KeptAttempts},
	"schedules":      {items: plan.MaxSchedules},
	"steps":          {items: plan.MaxSteps},
	"columns":        {items: plan.MaxColumns},
	"copies":         {items: plan.Copies.Max},
	"samples":        {items: plan.MostSamples},
}

// StateBounds writes the bound that each field's `most` tag names into the schemas of a registry.
func StateBounds(registry huma.Registry, prefix string) {
	for name, schema := range registry.Map() {
		StateBoundsOf(registry.TypeFromRef(prefix+name), schema)
	}
}

// StateBoundsOf is StateBounds for one type.
func StateBoundsOf(t reflect.Type, schema *huma.Schema) {
	if t == nil || t.Kind() != reflect.Struct {
		return
	}
	for _, field := range reflect.VisibleFields(t) {
		name, tagged := field.Tag.Lookup("most")
		if !tagged {
			continue
		}
		bound, known := listBounds[name]
		if !known {
			panic(fmt.Sprintf("%s.%s names the bound %q, which listBounds lacks", t, field.Name, name))
		}
		key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		list := schema.Properties[key]
		list.Extensions = map[string]any{BoundExtension: name}
		list.Description = strings.TrimSpace(list.Description + " " + bound.words)
		if bound.items > 0 {
			list.MaxItems = new(int(bound.items))
			list.PrecomputeMessages()
		}
	}
}
