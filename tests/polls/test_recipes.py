"""The manual's recipe for Prolific keeps Prolific's rules."""

import re
from pathlib import Path

from bot.polls.reading.files import read_poll
from bot.survey.state import Outcome

MANUAL = (Path(__file__).parents[2] / "docs" / "panels.md").read_text(encoding="utf-8")


def test_prolifics_people_are_not_contacted_and_each_is_paid_or_sent_back():
    file = re.search(r"### Prolific.*?```toml\n(.*?)```", MANUAL, re.DOTALL)[1]
    poll = read_poll(file.encode())
    assert (poll.recontact, poll.remind_after_hours) == (False, None)
    assert set(poll.panel.returns) == set(Outcome) - {Outcome.IN_PROGRESS}
    assert poll.panel.failed_alertness == poll.panel.completed
