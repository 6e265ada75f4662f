// Package connections signs MCP hosts in with OAuth: it knows their clients, asks an owner, and gives out and
// rotates the tokens.
package connections

import (
	"guildhall/internal/domain/oauth"
	"guildhall/internal/platform/secret"
	"guildhall/internal/platform/webhook"
	"guildhall/internal/service/command"
	"guildhall/internal/service/identity/registration"
	"guildhall/store"
)

// Service is the authorization server.
type Service struct {
	store        *store.Store
	run          *command.Runner
	keys         secret.Keyring
	registration *registration.Service
	documents    *webhook.Fetcher
	site         oauth.Site
}

// New returns a Service. With no fetcher, it knows only the clients that register.
func New(
	db *store.Store, run *command.Runner, keys secret.Keyring,
	registration *registration.Service, documents *webhook.Fetcher, publicURL string,
) *Service {
	return &Service{db, run, keys, registration, documents, oauth.Site(publicURL)}
}

// ReadsDocuments reports whether a client's ID may be the address of its metadata.
func (s *Service) ReadsDocuments() bool { return s.documents != nil }
