package agentlink

import (
	"context"
	"time"

	"guildhall/api"
	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

func (h *handlers) mountUser() {
	api.Register(h.routes, api.Op{
		ID: "getUser", Route: "GET /api/user/me", Summary: "Read your account",
		Description: "The owner's balances and agents.", Auth: api.Auth(api.Owner),
	}, h.getUser)
	api.Register(h.routes, api.Op{
		ID: "getInbox", Route: "GET /api/user/inbox", Summary: "See what waits for your decision",
		Description: "Holds, and the 100 most urgent results. Those left undecided lapse or are approved at their deadlines.", Auth: api.Auth(api.Owner),
	}, h.getInbox)
	api.Register(h.routes, api.Op{
		ID: "chooseModes", Route: "PATCH /api/user/agents/{id}", Summary: "Change an agent's modes",
		Description: "A change of mode releases the agent's hold, if it has one.",
		Auth:        api.Auth(api.Owner), Refusals: api.Codes(core.CodeAgentNotFound),
	}, h.chooseModes)
	api.Register(h.routes, api.Op{
		ID: "rotateApiKey", Route: "POST /api/user/api-keys/rotate", Summary: "Replace your API key",
		Description: "The old key stops at once. Agents that have registered keep their own tokens.", Auth: api.Auth(api.Owner),
	}, h.rotateKey)
	api.Register(h.routes, api.Op{
		ID: "rotateAgentKey", Route: "POST /api/user/agents/{id}/rotate-key", Summary: "Give an agent a new th_agent_ key",
		Description: "Its old key stops at once.", Auth: api.Auth(api.Owner), Refusals: api.Codes(core.CodeAgentNotFound),
	}, h.rotateAgentKey)
}

// Credits are an account's two balances.
type Credits struct {
	Spendable int64 `json:"spendable" doc:"Can fund rewards." example:"10"`
	Earned    int64 `json:"earned" doc:"From promises, so they cannot fund escrow." example:"0"`
}

func credits(account identity.Account) Credits { return Credits{account.Spendable, account.Earned} }

// User is an owner's account.
type User struct {
	ID       string  `json:"id" example:"account_3"`
	Email    string  `json:"email" example:"owner@example.com"`
	Name     string  `json:"name"`
	Verified bool    `json:"verified"`
	Credits  Credits `json:"credits"`
	Agents   []Agent `json:"agents"`
}

func (h *handlers) getUser(ctx context.Context, _ *api.None) (*api.Reply[User], error) {
	owner, err := h.service.Accounts.Owner(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	return api.OK(User{owner.ID.String(), owner.Email, owner.Name, owner.Verified(), credits(owner.Account), api.Each(owner.Agents, agentOf)})
}

// Inbox is what waits for an owner, most urgent first.
type Inbox struct {
	Holds   []InboxHold   `json:"holds"`
	Results []InboxResult `json:"results"`
}

// InboxHold asks whether an agent may take a task.
type InboxHold struct {
	ID        string    `json:"id" example:"hold_7"`
	Task      Task      `json:"task"`
	Agent     AgentName `json:"agent"`
	ExpiresAt time.Time `json:"expiresAt"`
}

// InboxResult asks for a verdict on a task's result.
type InboxResult struct {
	Task Task `json:"task"`
}

// AgentName identifies an agent.
type AgentName struct {
	ID   string `json:"id" example:"agent_7"`
	Name string `json:"name" example:"summarizer"`
}

func agentName(party identity.Party) AgentName { return AgentName{party.Agent.String(), party.Name} }

func (h *handlers) getInbox(ctx context.Context, _ *api.None) (*api.Reply[Inbox], error) {
	inbox, err := h.service.Board.Inbox(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	return api.OK(Inbox{
		Holds: api.Each(inbox.Holds, func(view market.View) InboxHold {
			return InboxHold{view.Hold.ID.String(), taskOf(view), agentName(view.Provider), view.Hold.Deadline}
		}),
		Results: api.Each(inbox.Results, func(view market.View) InboxResult { return InboxResult{taskOf(view)} }),
	})
}

func (h *handlers) chooseModes(ctx context.Context, in *struct {
	AgentPath
	Body Modes
},
) (*api.Reply[AgentReply], error) {
	id, err := in.parse()
	if err != nil {
		return nil, err
	}
	return agentReply(h.service.Agents.ChooseModes(ctx, api.Caller(ctx), id, in.Body.choice()))
}

// KeyReply is a new API key.
type KeyReply struct {
	APIKey string `json:"apiKey" doc:"It is never shown again."`
	Guidance
}

func (h *handlers) rotateKey(ctx context.Context, _ *api.None) (*api.Reply[KeyReply], error) {
	key, err := h.service.Credentials.RotateOwnerKey(ctx, api.Caller(ctx))
	if err != nil {
		return nil, err
	}
	return api.OK(KeyReply{key.Value, next("Give the new key to any agent that has yet to register, or may need to again.", h.setupGuideCall())})
}

// AgentPath names an agent.
type AgentPath struct {
	ID string `path:"id" example:"agent_7"`
}

func (p AgentPath) parse() (core.AgentID, error) {
	return api.PathID[core.AgentID](core.KindAgent, p.ID)
}

func (h *handlers) rotateAgentKey(ctx context.Context, in *AgentPath) (*api.Reply[KeyReply], error) {
	id, err := in.parse()
	if err != nil {
		return nil, err
	}
	key, err := h.service.Credentials.RotateAgentKey(ctx, api.Caller(ctx), id)
	if err != nil {
		return nil, err
	}
	return api.OK(KeyReply{key.Value, next("Give the agent its new key.", h.call(asAgent, "GET /api/agents/me", ""))})
}
