import re

import pytest
from typer.testing import CliRunner

from bot.cli import app
from bot.pages.printout import printout
from bot.pages.walk import every_state
from bot.polls.reading.validation import make_poll
from bot.survey.state import Outcome, Stage
from strategies import strategy_names
from tests.support.answers import AGE, GENDER, TRUST, WHY, asking, fill
from tests.support.strategies import example

ADULT = AGE | {"when": "before", "min": 10, "accept": [18, 120]}


def test_every_stage_and_ending_has_a_page_in_each_language():
    consent = "<b>Read</b> & agree.\n" * 40
    keys = {"languages": ["en", "he"], "consent": consent, "panel": {"completed": {"code": "C1A2"}}}
    poll = asking("p1", ADULT, GENDER, TRUST, WHY, quota=9, strategy="issue_weights", **keys)
    assert {state.outcome for state in every_state(poll)} == set(Outcome)
    page = printout(poll).decode()
    _, english, hebrew = page.split('<section class="language"')
    for part in (english, hebrew):
        assert set(re.findall(r'data-stage="(\w+)"', part)) == set(Stage)
        assert part.count("&lt;b&gt;Read&lt;/b&gt; &amp; agree.") == 40
        assert part.count("An added question") == 4
        assert "Question 6" in part
        assert "the number among words" in part
    assert ("ביטחון" in english, "ביטחון" in hebrew) == (False, True)
    assert "C1A2" not in page
    assert {source[:14] for source in re.findall(r'src="([^"]*)', page)} == {"data:image/png"}


def test_a_vote_by_ticket_shows_every_refusal_of_a_ticket():
    poll = asking("p1", strategy="ideal_only", purpose="decision", languages=["en"])
    page = printout(poll, by_ticket=True).decode()
    for words in ("Only a personal link", "already been used", "was withdrawn", "already voted"):
        assert words in page


@pytest.mark.parametrize("strategy", strategy_names())
def test_the_walk_meets_every_question_and_completes(strategy):
    table = {"name": strategy, **example(strategy).parameters}
    table |= {"num_pairs": 4} if strategy == "adaptive" else {}
    poll = make_poll({"code": "p1", "story": "government", "strategy": table})
    states = every_state(poll)
    asked = [x.position for x in states if x.stage is Stage.QUESTION and not x.picks]
    assert asked == list(range(poll.question_count))
    assert Outcome.COMPLETED in {state.outcome for state in states}


def test_the_command_line_writes_it_or_says_why_not(tmp_path):
    fill(tmp_path / "bot.db", "p1 government ideal_only languages=en")
    settings = {"BUDGETPOLL_DB": str(tmp_path / "bot.db")}
    CliRunner().invoke(app, ["poll", "printout", "P1"], env=settings)
    assert "Is this your ideal budget?" in (tmp_path / "p1-printout.html").read_text("utf-8")
    refused = CliRunner().invoke(app, ["poll", "printout", "p1", "--out", "no/x"], env=settings)
    assert (refused.exit_code, "Choose another --out" in refused.output) == (1, True)
