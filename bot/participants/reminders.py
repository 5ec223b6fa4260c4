"""The one reminder that a poll may send to those who stalled."""

from sqlite3 import Connection

from bot.messages import Show
from bot.storage import broadcasts, outbox, polls
from bot.survey.screens import general


def queue_due(db: Connection, now: float) -> None:
    for stored in polls.with_reminders(db):
        poll = stored.poll
        stalled_since = now - (poll.remind_after_hours or 0) * 3600
        for participation, person in broadcasts.take_stalled(db, stored.id, stalled_since):
            screen = general.reminder(poll.words_for(person.wishes), poll, participation)
            outbox.add(db, [Show(person.telegram_id, screen)], paced=True)
