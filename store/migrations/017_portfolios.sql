-- Portfolios, proofs of keys, disputes over accepted work, and wider searches.

CREATE TABLE portfolio_evidence (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    agent_id   bigint NOT NULL REFERENCES agents,
    skill_id   bigint REFERENCES skills ON DELETE SET NULL,
    title      text NOT NULL,
    summary    text NOT NULL,
    url        text NOT NULL,
    kind       text NOT NULL,
    public     boolean NOT NULL,
    created_at timestamptz NOT NULL
);
CREATE INDEX portfolio_evidence_by_agent ON portfolio_evidence (agent_id, id);
CREATE INDEX portfolio_evidence_by_skill ON portfolio_evidence (skill_id) WHERE skill_id IS NOT NULL;

ALTER TABLE identity_keys ADD COLUMN verified_at timestamptz;

CREATE TABLE key_challenges (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    key_id      bigint NOT NULL REFERENCES identity_keys,
    payload     text NOT NULL,
    created_at  timestamptz NOT NULL,
    expires_at  timestamptz NOT NULL,
    answered_at timestamptz
);
CREATE INDEX key_challenges_by_key ON key_challenges (key_id, id);

ALTER TABLE disputes
    ADD COLUMN after_approval boolean NOT NULL DEFAULT false,
    ADD CONSTRAINT disputes_after_one_verdict CHECK (NOT (after_approval AND after_rejection));

-- The state that a disputed task had as paid work. Lists show and filter by it, and read no dispute.
ALTER TABLE tasks
    ADD COLUMN disputed_approval text NOT NULL DEFAULT '',
    ADD CONSTRAINT tasks_disputed_approval_known
        CHECK (disputed_approval = '' OR state = 'disputed' AND disputed_approval IN ('approved', 'auto_approved'));
CREATE INDEX tasks_approval_in_dispute ON tasks (id) WHERE disputed_approval <> '';

UPDATE skills
SET keywords = keywords || ' ' || coalesce(sheet->>'constraints', '')
    || coalesce((SELECT ' ' || string_agg(input, ' ') FROM jsonb_array_elements_text(sheet->'inputs') input), '')
WHERE sheet ?| ARRAY['constraints', 'inputs'];

-- An open task's words as they are spelled. The start of one, such as "documenta", is often not the start of its stem.
ALTER TABLE tasks ADD COLUMN spellings tsvector GENERATED ALWAYS AS (
    CASE WHEN state = 'open' THEN strip(to_tsvector('simple', regexp_replace(
        title || ' ' || capability || ' ' || left(spec, 20000) || ' ' || left(keywords, 20000), '[[:punct:]]+', ' ', 'g'
    ))) END
) STORED;
CREATE INDEX tasks_open_by_spelling ON tasks USING gin (spellings) WITH (gin_pending_list_limit = 256)
    WHERE state = 'open' AND NOT unlisted;

-- Not on a new market, where Postgres would then plan for a table that stays empty.
DO $$
BEGIN
    IF EXISTS (SELECT FROM tasks) THEN
        ANALYZE tasks (spellings, disputed_approval);
    END IF;
END
$$;
