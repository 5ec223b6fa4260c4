-- By own question, the message that was last typed for it, so that an edit finds its question.
ALTER TABLE participations ADD COLUMN own_messages TEXT NOT NULL DEFAULT '{}';
