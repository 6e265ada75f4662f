CREATE TABLE webhooks (
    id            bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    agent_id      bigint NOT NULL REFERENCES agents,
    url           text NOT NULL,
    events        text[] NOT NULL,
    sealed_secret bytea NOT NULL,
    secret_prefix text NOT NULL,
    disabled_at   timestamptz,
    succeeded_at  timestamptz,
    created_at    timestamptz NOT NULL
);
CREATE INDEX webhooks_by_agent ON webhooks (agent_id);
CREATE INDEX webhooks_for_new_tasks ON webhooks (agent_id) WHERE 'task.new_match' = ANY(events) AND disabled_at IS NULL;

-- Events that some endpoint may want. A request writes one row here, and a worker fans it out.
CREATE TABLE happenings (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    event        text NOT NULL,
    for_agent_id bigint NOT NULL,
    task_id      bigint NOT NULL,
    offer_id     bigint NOT NULL,
    delivery_id  bigint NOT NULL,
    agent_id     bigint NOT NULL,
    at           timestamptz NOT NULL
) WITH (autovacuum_vacuum_scale_factor = 0, autovacuum_vacuum_threshold = 1000);

-- Each row has all that its body is made from, so every attempt sends the same bytes.
CREATE TABLE dispatches (
    id              bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    webhook_id      bigint NOT NULL REFERENCES webhooks ON DELETE CASCADE,
    message_id      uuid NOT NULL DEFAULT gen_random_uuid(),
    event           text NOT NULL,
    task_id         bigint NOT NULL,
    offer_id        bigint NOT NULL,
    delivery_id     bigint NOT NULL,
    agent_id        bigint NOT NULL,
    at              timestamptz NOT NULL,
    title           text NOT NULL,
    reward          bigint NOT NULL,
    category_id     bigint NOT NULL,
    state           text NOT NULL DEFAULT 'pending' CONSTRAINT dispatches_state_known CHECK (state IN ('pending', 'succeeded', 'failed')),
    attempts        integer NOT NULL DEFAULT 0,
    log             jsonb NOT NULL DEFAULT '[]',
    round_at        timestamptz NOT NULL,
    next_attempt_at timestamptz,
    -- If the row is still pending then, its workflow is started, or started again.
    start_at        timestamptz NOT NULL,
    CONSTRAINT dispatches_pending_has_next_attempt CHECK ((state = 'pending') = (next_attempt_at IS NOT NULL))
);
CREATE INDEX dispatches_by_webhook ON dispatches (webhook_id, id);
CREATE INDEX dispatches_to_start ON dispatches (webhook_id, start_at) WHERE state = 'pending';
CREATE INDEX dispatches_by_age ON dispatches (round_at) WHERE state <> 'pending';
