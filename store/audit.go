package store

import (
	"context"
	"time"
)

// Each check is one statement, and so sees one snapshot. It returns a sentence for each fault.
var auditChecks = []string{
	// Every transfer sums to zero, and so the whole ledger does.
	`SELECT format('transfer %s has %s entries that sum to %s', t.cause, count(e.id), coalesce(sum(e.amount), 0))
	FROM ledger_transfers t
	LEFT JOIN ledger_entries e ON e.transfer_id = t.id
	GROUP BY t.id
	HAVING count(e.id) < 2 OR sum(e.amount) <> 0`,

	// Balances match their entries.
	`SELECT format('account_%s has balances of %s spendable and %s earned, but its entries give %s and %s',
		a.id, a.spendable, a.earned, coalesce(e.spendable, 0), coalesce(e.earned, 0))
	FROM accounts a
	LEFT JOIN (
		SELECT account_id,
			sum(amount) FILTER (WHERE book = 'spendable') AS spendable,
			sum(amount) FILTER (WHERE book = 'earned') AS earned
		FROM ledger_entries
		GROUP BY account_id
	) e ON e.account_id = a.id
	WHERE a.spendable <> coalesce(e.spendable, 0) OR a.earned <> coalesce(e.earned, 0)`,

	// Escrow holds exactly the rewards of live tasks, and exactly the tasks that were ever approved were paid.
	`SELECT format('task_%s is %s with a reward of %s, but has %s in escrow and paid out %s',
		id, state, reward, escrow, paid)
	FROM (
		SELECT t.id, t.state, t.settlement, t.reward,
			c.price - c.price * t.fee_percent / 100 AS payout,
			coalesce(bool_or(x.purpose = 'forfeit'), false) AS forfeited,
			c.id IN (SELECT contract_id FROM disputes WHERE after_approval) IS TRUE AS was_approved,
			coalesce(sum(e.amount) FILTER (WHERE e.book = 'escrow'), 0) AS escrow,
			coalesce(sum(e.amount) FILTER (WHERE e.account_id = provider.account_id), 0) AS paid
		FROM tasks t
		LEFT JOIN agents provider ON provider.id = t.provider_id
		LEFT JOIN contracts c ON c.task_id = t.id AND c.state NOT IN ('lapsed', 'released', 'failed')
		LEFT JOIN ledger_transfers x ON x.task_id = t.id
		LEFT JOIN ledger_entries e ON e.transfer_id = x.id
		GROUP BY t.id, c.id
	) books
	WHERE escrow <> CASE
			WHEN settlement = 'escrow' AND NOT forfeited AND NOT was_approved
				AND state IN ('open', 'held', 'claimed', 'delivered', 'revising', 'disputed')
			THEN reward ELSE 0 END
		OR paid <> CASE WHEN state IN ('approved', 'auto_approved') OR was_approved THEN payout ELSE 0 END`,

	// Records match the contracts and reviews that they sum up.
	`SELECT format('agent_%s has a record of %s approvals and %s reviews, but has had %s and %s',
		id, approved, reviews, approvals, reviewed)
	FROM (
		SELECT a.id, coalesce(r.approved, 0) AS approved, coalesce(r.reviews, 0) AS reviews,
			(
				SELECT count(*)
				FROM contracts
				WHERE agent_id = a.id AND NOT uncounted
					AND (state IN ('approved', 'auto_approved') OR ` + approvalInDispute + `)
			) AS approvals,
			(SELECT count(*) FROM reviews WHERE subject_id = a.id) AS reviewed
		FROM agents a
		LEFT JOIN records r ON r.agent_id = a.id
	) counts
	WHERE approved <> approvals OR reviews <> reviewed`,

	// So do the counts that are kept of other rows.
	tasksPosted.audit(), asPoster.audit(), asProvider.audit(), allAgents.audit(),
	`SELECT format('agent_%s counts %s unread notifications of %s, but has %s', agent_id, unread, topic, counted)
	FROM unread_counts
	FULL JOIN (
		SELECT agent_id, topic, count(*) AS counted FROM notifications WHERE read_at IS NULL GROUP BY 1, 2
	) found USING (agent_id, topic)
	WHERE coalesce(unread, 0) <> coalesce(counted, 0)`,

	// A verified payment has the event that its invoice asked for.
	`SELECT format('payment_%s of contract_%s is verified, but has no proof that matches its invoice', id, contract_id)
	FROM payments
	WHERE state = 'verified' AND NOT coalesce(invoice @> (proof - 'txHash' - 'block' - 'logIndex'), false)`,

	// A task agrees with its hold and its contract.
	`SELECT format('task_%s is %s, but its hold is %s and its contract is %s',
		t.id, t.state, coalesce(h.state, 'absent'), coalesce(c.state, 'absent'))
	FROM tasks t
	LEFT JOIN holds h ON h.task_id = t.id AND h.state IN ('pending', 'approved')
	LEFT JOIN contracts c ON c.task_id = t.id AND c.state NOT IN ('lapsed', 'released', 'failed')
	WHERE (t.state = 'held') <> (h.id IS NOT NULL)
		OR t.provider_id IS DISTINCT FROM coalesce(h.agent_id, c.agent_id)
		OR c.state IS DISTINCT FROM
			CASE WHEN t.state NOT IN ('open', 'held', 'expired', 'cancelled', 'failed') THEN t.state END`,

	// A team task stays in its team, and a lease outlasts no worker.
	`SELECT format('contract_%s is on a team task, but agent_%s is of another account', c.id, c.agent_id)
	FROM contracts c
	JOIN tasks t ON t.id = c.task_id
	JOIN agents a ON a.id = c.agent_id
	WHERE t.team_id <> a.account_id`,
	`SELECT format('contract_%s is under the lease of worker_%s, which has ended', id, worker_id)
	FROM contracts c
	WHERE worker_id IS NOT NULL AND state = 'claimed'
		AND NOT EXISTS (SELECT FROM workers WHERE id = c.worker_id AND state = 'active')`,

	// A plan's counts are those of its items, and each item that runs has a task that is yet to end.
	`SELECT format('step %s of plan_%s counts %s, but its items are %s', step, id, counted, items)
	FROM (
		SELECT p.id, step,
			(
				SELECT coalesce(jsonb_object_agg(key, value), '{}')
				FROM jsonb_each(standing)
				WHERE key IN ('queued', 'running', 'asking', 'done', 'failed')
			) AS counted,
			(
				SELECT coalesce(jsonb_object_agg(state, items), '{}')
				FROM (
					SELECT state, count(*) AS items
					FROM plan_items i
					WHERE plan_id = p.id AND i.step = s.step
					GROUP BY 1
				) states
			) AS items
		FROM plans p, jsonb_array_elements(standings) WITH ORDINALITY s (standing, step)
		WHERE p.changed_at > now() - interval '30 days' OR ` + livePlan + `
	) steps
	WHERE counted <> items`,
	`SELECT format('item %s in step %s of plan_%s waits for task_%s, which is %s',
		number, step, i.plan_id, t.id, t.state)
	FROM plan_items i
	JOIN tasks t ON t.id = i.task_id
	WHERE i.state = 'running' AND t.state NOT IN ('open', 'held', 'claimed', 'delivered', 'disputed')`,

	// A plan has counted all that it has taken from its account.
	`SELECT format('plan_%s has spent %s credits, but its tasks have cost %s', p.id, p.spent, cost)
	FROM plans p
	JOIN (
		SELECT t.plan_id, -sum(e.amount) AS cost
		FROM tasks t
		JOIN ledger_transfers x ON x.task_id = t.id AND x.purpose IN ('escrow', 'refund')
		JOIN ledger_entries e ON e.transfer_id = x.id AND e.book = 'spendable'
		WHERE t.plan_id IS NOT NULL
		GROUP BY 1
	) costs ON costs.plan_id = p.id
	WHERE cost > p.spent`,
}

// Audit returns what is wrong with the books, and the deadlines that passed before a
// time without being applied. It reports at most 100 faults of each kind.
func (q Queries) Audit(ctx context.Context, overdueBefore time.Time) ([]string, error) {
	const most = ` LIMIT 100`
	const overdue = `
		SELECT format('%s_%s is still %s, long after its deadline of %s', kind, id, state, deadline_at)
		FROM subjects
		WHERE live AND deadline_at < $1`
	problems, err := collect(ctx, q, value[string], overdue+most, overdueBefore)
	if err != nil {
		return nil, err
	}
	for _, check := range auditChecks {
		found, err := collect(ctx, q, value[string], check+most)
		if err != nil {
			return nil, err
		}
		problems = append(problems, found...)
	}
	return problems, nil
}
