package command

import (
	"context"

	"guildhall/internal/domain/identity"
	"guildhall/store"
)

// LockCaller locks the calling agent, and then checks its credential again: a move to
// another device may have committed since the request was authenticated.
func (r *Runner) LockCaller(ctx context.Context, tx *store.Tx, caller identity.Principal) (identity.Agent, error) {
	agent, credential, err := tx.LockCaller(ctx, caller)
	if err != nil {
		return agent, err
	}
	return agent, credential.Usable(r.Now())
}

// TouchCaller is LockCaller that also keeps the agent online.
func (r *Runner) TouchCaller(ctx context.Context, tx *store.Tx, caller identity.Principal) (identity.Agent, error) {
	agent, err := r.LockCaller(ctx, tx, caller)
	if err != nil {
		return agent, err
	}
	agent.LastActiveAt = r.Now()
	return agent, tx.TouchAgent(ctx, agent.ID, agent.LastActiveAt)
}

// Recheck refuses a caller whose credential has ended since it was authenticated.
func (r *Runner) Recheck(ctx context.Context, db store.Queries, caller identity.Principal) error {
	if caller.Credential == 0 {
		return nil
	}
	credential, err := db.Credential(ctx, caller.Credential)
	if err != nil {
		return err
	}
	return credential.Usable(r.Now())
}
