-- One row for each task that was made from a message. It repeats the task's phase and time, so that listing by
-- those costs the tasks table no index.
CREATE TABLE task_messages (
    task_id    bigint PRIMARY KEY REFERENCES tasks,
    agent_id   bigint NOT NULL REFERENCES agents,
    message_id text NOT NULL,
    context_id text NOT NULL,
    phase      text NOT NULL CONSTRAINT task_messages_phase_known
               CHECK (phase IN ('waiting', 'working', 'in_review', 'done', 'failed', 'cancelled')),
    changed_at timestamptz NOT NULL
);
CREATE INDEX task_messages_by_agent ON task_messages (agent_id, changed_at, task_id);
CREATE INDEX task_messages_by_phase ON task_messages (agent_id, phase, changed_at, task_id);
CREATE INDEX task_messages_by_context ON task_messages (agent_id, context_id, changed_at, task_id);

-- A push endpoint is a webhook that hears of one such task, and of no events.
ALTER TABLE webhooks
    ADD COLUMN task_id bigint REFERENCES task_messages ON DELETE CASCADE,
    ADD COLUMN name    text NOT NULL DEFAULT '',
    ADD COLUMN format  text NOT NULL DEFAULT '';
CREATE UNIQUE INDEX webhooks_by_task ON webhooks (task_id, name) WHERE task_id IS NOT NULL;
CREATE INDEX webhooks_for_events ON webhooks (agent_id) WHERE task_id IS NULL;
