CREATE TABLE idempotency_records (
    -- A keyed hash of who asked and under which key.
    id           bytea PRIMARY KEY,
    -- A keyed hash of the request, which may hold a password.
    fingerprint  bytea NOT NULL,
    -- Encrypted, since it may hold a secret that is shown once.
    sealed_reply bytea NOT NULL,
    created_at   timestamptz NOT NULL
);
CREATE INDEX idempotency_records_by_age ON idempotency_records (created_at);
