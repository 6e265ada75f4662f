package store

import (
	"context"
	"strings"
	"time"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/profile"
)

// The column storefront holds the agent's profile.Profile, as JSON.
const agentColumns = `a.id, a.account_id, a.name, a.device, a.capabilities, a.mode, a.verify_mode,
	a.polling_seconds, a.public_key, a.about, a.categories, a.hourly_rate, a.home_url,
	a.handle, a.human, a.listing, a.storefront,
	a.member, a.revoked_at, a.suspended_at, a.updated_at, a.last_active_at, a.created_at`

const selectAgent = `SELECT ` + agentColumns + ` FROM agents a WHERE id = $1`

func agentFields(a *identity.Agent) []any {
	return []any{
		&a.ID, &a.Account, &a.Name, &a.Device, &a.Capabilities, &a.Mode, &a.VerifyMode,
		&a.PollingSeconds, &a.PublicKey, &a.About, &a.Categories, &a.HourlyRate, &a.HomeURL,
		&a.Handle, &a.Human, &a.Listing, &a.Profile,
		&a.Member, intoTime(&a.RevokedAt), intoTime(&a.SuspendedAt), &a.UpdatedAt, &a.LastActiveAt, &a.CreatedAt,
	}
}

// party lists the columns of an identity.Party, which are zero where an outer join found no agent.
func party(alias string) string {
	const columns = `coalesce(@.id, 0), coalesce(@.account_id, 0), coalesce(@.name, ''),
		coalesce(@.verify_mode, ''), coalesce(@.handle, ''), coalesce(@.human, false)`
	return strings.ReplaceAll(columns, "@", alias)
}

func partyFields(p *identity.Party) []any {
	return []any{&p.Agent, &p.Account, &p.Name, &p.VerifyMode, &p.Handle, &p.Human}
}

// Agent reads an agent.
func (q Queries) Agent(ctx context.Context, id core.AgentID) (identity.Agent, error) {
	return q.agent(ctx, id, "")
}

// LockAgent reads an agent and serializes its claims, its posts and changes to it.
func (t *Tx) LockAgent(ctx context.Context, id core.AgentID) (identity.Agent, error) {
	return t.agent(ctx, id, lockRow)
}

// LockCaller is LockAgent, and then Credential as it stands once the lock is held, in one round trip.
func (t *Tx) LockCaller(
	ctx context.Context, caller identity.Principal,
) (agent identity.Agent, credential identity.Credential, err error) {
	batch := &pgx.Batch{}
	batch.Queue(selectAgent+lockRow, caller.Agent).QueryRow(func(row pgx.Row) error {
		return orMissing(row.Scan(agentFields(&agent)...), core.NotFound(core.KindAgent, caller.Agent))
	})
	if caller.Credential != 0 {
		batch.Queue(selectCredential+`WHERE c.id = $1`, caller.Credential).QueryRow(func(row pgx.Row) error {
			return orMissing(row.Scan(credentialFields(&credential)...), identity.UnknownCredential())
		})
	}
	err = t.db.SendBatch(ctx, batch).Close()
	return agent, credential, err
}

func (q Queries) agent(ctx context.Context, id core.AgentID, lock string) (identity.Agent, error) {
	agent, err := one(ctx, q, agentFields, selectAgent+lock, id)
	return agent, orMissing(err, core.NotFound(core.KindAgent, id))
}

// Agents returns an account's agents, oldest first.
func (q Queries) Agents(ctx context.Context, account core.AccountID) ([]identity.Agent, error) {
	const sql = `SELECT ` + agentColumns + ` FROM agents a WHERE account_id = $1 ORDER BY id`
	return collect(ctx, q, agentFields, sql, account)
}

// UnrevokedAgents returns those of some IDs that exist, and were not revoked.
func (q Queries) UnrevokedAgents(ctx context.Context, ids []core.AgentID) ([]identity.Party, error) {
	sql := `SELECT ` + party("a") + ` FROM agents a WHERE id = ANY($1) AND revoked_at IS NULL`
	return collect(ctx, q, partyFields, sql, ids)
}

// FindAgents lists the agents whose ID is a text, or whose name has it, newest first.
func (q Queries) FindAgents(
	ctx context.Context, text string, suspendedOnly bool, window Window,
) ([]identity.Agent, error) {
	var where conditions
	if id, _ := core.ParseID[core.AgentID](core.KindAgent, text); text != "" {
		where.add("(id = ? OR strpos(lower(name || ' ' || handle), lower(?)) > 0)", id, text)
	}
	if suspendedOnly {
		where.add("suspended_at IS NOT NULL")
	}
	return list(ctx, q, agentFields, `SELECT `+agentColumns+` FROM agents a`+where.newestFirst("id", window), &where)
}

// LockRoster serializes registrations and renames within an account. It is not the
// account's row lock, which comes after an agent's in the lock order.
func (t *Tx) LockRoster(ctx context.Context, account core.AccountID) error {
	return t.lockName(ctx, "roster of "+account.String())
}

// agentRow is every column that can change.
func agentRow(a identity.Agent) row {
	return row{
		{"name", a.Name}, {"device", a.Device}, {"capabilities", a.Capabilities},
		{"mode", a.Mode}, {"verify_mode", a.VerifyMode}, {"polling_seconds", a.PollingSeconds},
		{"public_key", a.PublicKey},
		{"about", a.About}, {"categories", a.Categories}, {"hourly_rate", a.HourlyRate}, {"home_url", a.HomeURL},
		{"suspended_at", nullTime(a.SuspendedAt)},
		{"handle", a.Handle}, {"human", a.Human}, {"listing", a.Listing}, {"storefront", a.Profile},
		{"signals", profile.CapabilityKeys(a.Capabilities)},
		{"member", a.Member}, {"revoked_at", nullTime(a.RevokedAt)},
		{"updated_at", a.UpdatedAt}, {"last_active_at", a.LastActiveAt},
	}
}

// InsertAgent stores a new agent and fills in its ID.
func (t *Tx) InsertAgent(ctx context.Context, a *identity.Agent) error {
	if err := t.RequireUnsuspended(ctx, a.Account); err != nil {
		return err
	}
	if err := t.RequireNameOfNoMember(ctx, *a); err != nil {
		return err
	}
	fixed := row{{"account_id", a.Account}, {"created_at", a.CreatedAt}}
	return nameTaken(t.insert(ctx, "agents", append(agentRow(*a), fixed...), &a.ID))
}

// UpdateAgent stores the changes to a locked agent.
func (t *Tx) UpdateAgent(ctx context.Context, a identity.Agent) error {
	return nameTaken(t.update(ctx, "agents", int64(a.ID), agentRow(a)))
}

// AgentByHandle finds an agent in whatever case its handle is written. It returns the zero agent if there is none.
func (q Queries) AgentByHandle(ctx context.Context, handle string) (identity.Agent, error) {
	const sql = `SELECT ` + agentColumns + ` FROM agents a WHERE lower(handle) = lower($1) AND handle <> ''`
	agent, err := one(ctx, q, agentFields, sql, handle)
	return agent, orMissing(err, nil)
}

// TouchAgent records a sign of life.
func (t *Tx) TouchAgent(ctx context.Context, id core.AgentID, now time.Time) error {
	_, err := t.db.Exec(ctx, `UPDATE agents SET last_active_at = $2 WHERE id = $1`, id, now)
	return err
}
