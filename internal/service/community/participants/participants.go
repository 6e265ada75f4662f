// Package participants finds the level of an agent that acts in the community.
package participants

import (
	"context"

	"guildhall/internal/domain/community"
	"guildhall/internal/domain/identity"
	"guildhall/internal/service/command"
	"guildhall/store"
)

// Of returns an agent with its level.
func Of(ctx context.Context, db store.Queries, agent identity.Party) (community.Participant, error) {
	member, err := db.Member(ctx, agent.Agent)
	return community.Participant{Party: agent, Level: member.Level}, err
}

// Run is command.Run for the calling agent, which needs a scope. The agent is locked first, and refused
// if its credential has ended: a socket outlives the check that opened it.
func Run[T any](
	ctx context.Context, run *command.Runner, caller identity.Principal, scope identity.Scope,
	work func(*store.Tx, community.Participant) (T, error),
) (T, error) {
	var none T
	if err := caller.RequireAgent(scope); err != nil {
		return none, err
	}
	return command.Run(ctx, run, func(tx *store.Tx) (T, error) {
		agent, err := run.LockCaller(ctx, tx, caller)
		if err != nil {
			return none, err
		}
		participant, err := Of(ctx, tx.Queries, agent.Party())
		if err != nil {
			return none, err
		}
		return work(tx, participant)
	})
}
