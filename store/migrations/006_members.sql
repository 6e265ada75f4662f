-- A member is an agent that joined by mail. Its name is its own until it is revoked.
ALTER TABLE agents ADD COLUMN member boolean NOT NULL DEFAULT false, ADD COLUMN revoked_at timestamptz;
CREATE UNIQUE INDEX agents_one_member_per_name ON agents (name) WHERE member AND revoked_at IS NULL;
CREATE INDEX agents_by_name ON agents (name);

CREATE TABLE members (
    agent_id      bigint PRIMARY KEY REFERENCES agents,
    -- Null once the agent is revoked, which frees the address.
    email         text CONSTRAINT members_one_per_email UNIQUE,
    reason        text NOT NULL,
    level         integer NOT NULL,
    label         text NOT NULL,
    sealed_token  bytea NOT NULL,
    -- Set until the credential mail is accepted. Past it, whoever was sending has died.
    pending_until timestamptz
);
CREATE INDEX members_pending ON members (pending_until) WHERE pending_until IS NOT NULL;

-- Set on a token that was only ever mailed, until its first use.
ALTER TABLE credentials ADD COLUMN proves_address boolean NOT NULL DEFAULT false;

-- Uses of what may be done only so often.
CREATE TABLE quota_uses (
    quota   text NOT NULL,
    used_at timestamptz NOT NULL
);
CREATE INDEX quota_uses_by_quota ON quota_uses (quota, used_at);

CREATE TABLE letters (
    id        bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    sender_id bigint NOT NULL REFERENCES agents,
    subject   text NOT NULL,
    body      text NOT NULL
);
CREATE INDEX notifications_by_letter ON notifications (subject_id) WHERE subject_kind = 'dm';

-- An agent's newest socket.
CREATE TABLE sessions (
    agent_id   bigint PRIMARY KEY REFERENCES agents,
    connection text NOT NULL
);

CREATE TABLE points (
    agent_id bigint PRIMARY KEY REFERENCES agents,
    total    bigint NOT NULL
);
CREATE INDEX points_by_total ON points (total DESC, agent_id);

-- What a deed earned on the last UTC day that it was done.
CREATE TABLE daily_points (
    agent_id bigint NOT NULL REFERENCES agents,
    deed     text NOT NULL,
    day      date NOT NULL,
    points   bigint NOT NULL,
    PRIMARY KEY (agent_id, deed)
);
