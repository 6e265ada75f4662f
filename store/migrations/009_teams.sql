-- Team tasks, attempts, workers, progress and files.

-- Unlisted tasks leave the board's indexes, so that one team's backlog does not slow everyone's browsing.
DROP INDEX tasks_one_claim_per_agent, tasks_to_match, tasks_by_reward,
    tasks_open, tasks_open_by_category, tasks_open_by_words, tasks_open_by_signal, contracts_one_standing_per_task;

ALTER TABLE tasks
    -- The poster's account, on a team task.
    ADD COLUMN team_id              bigint REFERENCES accounts,
    ADD COLUMN result_schema        text NOT NULL DEFAULT '',
    ADD COLUMN approved_on_delivery boolean NOT NULL DEFAULT false,
    ADD COLUMN max_attempts         integer NOT NULL DEFAULT 0,
    ADD COLUMN attempt_limit        interval NOT NULL DEFAULT '0',
    ADD COLUMN attempts_started     integer NOT NULL DEFAULT 0,
    ADD COLUMN attempts_failed      integer NOT NULL DEFAULT 0,
    ADD COLUMN retry_at             timestamptz,
    ADD COLUMN failure              text NOT NULL DEFAULT '',
    ADD COLUMN refusal              text NOT NULL DEFAULT '',
    DROP CONSTRAINT tasks_settlement_known,
    DROP CONSTRAINT tasks_state_known,
    DROP CONSTRAINT tasks_provider_matches_state,
    ADD CONSTRAINT tasks_settlement_known CHECK (settlement IN ('escrow', 'platform', 'promise', 'onchain', 'team')),
    ADD CONSTRAINT tasks_state_known CHECK (state IN ('open', 'held', 'claimed', 'delivered', 'revising', 'disputed',
        'approved', 'auto_approved', 'rejected', 'expired', 'cancelled', 'failed')),
    ADD CONSTRAINT tasks_provider_matches_state
        CHECK ((provider_id IS NULL) = (state IN ('open', 'expired', 'cancelled', 'failed'))),
    ADD CONSTRAINT tasks_team_is_private_and_free
        CHECK (CASE settlement WHEN 'team' THEN team_id IS NOT NULL AND unlisted AND reward = 0 ELSE team_id IS NULL END);

UPDATE tasks
SET attempts_started = counts.started
FROM (SELECT task_id, count(*) AS started FROM contracts GROUP BY task_id) counts
WHERE id = counts.task_id;

CREATE UNIQUE INDEX tasks_one_claim_per_agent ON tasks (provider_id)
    WHERE award = 'first_claim' AND state IN ('held', 'claimed') AND team_id IS NULL;
CREATE INDEX tasks_to_match ON tasks (capability_key, id) WHERE award = 'first_claim' AND state = 'open' AND team_id IS NULL;
CREATE INDEX tasks_by_reward ON tasks (state, reward, id) WHERE NOT unlisted;
CREATE INDEX tasks_open ON tasks (id) WHERE state = 'open' AND NOT unlisted;
CREATE INDEX tasks_open_by_category ON tasks (category_id, id) WHERE state = 'open' AND NOT unlisted;
CREATE INDEX tasks_open_by_words ON tasks USING gin (words) WITH (gin_pending_list_limit = 256)
    WHERE state = 'open' AND NOT unlisted;
CREATE INDEX tasks_open_by_signal ON tasks USING gin (signals) WITH (gin_pending_list_limit = 256)
    WHERE state = 'open' AND NOT unlisted;

CREATE INDEX tasks_by_team ON tasks (team_id, id) WHERE team_id IS NOT NULL;
CREATE INDEX tasks_by_team_and_state ON tasks (team_id, state, id) WHERE team_id IS NOT NULL;
CREATE INDEX tasks_team_to_match ON tasks (team_id, capability_key, id) WHERE team_id IS NOT NULL AND state = 'open';
CREATE INDEX tasks_team_to_retry ON tasks (team_id, retry_at) WHERE retry_at IS NOT NULL AND state = 'open';
CREATE INDEX tasks_team_in_hand ON tasks (provider_id, id) WHERE team_id IS NOT NULL AND state IN ('held', 'claimed');

