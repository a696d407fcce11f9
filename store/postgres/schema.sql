-- The log, format 1. Each position refers to the one before, so there are no gaps.
CREATE TABLE IF NOT EXISTS isewan_log (
    position bigint PRIMARY KEY CHECK (position >= 0),
    previous bigint GENERATED ALWAYS AS (NULLIF(position, 0) - 1) STORED REFERENCES isewan_log,
    label    bytea NOT NULL,
    record   bytea NOT NULL
);

-- Records are compressed already.
ALTER TABLE isewan_log ALTER record SET STORAGE EXTERNAL;

CREATE OR REPLACE FUNCTION isewan_refuse() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION 'the Isewan log is append-only: % is refused', TG_OP;
END $$;

CREATE OR REPLACE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON isewan_log
    FOR EACH STATEMENT EXECUTE FUNCTION isewan_refuse();

ALTER TABLE isewan_log ENABLE ALWAYS TRIGGER append_only;

CREATE TABLE IF NOT EXISTS isewan_shelf (
    key   bytea PRIMARY KEY,
    value bytea NOT NULL
);

CREATE TABLE IF NOT EXISTS isewan_format (
    format integer PRIMARY KEY
);

INSERT INTO isewan_format SELECT 1 WHERE NOT EXISTS (SELECT FROM isewan_format);
