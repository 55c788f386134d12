-- +goose Up
CREATE TABLE studies (
    id       TEXT PRIMARY KEY,
    kind     TEXT NOT NULL,
    scenario TEXT NOT NULL,
    started  BIGINT NOT NULL,
    finished BIGINT NOT NULL,
    findings TEXT NOT NULL,
    report   TEXT NOT NULL
);