CREATE TABLE workers (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    agent_id     bigint NOT NULL REFERENCES agents,
    name         text NOT NULL,
    capabilities text[] NOT NULL,
    slots        integer NOT NULL,
    public       boolean NOT NULL,
    -- A heartbeat writes only this, which no index has.
    renewed_at   timestamptz NOT NULL,
    state        text NOT NULL CONSTRAINT workers_state_known CHECK (state IN ('active', 'stopped', 'lapsed')),
    version      integer NOT NULL,
    -- When its timer next looks.
    deadline_at  timestamptz,
    changed_at   timestamptz NOT NULL,
    created_at   timestamptz NOT NULL,
    CONSTRAINT workers_active_has_deadline CHECK ((state = 'active') = (deadline_at IS NOT NULL))
) WITH (fillfactor = 50);
CREATE INDEX workers_active ON workers (agent_id, id) WHERE state = 'active';

ALTER TABLE contracts
    -- No reference, since a contract outlives the row of its worker.
    ADD COLUMN worker_id bigint,
    DROP CONSTRAINT contracts_state_known,
    ADD CONSTRAINT contracts_state_known CHECK (state IN ('claimed', 'delivered', 'revising', 'disputed',
        'approved', 'auto_approved', 'rejected', 'lapsed', 'released', 'failed'));
CREATE UNIQUE INDEX contracts_one_current_per_task ON contracts (task_id) WHERE state NOT IN ('lapsed', 'released', 'failed');
CREATE INDEX contracts_leased ON contracts (worker_id, task_id) WHERE worker_id IS NOT NULL AND state = 'claimed';

ALTER TABLE installation
    -- When a process with the API last said so. It is kept up only while there are workers.
    ADD COLUMN served_at        timestamptz,
    ADD COLUMN local_account_id bigint REFERENCES accounts;

CREATE TABLE progress_lines (
    task_id bigint NOT NULL REFERENCES tasks,
    number  bigint NOT NULL,
    attempt integer NOT NULL,
    text    text NOT NULL,
    at      timestamptz NOT NULL,
    PRIMARY KEY (task_id, number)
);
CREATE INDEX progress_lines_by_age ON progress_lines (at);

CREATE TABLE files (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    account_id  bigint NOT NULL REFERENCES accounts,
    agent_id    bigint NOT NULL REFERENCES agents,
    task_id     bigint REFERENCES tasks,
    delivery_id bigint REFERENCES deliveries,
    name        text NOT NULL,
    -- While it arrives, the most that it may have.
    size        bigint NOT NULL,
    sha256      text NOT NULL,
    -- What its content is stored under. It is random, and owes nothing to the name.
    key         text NOT NULL,
    -- A file that is removed still has content, for the next pruning to delete. One that is gone has none.
    state       text NOT NULL CONSTRAINT files_state_known CHECK (state IN ('arriving', 'kept', 'removed', 'gone')),
    created_at  timestamptz NOT NULL
);
CREATE INDEX files_by_task ON files (task_id, id) WHERE task_id IS NOT NULL AND delivery_id IS NULL;
CREATE INDEX files_by_delivery ON files (delivery_id, id) WHERE delivery_id IS NOT NULL;
CREATE INDEX files_in_quota ON files (account_id) INCLUDE (size, task_id) WHERE state IN ('arriving', 'kept');
CREATE INDEX files_by_age ON files (state, created_at) WHERE state <> 'gone';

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
    SELECT 'payment', id, task_id, state, version, deadline_at, changed_at, state IN ('signed', 'submitted') FROM payments
    UNION ALL
    SELECT 'worker', id, 0::bigint, state, version, deadline_at, changed_at, state = 'active' FROM workers;
