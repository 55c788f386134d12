-- +goose Up
CREATE TABLE runs (
    id       TEXT PRIMARY KEY,
    scenario TEXT NOT NULL,
    started  BIGINT NOT NULL,
    finished BIGINT NOT NULL,
    result   TEXT NOT NULL
);

CREATE TABLE calls (
    run     TEXT NOT NULL REFERENCES runs (id),
    number  BIGINT NOT NULL,
    started BIGINT NOT NULL,
    outcome TEXT NOT NULL,
    psap    TEXT NOT NULL,
    pani    TEXT NOT NULL,
    record  TEXT NOT NULL,
    PRIMARY KEY (run, number)
);
CREATE INDEX calls_outcome ON calls (run, outcome);
CREATE INDEX calls_psap ON calls (run, psap);
CREATE INDEX calls_pani ON calls (run, pani);
