-- Both databases run these statements as they stand. Times are microseconds since 1970 UTC.

-- +goose Up
CREATE TABLE counters (
    name  TEXT PRIMARY KEY,
    value BIGINT NOT NULL
);

-- shelf: 0 posted, 1 in error, 2 waiting, 3 disconnected, 4 released but not yet reported, 5 deleted or unlocked.
-- fields: the record's fields in the order of its layout, separated by tabs.
CREATE TABLE records (
    number   TEXT NOT NULL,
    shelf    SMALLINT NOT NULL,
    company  TEXT NOT NULL,
    layout   TEXT NOT NULL,
    fields   TEXT NOT NULL,
    main     TEXT NOT NULL,
    esn      INTEGER NOT NULL,
    code     SMALLINT NOT NULL,
    unlocked BOOLEAN NOT NULL,
    since    BIGINT NOT NULL,
    PRIMARY KEY (number, shelf, company)
);
CREATE INDEX records_held ON records (shelf, number) WHERE shelf > 0;
CREATE INDEX records_sublines ON records (main) WHERE main <> '';

CREATE TABLE msag_amendments (
    low               INTEGER NOT NULL,
    high              INTEGER NOT NULL,
    side              TEXT NOT NULL,
    prefix            TEXT NOT NULL,
    street            TEXT NOT NULL,
    community         TEXT NOT NULL,
    state             TEXT NOT NULL,
    municipality_code TEXT NOT NULL,
    esn               INTEGER NOT NULL,
    removed           BOOLEAN NOT NULL
);

CREATE TABLE return_files (
    id        BIGINT PRIMARY KEY,
    company   TEXT NOT NULL,
    name      TEXT NOT NULL,
    size      BIGINT NOT NULL,
    made      BIGINT NOT NULL,
    delivered BOOLEAN NOT NULL
);
CREATE INDEX return_files_company ON return_files (company, id);

-- A return file can be as large as the file that it answers, so it is kept in pieces.
CREATE TABLE return_pieces (
    id      BIGINT NOT NULL,
    start   BIGINT NOT NULL,
    content BYTEA NOT NULL,
    PRIMARY KEY (id, start)
);

CREATE TABLE misses (
    number  TEXT NOT NULL,
    bid     BIGINT NOT NULL,
    psap    TEXT NOT NULL,
    call_id TEXT NOT NULL,
    host    TEXT NOT NULL,
    PRIMARY KEY (number, bid, psap, call_id, host)
);

CREATE TABLE inquiries (
    serial_number INTEGER PRIMARY KEY,
    reason        TEXT NOT NULL,
    number        TEXT NOT NULL,
    psap          TEXT NOT NULL,
    called        BIGINT NOT NULL,
    received      BIGINT NOT NULL,
    comment       TEXT NOT NULL,
    company       TEXT NOT NULL,
    finding       TEXT NOT NULL,
    response      TEXT NOT NULL,
    action        TEXT NOT NULL,
    returned      BIGINT NOT NULL
);
