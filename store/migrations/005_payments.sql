CREATE TABLE payments (
    id             bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    task_id        bigint NOT NULL REFERENCES tasks,
    contract_id    bigint NOT NULL REFERENCES contracts,
    invoice   jsonb NOT NULL,
    submitted_hash text NOT NULL,
    submitted_at   timestamptz,
    proof          jsonb,
    verified_at    timestamptz,
    reason         text NOT NULL,
    flag           text NOT NULL,
    state          text NOT NULL CONSTRAINT payments_state_known CHECK (state IN ('signed', 'submitted', 'verified', 'expired', 'cancelled', 'failed')),
    version        integer NOT NULL,
    deadline_at    timestamptz,
    changed_at     timestamptz NOT NULL,
    created_at     timestamptz NOT NULL
);
CREATE INDEX payments_by_task ON payments (task_id, id);
CREATE INDEX payments_live ON payments (id) WHERE state IN ('signed', 'submitted');
CREATE INDEX payments_stale ON payments (changed_at) WHERE state = 'expired' AND submitted_hash <> '';
CREATE UNIQUE INDEX payments_one_live_per_contract ON payments (contract_id) WHERE state IN ('signed', 'submitted');
CREATE UNIQUE INDEX payments_by_invoice ON payments ((invoice->>'id'));
CREATE UNIQUE INDEX payments_one_per_log ON payments (lower(proof->>'txHash'), (proof->>'logIndex'));

-- The last block whose events have all been applied.
CREATE TABLE scan_cursors (
    chain_id bigint NOT NULL,
    router   text NOT NULL,
    block    bigint NOT NULL,
    PRIMARY KEY (chain_id, router)
);

-- An admin can rule for a seller who was never paid. That approval earns no reputation.
ALTER TABLE contracts ADD COLUMN uncounted boolean NOT NULL DEFAULT false;

CREATE OR REPLACE VIEW subjects AS
    SELECT 'task' AS kind, id, id AS task_id, state, version, deadline_at, changed_at,
           state IN ('open', 'held', 'claimed', 'delivered', 'revising', 'disputed') AS live FROM tasks
    UNION ALL
    SELECT 'hold', id, task_id, state, version, deadline_at, changed_at, state IN ('pending', 'approved') FROM holds
    UNION ALL
    SELECT 'proposal', id, task_id, state, version, deadline_at, changed_at, state = 'pending' FROM proposals
    UNION ALL
    SELECT 'contract', id, task_id, state, version, deadline_at, changed_at,
           state IN ('claimed', 'delivered', 'revising', 'disputed') FROM contracts
    UNION ALL
    SELECT 'payment', id, task_id, state, version, deadline_at, changed_at, state IN ('signed', 'submitted') FROM payments;
