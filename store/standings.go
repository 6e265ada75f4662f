package store

import (
	"context"
	"time"

	"guildhall/internal/domain/core"
	"guildhall/internal/domain/identity"
	"guildhall/internal/domain/market"
)

// turnsOf counts an account's turns at the task t. A hold that was collected is one with its contract.
func turnsOf(account string) string {
	return `(
		SELECT coalesce(sum(weight), 0)
		FROM (
			SELECT agent_id, CASE WHEN EXISTS (SELECT FROM disputes WHERE contract_id = turn.id) THEN 1000000 ELSE 1 END
			FROM contracts turn
			WHERE task_id = t.id
			UNION ALL
			SELECT agent_id, 1 FROM holds WHERE task_id = t.id AND state <> 'collected'
		) turns (agent_id, weight)
		WHERE (SELECT account_id FROM agents WHERE id = turns.agent_id) = ` + account + `
	)`
}

func approvalsOf(account string) string {
	return `(
		SELECT coalesce(sum(approved), 0) FROM records WHERE agent_id = ANY(` + agentsOf(account) + `)
	)`
}

func agentsOf(account string) string {
	return `ARRAY(SELECT id FROM agents WHERE account_id = ` + account + `)`
}

// awaitingOutcome are an account's first-claim tasks that are delivered or disputed, as in the index tasks_unjudged.
var awaitingOutcome = `
	SELECT count(*)
	FROM tasks
	WHERE provider_id = ANY(` + agentsOf("$1") + `)
		AND award = 'first_claim' AND state IN ('delivered', 'disputed') AND team_id IS NULL`

const openDispute = `
	SELECT FROM contracts c
	JOIN disputes ON contract_id = c.id
	WHERE c.task_id = tasks.id AND resolved_at IS NULL`

var selectStanding = `
	SELECT verified, has_address, ` + approvalsOf("$1") + `,
		(SELECT coalesce(sum(failed), 0) FROM records WHERE agent_id = ANY(` + agentsOf("$1") + `))
			+ (` + awaitingOutcome + ` AND state = 'disputed' AND EXISTS (` + openDispute + ` AND after_rejection)),
		(SELECT count(*) FROM tasks WHERE provider_id = ANY(` + agentsOf("$1") + `) AND ` + marketInHand + `) + (
			` + awaitingOutcome + ` AND changed_at > $4 AND (state = 'delivered' OR EXISTS (
				` + openDispute + ` AND NOT after_rejection AND NOT after_approval AND (
					opened_by IN ('agent_' || tasks.provider_id, 'account_' || $1::bigint)
					OR EXISTS (SELECT FROM deliveries WHERE contract_id = c.id AND created_at > $4)
				)
			))
		),
		CASE WHEN verified THEN 0 ELSE (
			SELECT count(*)
			FROM tasks
			WHERE provider_id = ANY(` + agentsOf("$1") + `) AND changed_at > $4
				AND approved_on_delivery AND team_id IS NULL AND state IN ('approved', 'auto_approved')
		) + (` + awaitingOutcome + ` AND changed_at > $4 AND approved_on_delivery AND state = 'disputed'
			AND EXISTS (` + openDispute + ` AND after_approval)
		) END,
		EXISTS (SELECT FROM blocks WHERE account_id = $2 AND blocked_id = $1),
		(SELECT ` + turnsOf("$1") + ` FROM (SELECT $3::bigint AS id) t)
	FROM (
		SELECT verified_at IS NOT NULL OR EXISTS (SELECT FROM installation WHERE local_account_id = $1) AS verified,
			email <> '' AS has_address
		FROM accounts
		WHERE id = $1
	) account`

var selectRejections = `
	SELECT jsonb_object_agg(poster, rejections)
	FROM (
		SELECT (SELECT account_id FROM agents WHERE id = c.poster_id), count(*)
		FROM contracts c
		WHERE c.agent_id = ANY(` + agentsOf("$1") + `) AND c.changed_at > $2 AND c.state IN ('rejected', 'disputed')
			AND (c.state = 'rejected' OR EXISTS (
				SELECT FROM disputes WHERE contract_id = c.id AND after_rejection OFFSET 0
			))
			AND (SELECT award = 'first_claim' AND team_id IS NULL FROM tasks WHERE id = c.task_id)
		GROUP BY 1
	) rejected (poster, rejections)`

// LockStanding reads how an account stands towards a job, and keeps its agents from taking another until the commit.
func (t *Tx) LockStanding(
	ctx context.Context, account core.AccountID, job *market.Job, at core.Moment,
) (market.Standing, error) {
	if job.Task.Award == market.AwardFirstClaim {
		if err := t.lockName(ctx, "standing "+account.String()); err != nil {
			return market.Standing{}, err
		}
	}
	fields := func(s *market.Standing) []any {
		return []any{&s.Verified, &s.HasAddress, &s.Approved, &s.Failed, &s.Unjudged, &s.Unseen, &s.Blocked, &s.Turns}
	}
	since := at.After(-market.Patience)
	standing, err := one(ctx, t.Queries, fields, selectStanding, account, job.Poster.Account, job.Task.ID, since)
	if err == nil && job.RejectionsMatter(standing) {
		standing.RejectedBy, err = one(ctx, t.Queries, value[map[core.AccountID]int], selectRejections, account, since)
	}
	return standing, err
}

// Blocks lists an account's, oldest first.
func (q Queries) Blocks(ctx context.Context, account core.AccountID) ([]market.Block, error) {
	sql := `
		SELECT ` + party("a") + `, b.created_at
		FROM blocks b
		JOIN agents a ON a.id = b.agent_id
		WHERE b.account_id = $1
		ORDER BY b.created_at, b.blocked_id`
	fields := func(b *market.Block) []any { return append(partyFields(&b.Agent), &b.At) }
	return collect(ctx, q, fields, sql, account)
}

// BlocksBesides counts an account's blocks of all but one other.
func (q Queries) BlocksBesides(ctx context.Context, by, blocked core.AccountID) (int, error) {
	const sql = `SELECT count(*) FROM blocks WHERE account_id = $1 AND blocked_id <> $2`
	return one(ctx, q, value[int], sql, by, blocked)
}

// Block keeps an agent's account from another's tasks. Repeating it changes nothing.
func (t *Tx) Block(ctx context.Context, by core.AccountID, agent identity.Agent, now time.Time) error {
	const sql = `INSERT INTO blocks VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING`
	_, err := t.db.Exec(ctx, sql, by, agent.Account, agent.ID, now)
	return err
}

// Unblock undoes that.
func (t *Tx) Unblock(ctx context.Context, by core.AccountID, agent identity.Agent) error {
	_, err := t.db.Exec(ctx, `DELETE FROM blocks WHERE account_id = $1 AND blocked_id = $2`, by, agent.Account)
	return err
}
