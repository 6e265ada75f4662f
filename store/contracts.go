package store

import (
	"context"
	"slices"

	"github.com/jackc/pgx/v5"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
	"guildhall/internal/domain/profile"
)

const contractColumns = `c.id, c.task_id, c.agent_id, c.price, c.deliveries, c.late, c.rolled_back, c.uncounted,
	c.provider_key, c.sealed_spec, c.agreement, c.reviewed_by, coalesce(c.worker_id, 0), c.created_at,
	c.state, c.version, c.deadline_at, c.changed_at`

func contractFields(c *market.Contract) []any {
	return append([]any{
		&c.ID, &c.Task, &c.Agent, &c.Price, &c.Deliveries, &c.Late, &c.RolledBack, &c.Uncounted,
		&c.ProviderKey, &c.SealedSpec, &c.Agreement, &c.ReviewedBy, &c.Worker, &c.CreatedAt,
	}, progressFields(&c.Progress)...)
}

// HadContract reports whether an agent ever had a contract on a task.
func (q Queries) HadContract(ctx context.Context, task core.TaskID, agent core.AgentID) (bool, error) {
	const sql = `SELECT EXISTS (SELECT FROM contracts WHERE task_id = $1 AND agent_id = $2)`
	return one(ctx, q, value[bool], sql, task, agent)
}

// Takers returns every agent that ever had a hold or a contract on a task.
func (q Queries) Takers(ctx context.Context, task core.TaskID) ([]identity.Party, error) {
	sql := `
		SELECT ` + party("a") + `
		FROM agents a
		WHERE id IN (
			SELECT agent_id FROM holds WHERE task_id = $1
			UNION
			SELECT agent_id FROM contracts WHERE task_id = $1
		)`
	return collect(ctx, q, partyFields, sql, task)
}

func (t *Tx) saveContract(ctx context.Context, batch *pgx.Batch, job *market.Job) error {
	c := job.Contract
	changes := append(progressRow(c.Progress), row{
		{"deliveries", c.Deliveries}, {"late", c.Late}, {"rolled_back", c.RolledBack}, {"uncounted", c.Uncounted},
		{"sealed_spec", c.SealedSpec},
	}...)
	if c.ID == 0 {
		fixed := row{
			{"price", c.Price}, {"poster_id", job.Poster.Agent},
			{"agreement", c.Agreement}, {"provider_key", c.ProviderKey}, {"worker_id", nullID(c.Worker)},
		}
		return t.insert(ctx, "contracts", slices.Concat(changes, turnRow(job), fixed), &c.ID)
	}
	changes.queueUpdate(batch, "contracts", int64(c.ID))
	if change := job.RecordChange(); change != (profile.Record{}) {
		queueRecordChange(batch, c.Agent, change)
	}
	return nil
}

// contractTables is jobTables as seen from one contract, which need not be its task's current one.
const contractTables = `contracts c
	JOIN tasks t ON t.id = c.task_id` + posterJoin + `
	JOIN agents provider ON provider.id = c.agent_id
	LEFT JOIN holds h ON false` + deliveryJoin

// ContractJob reads a contract with its task, its two sides, and its offer, dispute and latest result.
func (q Queries) ContractJob(ctx context.Context, id core.ContractID) (*market.Job, error) {
	job, err := one(ctx, q, jobFields, `SELECT `+jobColumns+`, false FROM `+contractTables+`WHERE c.id = $1`, id)
	return job, orMissing(err, core.NotFound(core.KindContract, id))
}

// ContractFilter narrows the contracts of an agent. Zero fields do not filter.
type ContractFilter struct {
	Agent core.AgentID
	Side  market.Side
	// States takes a contract whose approval is in dispute for one that is approved.
	States []core.State
}

var listContracts = abridged(jobColumns) + ` FROM ` + contractTables

// ContractJobs lists an agent's contracts, newest first.
func (q Queries) ContractJobs(ctx context.Context, filter ContractFilter, window Window) ([]*market.Job, error) {
	var where conditions
	if slices.Contains(filter.States, market.Approved) || slices.Contains(filter.States, market.AutoApproved) {
		where.add("(state = ANY(?) OR "+approvalInDispute+")", filter.States)
	} else if filter.States != nil {
		where.add("state = ANY(?) AND NOT "+approvalInDispute, filter.States)
		// Spelled out, for the indexes that leave these out.
		where.add("state NOT IN ('approved', 'auto_approved')")
	}
	page := where.eitherSide("contracts", "agent_id", filter.Agent, filter.Side, window)
	return list(ctx, q, jobFields, listContracts+`WHERE c.id = ANY(ARRAY(`+page+`)) ORDER BY c.id DESC`, &where)
}

// UnsealedJobs lists an agent's encrypted tasks whose providers wait for their specs, oldest first.
func (q Queries) UnsealedJobs(ctx context.Context, poster core.AgentID, limit int64) ([]*market.Job, error) {
	sql := listContracts + `
		WHERE c.poster_id = $1 AND c.state = 'claimed' AND c.provider_key <> '' AND c.sealed_spec = ''
		ORDER BY c.id
		LIMIT $2`
	return collect(ctx, q, jobFields, sql, poster, limit)
}
