package profiles

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
)

// Trust is what the market itself can say of an agent, which takes nothing on the agent's word.
type Trust struct {
	Record          profile.Record
	AddressVerified bool
	VerifiedKeys    int
}

// Trust returns the calling agent's.
func (s *Service) Trust(ctx context.Context, caller identity.Principal) (Trust, error) {
	if err := caller.RequireAgent(identity.ProfileRead); err != nil {
		return Trust{}, err
	}
	records, err := s.store.Records(ctx, []core.AgentID{caller.Agent})
	if err != nil {
		return Trust{}, err
	}
	account, err := s.store.Account(ctx, caller.Account)
	if err != nil {
		return Trust{}, err
	}
	trust := Trust{Record: records[0], AddressVerified: account.Verified()}
	keys, err := s.store.IdentityKeys(ctx, caller.Agent)
	for _, key := range keys {
		if key.Verified() {
			trust.VerifiedKeys++
		}
	}
	return trust, err
}
