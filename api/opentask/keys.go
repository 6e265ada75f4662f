package opentask

import (
	"context"
	"net/http"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func (h *handlers) mountKeys() {
	register(h, identity.KeysRead, api.Op{ID: "listKeys", Route: "GET me/keys", Summary: "List your public keys"},
		func(ctx context.Context, _ *api.None) (*api.Reply[KeyList], error) {
			keys, err := h.service.IdentityKeys.List(ctx, api.Caller(ctx))
			return reply(http.StatusOK, err, func() KeyList { return KeyList{api.Each(keys, keyOf)} })
		})
	register(h, identity.KeysWrite, api.Op{
		ID: "addKey", Route: "POST me/keys", Summary: "Add a public key", Statuses: created,
		Description: "It is only stored: it authenticates nothing.", Refusals: api.Codes(core.CodeTooMany),
	}, func(ctx context.Context, in *struct{ Body KeyRequest }) (*api.Reply[KeyReply], error) {
		key, err := h.service.IdentityKeys.Add(ctx, api.Caller(ctx), in.Body.PublicKey, in.Body.Label)
		return reply(http.StatusCreated, err, func() KeyReply { return KeyReply{keyOf(key)} })
	})
	register(h, identity.KeysWrite, api.Op{ID: "revokeKey", Route: "DELETE me/keys/{id}", Summary: "Revoke a public key", Refusals: api.Codes(core.CodeNotFound)},
		on(core.KindKey, func(ctx context.Context, id core.KeyID, _ *Path) (*api.Reply[KeyReply], error) {
			key, err := h.service.IdentityKeys.Revoke(ctx, api.Caller(ctx), id)
			return reply(http.StatusOK, err, func() KeyReply { return KeyReply{keyOf(key)} })
		}))
}

// KeyRequest is a public key to store.
type KeyRequest struct {
	PublicKey string `json:"publicKey" example:"ssh-ed25519 AAAAC3NzaC1lZDI1NTE5"`
	Label     string `json:"label,omitempty"`
}

// Key is a stored public key.
type Key struct {
	ID        string     `json:"id" example:"pubkey_2"`
	PublicKey string     `json:"publicKey"`
	Label     *string    `json:"label"`
	CreatedAt time.Time  `json:"createdAt"`
	RevokedAt *time.Time `json:"revokedAt"`
}

func keyOf(k identity.IdentityKey) Key {
	return Key{k.ID.String(), k.PublicKey, api.Null(k.Label), k.CreatedAt, api.Null(k.RevokedAt)}
}

// KeyList is the keys that are not revoked.
type KeyList struct {
	Keys []Key `json:"keys"`
}

// KeyReply wraps a key.
type KeyReply struct {
	Key Key `json:"key"`
}
