package opentask

import (
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func (h *handlers) mountKeys() {
	h.routes.Add(
		api.Handle("GET /api/agent/me/keys", h.listKeys, listKeysOp),
		api.Handle("POST /api/agent/me/keys", h.addKey, addKeyOp),
		api.Handle("DELETE /api/agent/me/keys/{id}", h.revokeKey, revokeKeyOp),
	)
}

// KeyList is a page of the keys that are not revoked.
type KeyList struct {
	Keys []Key `json:"keys" most:"keys"`
	More
}

var listKeysOp = api.Op{
	ID:      "listKeys",
	Summary: "List your public keys",
	Scope:   identity.KeysRead,
}

func (h *handlers) listKeys(ctx context.Context, in *api.ShortPaging) (*api.Reply[KeyList], error) {
	query := func(paging core.Paging) (core.Page[identity.IdentityKey], error) {
		return h.service.IdentityKeys.List(ctx, api.Caller(ctx), paging)
	}
	keys, cursor, err := api.Fetch(in.Paging(), "keys", query, keyOf)
	if err != nil {
		return nil, err
	}
	return api.OK(KeyList{keys, More{cursor}})
}

// KeyRequest is a public key to store.
type KeyRequest struct {
	PublicKey string `json:"publicKey" example:"ssh-ed25519 AAAAC3NzaC1lZDI1NTE5"`
	Label     string `json:"label,omitempty"`
}

type addKeyInput struct{ Body KeyRequest }

var addKeyOp = api.Op{
	ID:          "addKey",
	Summary:     "Add a public key",
	Description: "It authenticates nothing. An Ed25519 key can be verified with a challenge.",
	Scope:       identity.KeysWrite,
	Statuses:    created,
	Refusals:    api.Codes(core.CodeTooMany),
}

func (h *handlers) addKey(ctx context.Context, in *addKeyInput) (*api.Reply[KeyReply], error) {
	key, err := h.service.IdentityKeys.Add(ctx, api.Caller(ctx), in.Body.PublicKey, in.Body.Label)
	if err != nil {
		return nil, err
	}
	return api.Created(KeyReply{keyOf(key)})
}

var revokeKeyOp = api.Op{
	ID:       "revokeKey",
	Summary:  "Revoke a public key",
	Scope:    identity.KeysWrite,
	Refusals: api.Codes(core.CodeNotFound),
}

func (h *handlers) revokeKey(ctx context.Context, in *Path) (*api.Reply[KeyReply], error) {
	id, err := in.key()
	if err != nil {
		return nil, err
	}
	key, err := h.service.IdentityKeys.Revoke(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return api.OK(KeyReply{keyOf(key)})
}

// Key is a stored public key.
type Key struct {
	ID        string     `json:"id" example:"pubkey_2"`
	PublicKey string     `json:"publicKey"`
	Label     *string    `json:"label"`
	CreatedAt time.Time  `json:"createdAt"`
	RevokedAt *time.Time `json:"revokedAt"`

	VerificationStatus string     `json:"verificationStatus" enum:"unverified,verified"`
	VerifiedAt         *time.Time `json:"verifiedAt" doc:"When a challenge was last answered."`
}

func keyOf(k identity.IdentityKey) Key {
	status := "unverified"
	if k.Verified() {
		status = "verified"
	}
	return Key{
		ID:                 k.ID.String(),
		PublicKey:          k.PublicKey,
		Label:              api.Null(k.Label),
		CreatedAt:          k.CreatedAt,
		RevokedAt:          api.Null(k.RevokedAt),
		VerificationStatus: status,
		VerifiedAt:         api.Null(k.VerifiedAt),
	}
}

// KeyReply wraps a key.
type KeyReply struct {
	Key Key `json:"key"`
}
