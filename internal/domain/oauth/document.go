package oauth

import (
	"bytes"
	"encoding/json"
	"net/url"
	"slices"
	"strings"
	"time"

	"guildhall/internal/domain/core"
)

const (
	// LargestDocument caps a client ID metadata document, in bytes.
	LargestDocument = 16 << 10
	// documentFreshness is how long one is used before it is fetched again.
	documentFreshness = 10 * time.Minute
)

// NamesDocument reports whether a client ID is the address of a document, and not one that registering gave.
func NamesDocument(id string) bool { return strings.Contains(id, "://") }

// CheckDocumentAddress refuses a client ID that may not be fetched.
func CheckDocumentAddress(id string) error {
	address, err := url.Parse(id)
	dots := func(segment string) bool { return segment == "." || segment == ".." }
	if err != nil || !Redirect(id).usable() || !plainHTTPS.MatchString(id) ||
		len(address.Path) < 2 || slices.ContainsFunc(strings.Split(address.Path, "/"), dots) {
		return BadDocument("its client_id must be an https URL with a path, and no user, fragment or dot segment")
	}
	return nil
}

// BadDocument refuses a client whose document cannot be had or believed.
func BadDocument(reason string) *core.Error {
	return core.Refuse(CodeInvalidClient, "This app's metadata document cannot be used: %s", reason)
}

// ReadDocument checks what was fetched from a client's ID. No refusal repeats any of it.
func ReadDocument(id string, text []byte, now time.Time) (Client, error) {
	var document struct {
		Metadata
		ID         string `json:"client_id"`
		AuthMethod string `json:"token_endpoint_auth_method"`
	}
	switch {
	case json.Unmarshal(bytes.TrimPrefix(text, []byte("\uFEFF")), &document) != nil:
		return Client{}, BadDocument("it is not a JSON object of client metadata")
	case document.ID != id:
		return Client{}, BadDocument("its client_id is not the address that it was fetched from")
	case strings.TrimSpace(document.Name) == "":
		return Client{}, BadDocument("it has no client_name")
	case strings.HasPrefix(document.AuthMethod, "client_secret"):
		return Client{}, BadDocument("its token_endpoint_auth_method needs a shared secret")
	}
	client, err := NewClient(document.Metadata, now)
	if err != nil {
		return Client{}, BadDocument(err.Error())
	}
	client.ID = id
	return client, nil
}

// Fresh reports whether a stored document need not be fetched again.
func (c Client) Fresh(now time.Time) bool { return now.Sub(c.SeenAt) < documentFreshness }
