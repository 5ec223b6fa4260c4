-- By own question, the message that was last typed for it, so that an edit finds its question.
ALTER TABLE participations ADD COLUMN own_messages TEXT NOT NULL DEFAULT '{}';

-- A vote's result at its final close. SQL cannot work it out for one that 0.3.0 closed, so that is
-- stored before its first ballot is erased.
ALTER TABLE polls ADD COLUMN final_result TEXT;
ALTER TABLE tickets ADD COLUMN revoked INTEGER NOT NULL DEFAULT 0;
