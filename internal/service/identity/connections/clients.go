package connections

import (
	"context"
	"encoding/hex"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/oauth"
	"guildhall/store"
)

// Register stores a client. The same name and redirects get the same ID, so a host that registers anew for each
// user or each start takes one row.
func (s *Service) Register(ctx context.Context, about oauth.Metadata) (oauth.Client, error) {
	client, err := oauth.NewClient(about, s.run.Now())
	if err != nil {
		return oauth.Client{}, err
	}
	parts := []string{"oauth client", client.Name}
	for _, redirect := range client.Redirects {
		parts = append(parts, string(redirect))
	}
	client.ID = "client_" + hex.EncodeToString(s.keys.Digest(parts...)[:16])
	return client, s.save(ctx, client)
}

func (s *Service) client(ctx context.Context, id string) (oauth.Client, error) {
	switch {
	case id == "":
		return oauth.Client{}, core.Refuse(oauth.CodeInvalidRequest, "The address has no client_id")
	case !oauth.NamesDocument(id):
		return s.store.OAuthClient(ctx, id)
	case !s.ReadsDocuments():
		return oauth.Client{}, oauth.BadDocument("this server fetches none, so the app must register")
	}
	if err := oauth.CheckDocumentAddress(id); err != nil {
		return oauth.Client{}, err
	}
	client, err := s.store.OAuthClient(ctx, id)
	if core.CodeOf(err) == oauth.CodeInvalidClient || err == nil && !client.Fresh(s.run.Now()) {
		return s.fetch(ctx, id)
	}
	return client, err
}

func (s *Service) fetch(ctx context.Context, id string) (oauth.Client, error) {
	text, err := s.documents.Fetch(ctx, id, oauth.LargestDocument)
	if err != nil {
		return oauth.Client{}, oauth.BadDocument(err.Error())
	}
	client, err := oauth.ReadDocument(id, text, s.run.Now())
	if err != nil {
		return oauth.Client{}, err
	}
	return client, s.save(ctx, client)
}

func (s *Service) save(ctx context.Context, client oauth.Client) error {
	return s.store.Transact(ctx, func(tx *store.Tx) error { return tx.SaveOAuthClient(ctx, client) })
}
