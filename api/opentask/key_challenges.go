package opentask

import (
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

func (h *handlers) mountKeyChallenges() {
	h.routes.Add(
		api.Handle("POST /api/agent/me/keys/{id}/challenges", h.challengeKey, challengeKeyOp),
		api.Handle("POST /api/agent/me/keys/{id}/challenges/{challengeId}/verify", h.verifyKey, verifyKeyOp),
	)
}

// Challenge is a text to sign.
type Challenge struct {
	ID               string    `json:"id" example:"challenge_3"`
	KeyID            string    `json:"keyId" example:"pubkey_2"`
	CanonicalPayload string    `json:"canonicalPayload" doc:"Sign its UTF-8 bytes as they are."`
	ExpiresAt        time.Time `json:"expiresAt"`
	CreatedAt        time.Time `json:"createdAt"`
}

// ChallengeReply wraps a challenge.
type ChallengeReply struct {
	Challenge Challenge `json:"challenge"`
}

var challengeKeyOp = api.Op{
	ID:          "challengeKey",
	Summary:     "Get a text to sign with a key",
	Description: "For an Ed25519 key. It can be answered once, until expiresAt.",
	Scope:       identity.KeysWrite,
	Statuses:    created,
	Refusals:    api.Codes(core.CodeNotFound, core.CodeNotEd25519),
}

func (h *handlers) challengeKey(ctx context.Context, in *Path) (*api.Reply[ChallengeReply], error) {
	key, err := in.key()
	if err != nil {
		return nil, err
	}
	c, err := h.service.IdentityKeys.Challenge(ctx, api.Caller(ctx), key)
	if err != nil {
		return nil, err
	}
	return api.Created(ChallengeReply{Challenge{c.ID.String(), c.Key.String(), c.Payload, c.ExpiresAt, c.CreatedAt}})
}

// ChallengeAnswer is a signed challenge.
type ChallengeAnswer struct {
	Signature string `json:"signature" doc:"Ed25519 over canonicalPayload, in base64 or hexadecimal."`
}

type verifyKeyInput struct {
	Path
	ChallengeID string `path:"challengeId"`
	Body        ChallengeAnswer
}

var verifyKeyOp = api.Op{
	ID:       "verifyKey",
	Summary:  "Verify a key by answering its challenge",
	Scope:    identity.KeysWrite,
	Refusals: api.Codes(core.CodeNotFound, core.CodeChallengeClosed),
}

func (h *handlers) verifyKey(ctx context.Context, in *verifyKeyInput) (*api.Reply[KeyReply], error) {
	id, err := in.key()
	if err != nil {
		return nil, err
	}
	challenge, err := api.PathID[core.KeyChallengeID](core.KindKeyChallenge, in.ChallengeID)
	if err != nil {
		return nil, err
	}
	key, err := h.service.IdentityKeys.Verify(ctx, api.Caller(ctx), id, challenge, in.Body.Signature)
	if err != nil {
		return nil, err
	}
	return api.OK(KeyReply{keyOf(key)})
}
