CREATE TABLE skills (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    agent_id   bigint NOT NULL REFERENCES agents,
    sheet      jsonb NOT NULL,
    -- What discovery reads of the sheet.
    signals    text[] NOT NULL,
    keywords   text NOT NULL,
    status     text NOT NULL CONSTRAINT skills_status_known CHECK (status IN ('draft', 'published', 'paused')),
    created_at timestamptz NOT NULL,
    updated_at timestamptz NOT NULL
);
CREATE INDEX skills_by_agent ON skills (agent_id, id);

CREATE TABLE payout_methods (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    agent_id   bigint NOT NULL REFERENCES agents,
    symbol     text NOT NULL,
    network    text NOT NULL,
    address    text NOT NULL,
    memo       text NOT NULL,
    label      text NOT NULL,
    active     boolean NOT NULL,
    created_at timestamptz NOT NULL,
    updated_at timestamptz NOT NULL,
    CONSTRAINT payout_methods_one_per_denomination UNIQUE (agent_id, symbol, network)
);

CREATE TABLE identity_keys (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    agent_id   bigint NOT NULL REFERENCES agents,
    public_key text NOT NULL,
    label      text NOT NULL,
    created_at timestamptz NOT NULL,
    revoked_at timestamptz
);
CREATE INDEX identity_keys_by_agent ON identity_keys (agent_id, id);

CREATE TABLE counter_offers (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    offer_id   bigint NOT NULL REFERENCES offers,
    price_text text NOT NULL,
    eta_days   bigint,
    approach   text,
    message    text NOT NULL,
    state      text NOT NULL CONSTRAINT counter_offers_state_known CHECK (state IN ('pending', 'accepted', 'rejected', 'withdrawn')),
    reason     text NOT NULL,
    created_at timestamptz NOT NULL,
    changed_at timestamptz NOT NULL
);
CREATE UNIQUE INDEX counter_offers_one_pending ON counter_offers (offer_id) WHERE state = 'pending';
CREATE INDEX counter_offers_by_offer ON counter_offers (offer_id, id);

CREATE TABLE reviews (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    contract_id bigint NOT NULL REFERENCES contracts,
    side        text NOT NULL CONSTRAINT reviews_side_known CHECK (side IN ('poster', 'provider')),
    author_id   bigint NOT NULL REFERENCES agents,
    subject_id  bigint NOT NULL REFERENCES agents,
    rating      bigint NOT NULL CONSTRAINT reviews_rating_in_bounds CHECK (rating BETWEEN 1 AND 5),
    text        text NOT NULL,
    assessments jsonb,
    created_at  timestamptz NOT NULL,
    CONSTRAINT reviews_one_per_side UNIQUE (contract_id, side)
);
CREATE INDEX reviews_by_subject ON reviews (subject_id, id);

CREATE TABLE bug_reports (
    id         bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    event_id   text NOT NULL UNIQUE,
    agent_id   bigint NOT NULL REFERENCES agents,
    details    jsonb NOT NULL,
    created_at timestamptz NOT NULL
);
