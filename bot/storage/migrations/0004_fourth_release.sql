-- By own question, the message that was last typed for it, so that an edit finds its question.
ALTER TABLE participations ADD COLUMN own_messages TEXT NOT NULL DEFAULT '{}';

-- A vote's result at its final close. SQL cannot work it out for one that 0.3.0 closed, so that is
-- stored before its first ballot is erased.
ALTER TABLE polls ADD COLUMN final_result TEXT;
ALTER TABLE tickets ADD COLUMN revoked INTEGER NOT NULL DEFAULT 0;

-- Those of the ledger's facts that no other table holds. bot/storage/lasting/facts.py explains them.
CREATE TABLE facts (
    kind TEXT NOT NULL,
    code TEXT NOT NULL,
    stamp REAL NOT NULL,
    account TEXT NOT NULL,
    detail TEXT NOT NULL,
    PRIMARY KEY (kind, code, detail, stamp, account)
) STRICT, WITHOUT ROWID;
INSERT INTO facts SELECT 'erased_by_0.3.0', code, revision, '', participations.id
    FROM participations JOIN people ON people.id = person_id WHERE erased;

-- Up to 0.3.0 a built-in story came in four languages, and a stored poll goes on offering those.
UPDATE polls SET definition = json_insert(
    definition, '$.story_languages', json('["en", "ar", "he", "ru"]')
) WHERE json_type(definition, '$.story') = 'text';
UPDATE edits SET
    before = json_insert(before, '$.story_languages', json('["en", "ar", "he", "ru"]')),
    after = json_insert(after, '$.story_languages', json('["en", "ar", "he", "ru"]'));
