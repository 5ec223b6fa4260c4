-- Times are seconds since 1970, UTC. Lists and tables of keys are JSON.

CREATE TABLE people (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    telegram_id INTEGER NOT NULL UNIQUE,
    code TEXT NOT NULL UNIQUE,
    telegram_language TEXT,
    chosen_language TEXT,
    current INTEGER REFERENCES participations ON DELETE SET NULL,
    stopped INTEGER NOT NULL DEFAULT 0,
    may_invite INTEGER NOT NULL DEFAULT 0
) STRICT;
CREATE INDEX people_by_current ON people (current);

CREATE TABLE researchers (telegram_id INTEGER PRIMARY KEY) STRICT;

-- A guided set-up that is under way.
CREATE TABLE setups (telegram_id INTEGER PRIMARY KEY, state TEXT NOT NULL) STRICT;

CREATE TABLE polls (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    code TEXT NOT NULL UNIQUE,
    definition TEXT NOT NULL,
    is_open INTEGER NOT NULL DEFAULT 1,
    split TEXT,
    simulated INTEGER NOT NULL DEFAULT 0,
    created_at REAL NOT NULL
) STRICT;
CREATE INDEX polls_by_split ON polls (split);

CREATE TABLE participations (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    poll_id INTEGER NOT NULL REFERENCES polls,
    person_id INTEGER NOT NULL REFERENCES people,
    seed INTEGER NOT NULL,
    language TEXT NOT NULL,
    preview INTEGER NOT NULL,
    panel_id TEXT,
    parameters TEXT NOT NULL,
    stage TEXT NOT NULL,
    outcome TEXT NOT NULL CHECK (outcome IN (
        'in_progress', 'completed', 'failed_alertness', 'screened_out',
        'declined', 'quota_full', 'blocked'
    )),
    revision INTEGER NOT NULL,
    typed TEXT,
    drafts TEXT NOT NULL,
    ideal TEXT,
    position INTEGER NOT NULL,
    picks TEXT NOT NULL,
    reason TEXT,
    comment TEXT,
    opened_at REAL,
    started_at REAL,
    shown_at REAL,
    finished_at REAL,
    erased INTEGER NOT NULL DEFAULT 0,
    reminded INTEGER NOT NULL DEFAULT 0,
    UNIQUE (person_id, poll_id, preview),
    UNIQUE (poll_id, panel_id)
) STRICT;
CREATE INDEX participations_to_remind ON participations (poll_id)
    WHERE outcome = 'in_progress' AND NOT reminded;

-- A participation's questions as shown: kind, tags, and each option's role and years.
CREATE TABLE questions (
    participation_id INTEGER PRIMARY KEY REFERENCES participations ON DELETE CASCADE,
    shown TEXT NOT NULL
) STRICT;

CREATE TABLE answers (
    participation_id INTEGER NOT NULL REFERENCES questions ON DELETE CASCADE,
    position INTEGER NOT NULL CHECK (position >= 0),
    choice TEXT NOT NULL, -- the indices of all options, best first
    seconds REAL NOT NULL,
    at REAL NOT NULL,
    redone INTEGER NOT NULL,
    PRIMARY KEY (participation_id, position)
) STRICT, WITHOUT ROWID;

-- Scores that are slow to compute. A report computes any that is missing or from other code.
CREATE TABLE scores (
    participation_id INTEGER PRIMARY KEY REFERENCES questions ON DELETE CASCADE,
    scorer TEXT NOT NULL,
    scores TEXT NOT NULL
) STRICT;

-- Running counts, so that a quota check costs the same however large the poll.
CREATE TABLE tallies (
    poll_id INTEGER NOT NULL REFERENCES polls,
    outcome TEXT NOT NULL, -- or 'erased'
    count INTEGER NOT NULL,
    PRIMARY KEY (poll_id, outcome)
) STRICT, WITHOUT ROWID;

CREATE TRIGGER tally_new AFTER INSERT ON participations WHEN NOT new.preview BEGIN
    INSERT INTO tallies VALUES (new.poll_id, new.outcome, 1)
        ON CONFLICT DO UPDATE SET count = count + 1;
END;

CREATE TRIGGER tally_changed AFTER UPDATE OF outcome, erased ON participations
WHEN NOT new.preview AND (old.outcome != new.outcome OR old.erased != new.erased) BEGIN
    UPDATE tallies SET count = count - 1
        WHERE poll_id = old.poll_id AND outcome = iif(old.erased, 'erased', old.outcome);
    INSERT INTO tallies VALUES (new.poll_id, iif(new.erased, 'erased', new.outcome), 1)
        ON CONFLICT DO UPDATE SET count = count + 1;
END;

CREATE TABLE blocks (
    id INTEGER PRIMARY KEY,
    person_id INTEGER REFERENCES people,
    panel_id TEXT,
    poll_id INTEGER REFERENCES polls, -- where alertness was failed; none if a researcher did it
    CHECK (coalesce(person_id, panel_id) IS NOT NULL)
) STRICT;
CREATE UNIQUE INDEX blocks_once ON blocks (coalesce(person_id, 0), coalesce(panel_id, ''));
CREATE INDEX blocks_by_person ON blocks (person_id);
CREATE INDEX blocks_by_panel_id ON blocks (panel_id);

-- Visits to the web entry, each waiting for the /start that carries its token.
CREATE TABLE entries (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    token TEXT NOT NULL UNIQUE,
    code TEXT NOT NULL,
    panel_id TEXT,
    parameters TEXT NOT NULL,
    person_id INTEGER REFERENCES people ON DELETE CASCADE,
    created_at REAL NOT NULL
) STRICT;
CREATE INDEX entries_by_person ON entries (person_id);

CREATE TABLE broadcasts (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    code TEXT NOT NULL,
    source TEXT NOT NULL, -- whom to invite: a poll and a score
    chat INTEGER NOT NULL,
    message INTEGER, -- where progress is shown
    total INTEGER, -- none until the researcher confirms
    sent INTEGER NOT NULL DEFAULT 0
) STRICT;

CREATE TABLE invitations (
    code TEXT NOT NULL,
    person_id INTEGER NOT NULL REFERENCES people ON DELETE CASCADE,
    PRIMARY KEY (person_id, code)
) STRICT, WITHOUT ROWID;

-- Has a row from an erasure until the file has been rewritten.
CREATE TABLE unscrubbed (id INTEGER PRIMARY KEY CHECK (id = 1)) STRICT;

-- Updates. A handled one loses its content and stays a while, to recognise a repeat.
CREATE TABLE inbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    update_id INTEGER NOT NULL,
    fingerprint INTEGER NOT NULL,
    received_at REAL NOT NULL,
    content TEXT,
    replays INTEGER NOT NULL DEFAULT 0,
    UNIQUE (update_id, fingerprint)
) STRICT;

-- What is owed to people: written with the change that causes it, deleted once delivered.
CREATE TABLE outbox (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    chat INTEGER NOT NULL,
    content TEXT NOT NULL,
    paced INTEGER NOT NULL,
    cancelled INTEGER NOT NULL DEFAULT 0,
    broadcast_id INTEGER REFERENCES broadcasts
) STRICT;
CREATE INDEX outbox_by_broadcast ON outbox (broadcast_id) WHERE broadcast_id IS NOT NULL;
