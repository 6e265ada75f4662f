-- The deadline that a timer's transition applied, from which its lateness follows.
ALTER TABLE transitions ADD COLUMN due_at timestamptz;

-- Rows arrive in order of time, so this costs next to nothing to keep.
CREATE INDEX transitions_by_time ON transitions USING brin (at) WITH (autosummarize = on);

CREATE INDEX notifications_by_reading ON notifications (read_at) WHERE read_at IS NOT NULL;
