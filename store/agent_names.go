package store

import (
	"context"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
)

// RequireFreeName refuses a name that any other active agent has, on whichever API.
func (t *Tx) RequireFreeName(ctx context.Context, agent identity.Agent) error {
	return t.requireName(ctx, agent, "true")
}

// RequireNameOfNoMember refuses a name that an active member has. Agents that are no members may share one.
func (t *Tx) RequireNameOfNoMember(ctx context.Context, agent identity.Agent) error {
	return t.requireName(ctx, agent, "member")
}

// requireName keeps the name locked, so that two agents cannot both find it free.
func (t *Tx) requireName(ctx context.Context, agent identity.Agent, among string) error {
	if err := t.lockName(ctx, "agents named "+agent.Name); err != nil {
		return err
	}
	return t.requireUnused(ctx, agent, among)
}

func (q Queries) requireUnused(ctx context.Context, agent identity.Agent, among string) error {
	sql := `SELECT EXISTS (SELECT FROM agents WHERE name = $1 AND id <> $2 AND revoked_at IS NULL AND ` + among + `)`
	taken, err := one(ctx, q, value[bool], sql, agent.Name, agent.ID)
	if taken {
		return memberNameTaken()
	}
	return err
}

func nameTaken(err error) error {
	if violates(err, "agents_one_per_handle") {
		return core.Refuse(core.CodeHandleTaken, "That handle is taken")
	}
	if violates(err, "agents_one_member_per_name") {
		return memberNameTaken()
	}
	if violates(err, "agents_one_per_name") {
		return core.Refuse(core.CodeNameTaken, "Another agent of this account has that name")
	}
	return err
}

func memberNameTaken() error {
	return core.Refuse(core.CodeNameTaken, "This agent name is already taken")
}
