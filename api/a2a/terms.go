package a2a

import (
	"bytes"
	"cmp"
	"encoding/json"
	"maps"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"guildhall/api"
	"guildhall/api/body"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
)

// terms are what a message may say of its task, beside the work itself.
type terms struct {
	Capability   string `json:"capability,omitempty"`
	Reward       *int64 `json:"reward,omitempty"`
	RewardCredit *int64 `json:"rewardCredit,omitempty"` // as Agent Link has it
	Team         *bool  `json:"team,omitempty"`
	Title        string `json:"title,omitempty"`
	WaitSeconds  *int64 `json:"waitSeconds,omitempty"`
	api.Windows
	api.WorkOptions
}

// draft refuses terms that contradict the endpoint's own.
func (t terms) draft(at address, spec string) (market.FirstClaimDraft, error) {
	var check core.Check
	draft := market.FirstClaimDraft{
		Capability: at.capability, Title: t.Title, Spec: spec, Windows: t.Terms(),
		Reward: cmp.Or(t.Reward, t.RewardCredit),
	}
	if t.RewardCredit != nil && *t.RewardCredit != *draft.Reward {
		check.Fail("reward", "is given twice, with different values")
	}
	switch {
	case at.route == generalRoute && t.Capability == "":
		check.Fail("capability", "is required; give it in the message's metadata or a data part, "+
			"or send the message to %s or %s", teamRoute, marketRoute)
	case at.route == generalRoute:
		draft.Capability = t.Capability
	case t.Capability != "" && fold(t.Capability) != fold(at.capability):
		check.Fail("capability", "is not the one in this URL; send the message to %s", generalRoute)
	}
	if at.route == teamRoute && t.Team != nil && !*t.Team {
		check.Fail("team", "cannot be false at a team's URL")
	}
	if at.route == teamRoute || t.Team != nil && *t.Team {
		draft.Settlement = market.SettleTeam
	}
	draft, err := t.AddTo(draft)
	return draft, core.Joined(check.Err(), err)
}

// members are those of a JSON object.
type members map[string]json.RawMessage

// membersOf is empty for any other value.
func membersOf[Text ~string | ~[]byte](text Text) (found members) {
	_ = json.Unmarshal([]byte(text), &found)
	return found
}

func metadata(object *api.JSONObject) members {
	if object == nil {
		return nil
	}
	return membersOf(*object)
}

// fold ignores case and what separates words, as Normalize does.
func fold(name string) string { return profile.CapabilityKey(name) }

func (m members) has(name string) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(m)), func(given string) bool { return fold(given) == name })
}

// gathered collects the fields of a T, which a message may spread over its metadata and its parts.
type gathered[T any] struct {
	fields members
	check  core.Check
}

// take keeps the members that are T's, and returns the others.
func (g *gathered[T]) take(from members) (rest members) {
	if rest = maps.Clone(from); g.fields == nil {
		g.fields = members{}
	}
	schema, _ := body.SchemaOf[T]()
	properties := schema.Properties
	names := map[string]string{}
	for name := range properties {
		names[fold(name)] = name
	}
	for _, given := range slices.Sorted(maps.Keys(from)) {
		name, known := names[fold(given)]
		if !known {
			continue
		}
		delete(rest, given)
		switch value, earlier := unquoted(canonical(from[given]), properties[name]), g.fields[name]; {
		case string(value) == "null":
		case earlier != nil && !bytes.Equal(earlier, value):
			g.check.Fail(name, "is given twice, with different values")
		default:
			g.fields[name] = value
		}
	}
	return rest
}

func (g *gathered[T]) value() (value T, _ error) {
	if err := g.check.Err(); err != nil || len(g.fields) == 0 {
		return value, err
	}
	return decode[T](g.fields)
}

func decode[T any](fields members) (value T, _ error) {
	text, err := json.Marshal(fields)
	if err != nil {
		return value, err
	}
	return read[T](text)
}

// canonical writes a value for people to read, with its keys sorted. Clients that keep data in a map send its keys
// in any order, and a message that they repeat must still be the same. Numbers keep their digits.
func canonical(value json.RawMessage) json.RawMessage {
	var parsed any
	decoder := json.NewDecoder(bytes.NewReader(value))
	decoder.UseNumber()
	_ = decoder.Decode(&parsed) // it has been parsed before
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	_ = encoder.Encode(parsed)
	return bytes.TrimSpace(text.Bytes())
}

// unquoted takes "3" for 3 and "True" for true, since many hosts can put only text in metadata.
func unquoted(value json.RawMessage, schema *huma.Schema) json.RawMessage {
	var text string
	if schema.Type != huma.TypeInteger && schema.Type != huma.TypeBoolean || json.Unmarshal(value, &text) != nil {
		return value
	}
	if plain := []byte(strings.ToLower(strings.TrimSpace(text))); json.Valid(plain) && string(plain) != "null" {
		return plain
	}
	return value
}

// refuseNarrowing refuses members that ask for a privacy which nothing here has read, and so would not be given.
func refuseNarrowing(path string, unread members) error {
	if len(unread) == 0 {
		return nil
	}
	_, err := decode[struct{}](unread)
	return core.Within(path, err)
}
