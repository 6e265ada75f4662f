package a2aworker

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"slices"
	"strings"

	"github.com/a2aproject/a2a-go/v2/a2a"
	"github.com/a2aproject/a2a-go/v2/a2acompat/a2av0"
)

const largestCard = 1 << 20

// cardPaths are where a card is since version 0.3, and where it was before.
var cardPaths = []string{"/.well-known/agent-card.json", "/.well-known/agent.json"}

// card has the few fields that are needed, since the SDK's parsers refuse valid cards over the others.
type card struct {
	Name       string               `json:"name"`
	Interfaces []a2a.AgentInterface `json:"supportedInterfaces"`

	// These are of version 0.3.
	URL       string                `json:"url"`
	Transport a2a.TransportProtocol `json:"preferredTransport"`
	Others    []struct {
		URL       string                `json:"url"`
		Transport a2a.TransportProtocol `json:"transport"`
	} `json:"additionalInterfaces"`

	from *url.URL
}

var errNoCard = errors.New("that is no agent card")

// findCard takes the address of a card, of an agent, or of an agent's endpoint.
func findCard(ctx context.Context, web *transport, typed *url.URL) (card, error) {
	places := []*url.URL{typed}
	for _, path := range cardPaths {
		places = append(places, typed.JoinPath(path))
	}
	own := len(places)
	if typed.Path != "" {
		for _, path := range cardPaths {
			places = append(places, typed.ResolveReference(&url.URL{Path: path}))
		}
	}
	var tried []string
	var refusal error
	for i, place := range places {
		found, err := readCard(ctx, web, place)
		// The site's card may be another agent's, and a mistyped path must not lead to that.
		if err == nil && i >= own && !found.names(typed) {
			err = fmt.Errorf("that is the card of %q, which is at another address", found.Name)
		}
		switch {
		case err == nil:
			return found, nil
		case errors.Is(err, errNoAnswer):
			return card{}, fmt.Errorf("%s: %w\nCheck the address in --a2a, and that the agent is running", typed, err)
		case isAny(err, a2a.ErrUnauthenticated, a2a.ErrUnauthorized):
			refusal = web.refused(web.typed, err)
		}
		tried = append(tried, fmt.Sprintf("  %s: %v", place, err))
	}
	return card{}, cmp.Or(refusal, fmt.Errorf(
		"no A2A agent card was found; give --a2a the address of the agent or of its card\n%s",
		strings.Join(tried, "\n")))
}

func readCard(ctx context.Context, web *transport, place *url.URL) (card, error) {
	ctx, cancel := context.WithTimeout(ctx, startTime)
	defer cancel()
	response, err := web.get(ctx, place)
	if err != nil {
		return card{}, err
	}
	defer func() { _ = response.Body.Close() }()
	found := card{from: response.Request.URL}
	err = json.NewDecoder(io.LimitReader(response.Body, largestCard)).Decode(&found)
	if err != nil || found.Name == "" || len(found.interfaces()) == 0 {
		return card{}, errNoCard
	}
	return found, nil
}

// interfaces lists those of both versions, in the agent's order of preference.
func (c card) interfaces() []a2a.AgentInterface {
	all := slices.Clone(c.Interfaces)
	add := func(address string, binding a2a.TransportProtocol) {
		all = append(all, a2a.AgentInterface{URL: address, ProtocolBinding: binding, ProtocolVersion: a2av0.Version})
	}
	if c.URL != "" {
		add(c.URL, cmp.Or(c.Transport, a2a.TransportProtocolJSONRPC))
	}
	for _, other := range c.Others {
		add(other.URL, other.Transport)
	}
	return all
}

func (c card) names(typed *url.URL) bool {
	return slices.ContainsFunc(c.interfaces(), func(offered a2a.AgentInterface) bool {
		address, err := c.from.Parse(offered.URL)
		return err == nil && strings.TrimRight(address.Path, "/") == typed.Path
	})
}

// endpoint returns the first interface that guild speaks.
func (c card) endpoint() (a2a.AgentInterface, *url.URL, error) {
	spoken := map[string]a2a.ProtocolVersion{"": a2a.Version, "1": a2a.Version, "0": a2av0.Version}
	var others []string
	for _, offered := range c.interfaces() {
		major, _, _ := strings.Cut(string(offered.ProtocolVersion), ".")
		isJSONRPC := strings.EqualFold(string(offered.ProtocolBinding), string(a2a.TransportProtocolJSONRPC))
		if !isJSONRPC || spoken[major] == "" {
			others = append(others, fmt.Sprint(offered.ProtocolBinding, " ", offered.ProtocolVersion))
			continue
		}
		address, err := c.from.Parse(offered.URL)
		if err != nil || offered.URL == "" || !isWeb(address) {
			return offered, nil, errors.New("the agent's card has no http or https address for JSON-RPC")
		}
		offered.URL, offered.ProtocolVersion = address.String(), spoken[major]
		offered.ProtocolBinding = a2a.TransportProtocolJSONRPC
		return offered, address, nil
	}
	return a2a.AgentInterface{}, nil, fmt.Errorf(
		"the agent offers only %s; have it serve JSON-RPC, in A2A 1.0 or 0.3", strings.Join(others, ", "))
}
