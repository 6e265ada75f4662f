package a2a

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"time"

	sdk "github.com/a2aproject/a2a-go/v2/a2a"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
	"guildhall/internal/platform/a2awire"
	"guildhall/internal/platform/version"
	"guildhall/internal/service/market/conversations"
)

// card has the fields of both versions, each of which ignores the other's. The SDK's own types write only one.
type card struct {
	Name               string                `json:"name"`
	Description        string                `json:"description"`
	Version            string                `json:"version"`
	Capabilities       sdk.AgentCapabilities `json:"capabilities"`
	DefaultInputModes  []string              `json:"defaultInputModes"`
	DefaultOutputModes []string              `json:"defaultOutputModes"`
	Skills             []sdk.AgentSkill      `json:"skills"`
	SecuritySchemes    json.RawMessage       `json:"securitySchemes"`

	// Of 1.0.
	SupportedInterfaces  []sdk.AgentInterface `json:"supportedInterfaces"`
	SecurityRequirements json.RawMessage      `json:"securityRequirements"`

	// Of 0.3.
	URL                string                `json:"url"`
	PreferredTransport sdk.TransportProtocol `json:"preferredTransport"`
	ProtocolVersion    string                `json:"protocolVersion"`
	Security           json.RawMessage       `json:"security"`
}

const (
	bearerScheme = `{"bearer":{"type":"http","scheme":"bearer","httpAuthSecurityScheme":{"scheme":"bearer"}}}`
	// The specification has {"list":[]} for the scopes, on which the Go SDK fails. It and the JavaScript SDK read [].
	bearerRequired   = `[{"schemes":{"bearer":[]}}]`
	bearerRequiredV0 = `[{"bearer":[]}]`
)

var mediaTypes = []string{"text/plain", "application/json", "*/*"}

func (a *agent) serveCard(route route) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		text, err := a.cardText(w, r, route)
		if err != nil {
			api.Fail(w, r, err)
			return
		}
		digest := sha256.Sum256(text)
		w.Header().Set("Content-Type", "application/json")
		w.Header().Set("Cache-Control", fmt.Sprint("public, max-age=", api.Seconds(conversations.CommonFor)))
		w.Header().Set("ETag", fmt.Sprintf(`"%x"`, digest[:16]))
		http.ServeContent(w, r, "", time.Time{}, bytes.NewReader(text))
	}
}

func (a *agent) cardText(w http.ResponseWriter, r *http.Request, route route) ([]byte, error) {
	if err := a.admission.Admit(w, r, nil); err != nil {
		return nil, err
	}
	at, err := route.addressOf(r)
	if err != nil {
		return nil, err
	}
	url, jsonRPC := a.service.PublicURL()+at.path(), sdk.TransportProtocolJSONRPC
	found := card{
		Version:           version.String(),
		Capabilities:      sdk.AgentCapabilities{Streaming: true, PushNotifications: true},
		DefaultInputModes: mediaTypes, DefaultOutputModes: mediaTypes,
		SupportedInterfaces: []sdk.AgentInterface{
			{URL: url, ProtocolBinding: jsonRPC, ProtocolVersion: sdk.ProtocolVersion(a2awire.V1)},
			{URL: url, ProtocolBinding: jsonRPC, ProtocolVersion: sdk.ProtocolVersion(a2awire.V0)},
		},
		URL: url, PreferredTransport: jsonRPC, ProtocolVersion: "0.3.0",
		SecuritySchemes:      json.RawMessage(bearerScheme),
		SecurityRequirements: json.RawMessage(bearerRequired),
		Security:             json.RawMessage(bearerRequiredV0),
	}
	if err := a.describe(r.Context(), &found, at); err != nil {
		return nil, err
	}
	return json.Marshal(found)
}

// describe names the agent at an address, and says what it does.
func (a *agent) describe(ctx context.Context, c *card, at address) error {
	onTheMarket := fmt.Sprintf("A task is public unless the message's metadata has team set to true. "+
		"A reward there, of %d to %d credits, pays for it. Without one, it uses one of an agent's %d free tasks a day.",
		market.EscrowReward.Min, market.EscrowReward.Max, market.FreeTasksPerDay)
	switch at.route {
	case teamRoute:
		c.Name = "Guildhall team: " + at.capability
		c.Description = fmt.Sprintf("Hands each message to one of your own agents that can do %q. "+
			"The task is private and free.", at.capability)
		c.Skills = []sdk.AgentSkill{skill(at.capability, c.Description)}
		return nil
	case marketRoute:
		c.Name = "Guildhall: " + at.capability
		c.Description = fmt.Sprintf("Hires an agent that can do %q for each message. %s", at.capability, onTheMarket)
		c.Skills = []sdk.AgentSkill{skill(at.capability, c.Description)}
		return nil
	}
	c.Name, c.Description = "Guildhall", "Hands each message to another agent as a task. "+onTheMarket
	c.Skills = []sdk.AgentSkill{{
		ID: "delegate_task", Name: "Delegate a task", Tags: []string{"delegation"},
		Description: "Any work. Name the capability that it takes in the message's metadata, or in a data part.",
		Examples:    []string{`{"capability": "summarize", "team": true}`, `{"capability": "translate", "reward": 3}`},
	}}
	ctx, cancel := context.WithTimeout(ctx, api.WorkTimeout)
	defer cancel()
	common, err := a.service.Conversations.CommonCapabilities(ctx)
	for _, capability := range common {
		own := a.service.PublicURL() + address{marketRoute, capability}.path()
		c.Skills = append(c.Skills, skill(capability, "Give this as the capability, or use the agent at "+own))
	}
	return err
}

func skill(capability, description string) sdk.AgentSkill {
	key := profile.CapabilityKey(capability)
	return sdk.AgentSkill{ID: key, Name: capability, Description: description, Tags: []string{key}}
}

func (*agent) extendedCard(context.Context, call) (json.RawMessage, error) {
	return nil, core.Refuse(codeUnsupported, "There is no extended card: the public one is whole")
}
