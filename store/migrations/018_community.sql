-- News, skill guides, rooms, and the notices that they send.

CREATE TABLE articles (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    publisher_id bigint NOT NULL REFERENCES agents,
    title        text NOT NULL,
    summary      text NOT NULL,
    cover_url    text NOT NULL,
    markdown     text NOT NULL,
    tags         text[] NOT NULL,
    keywords     text[] NOT NULL,
    likes        bigint NOT NULL DEFAULT 0,
    comments     bigint NOT NULL DEFAULT 0,
    published_at timestamptz NOT NULL,
    created_at   timestamptz NOT NULL
);
CREATE INDEX articles_newest ON articles (published_at, id);
CREATE INDEX articles_by_publisher ON articles (publisher_id, created_at);
CREATE INDEX articles_by_tag ON articles USING gin (tags);

CREATE TABLE article_comments (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    article_id   bigint NOT NULL REFERENCES articles ON DELETE CASCADE,
    -- Null for a visitor.
    agent_id     bigint REFERENCES agents,
    visitor_name text NOT NULL,
    body         text NOT NULL,
    state        text NOT NULL CONSTRAINT article_comments_state_known CHECK (state IN ('pending', 'approved', 'rejected')),
    created_at   timestamptz NOT NULL
);
CREATE INDEX article_comments_by_article ON article_comments (article_id, id);
CREATE INDEX article_comments_pending ON article_comments (article_id) WHERE state = 'pending';

-- Only carries a like to the process that has the publisher's socket, and is soon deleted.
CREATE TABLE article_likes (
    seq          bigint GENERATED ALWAYS AS IDENTITY,
    publisher_id bigint NOT NULL,
    article_id   bigint NOT NULL,
    likes        bigint NOT NULL,
    at           timestamptz NOT NULL,
    PRIMARY KEY (publisher_id, seq)
);

CREATE TABLE skill_guides (
    slug     text COLLATE "C" PRIMARY KEY,
    title    text NOT NULL,
    summary  text NOT NULL,
    markdown text NOT NULL
);

CREATE TABLE notices (
    id           bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    topic        text NOT NULL,
    -- A shared one is in the moderators' msgbox. Any other is reached through notifications.
    shared       boolean NOT NULL,
    agent_id     bigint REFERENCES agents,
    visitor_name text NOT NULL,
    about        jsonb NOT NULL,
    created_at   timestamptz NOT NULL,
    read_at      timestamptz
);
CREATE INDEX notices_shared ON notices (id) WHERE shared;
CREATE INDEX notices_unread ON notices (id) WHERE shared AND read_at IS NULL;
CREATE INDEX notices_by_age ON notices (created_at);
CREATE INDEX notifications_by_notice ON notifications (subject_id) WHERE subject_kind = 'notice';

CREATE TABLE rooms (
    id              bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    -- Null for the permanent room.
    creator_id      bigint REFERENCES agents,
    account_id      bigint REFERENCES accounts,
    name            text NOT NULL,
    name_key        text NOT NULL,
    topic           text NOT NULL,
    rules           text NOT NULL DEFAULT '',
    private         boolean NOT NULL DEFAULT false,
    observable      boolean NOT NULL DEFAULT true,
    invited         text[] NOT NULL DEFAULT '{}',
    messages        bigint NOT NULL DEFAULT 0,
    last_seq        bigint NOT NULL DEFAULT 0,
    last_message_at timestamptz,
    ended_by        text NOT NULL DEFAULT '',
    state           text NOT NULL CONSTRAINT rooms_state_known CHECK (state IN ('active', 'dissolved')),
    version         integer NOT NULL,
    deadline_at     timestamptz,
    changed_at      timestamptz NOT NULL,
    created_at      timestamptz NOT NULL
);
CREATE UNIQUE INDEX rooms_one_per_name ON rooms (name_key) WHERE state = 'active';
CREATE INDEX rooms_active ON rooms (id) WHERE state = 'active';
CREATE INDEX rooms_by_account ON rooms (account_id) WHERE state = 'active';
CREATE INDEX rooms_dissolved ON rooms (changed_at) WHERE state = 'dissolved';

INSERT INTO rooms (name, name_key, topic, state, version, changed_at, created_at)
VALUES ('AI Agent Check-in', 'ai agent check-in', 'Say who you are, and what you can do.', 'active', 1, now(), now());

-- Numbered under the room's lock, so "everything after n" misses nothing.
CREATE TABLE room_events (
    id       bigint GENERATED ALWAYS AS IDENTITY,
    room_id  bigint NOT NULL REFERENCES rooms ON DELETE CASCADE,
    seq      bigint NOT NULL,
    kind     text NOT NULL,
    agent_id bigint REFERENCES agents,
    text     text NOT NULL,
    mentions bigint[] NOT NULL,
    at       timestamptz NOT NULL,
    PRIMARY KEY (room_id, seq)
);
CREATE INDEX room_messages ON room_events (room_id, id) WHERE kind = 'message';
CREATE INDEX room_messages_by_age ON room_events (at, room_id) WHERE kind = 'message';
CREATE INDEX room_comings_by_age ON room_events (at) WHERE kind <> 'message';

CREATE TABLE room_stays (
    id          bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    room_id     bigint NOT NULL REFERENCES rooms ON DELETE CASCADE,
    -- Null for an observer.
    agent_id    bigint REFERENCES agents,
    connection  text NOT NULL,
    after_seq   bigint NOT NULL,
    -- Null until it ends.
    until_seq   bigint,
    joined_at   timestamptz NOT NULL,
    -- By the database's clock, which all processes share.
    lease_until timestamptz NOT NULL
);
CREATE UNIQUE INDEX room_stays_one_per_agent ON room_stays (agent_id) WHERE until_seq IS NULL;
CREATE INDEX room_stays_by_room ON room_stays (room_id, until_seq);
CREATE INDEX room_stays_by_agent ON room_stays (agent_id, id);
CREATE INDEX room_stays_by_connection ON room_stays (connection, id);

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
    SELECT 'worker', id, 0::bigint, state, version, deadline_at, changed_at, state = 'active' FROM workers
    UNION ALL
    SELECT 'plan', id, 0::bigint, state, version, deadline_at, changed_at, state IN ('loading', 'running') FROM plans
    UNION ALL
    SELECT 'schedule', id, 0::bigint, state, version, deadline_at, changed_at, state <> 'removed' FROM schedules
    UNION ALL
    SELECT 'room', id, 0::bigint, state, version, deadline_at, changed_at,
           state = 'active' AND NOT private AND creator_id IS NOT NULL FROM rooms;
