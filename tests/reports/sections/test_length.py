"""A usual poll's page stays short enough to read, with everything unfolded."""

import html
import re

import pytest

from bot.polls.reading.validation import make_poll
from bot.reports.export.html import write_page
from bot.reports.export.images import write_charts
from bot.reports.kinds.poll import poll_document
from bot.simulation import Crowd, simulate
from bot.storage import connection
from strategies import strategy_names
from strategies.crowds import CROWDS
from tests.support.answers import AGE, GENDER, START, analyse

MOST_TABLES, MOST_WORDS = 12, 1500
PAIRS = [[f"+{n} -{n} 0", f"-{n} 0 +{n}"] for n in range(1, 11)]
PARAMETERS = {"model_comparison": {"models": ["kl", "l1"]}, "own_pairs": {"pairs": PAIRS}}


@pytest.mark.parametrize("name", strategy_names())
def test_the_page_of_35_noisy_people(name, database, tmp_path, rough, monkeypatch):
    monkeypatch.setattr("bot.reports.stats.followers.RUNS", 24)
    keys = {"strategy": {"name": name, **PARAMETERS.get(name, {})}, "questions": [GENDER, AGE]}
    poll, noisy = make_poll({"code": "p1", "story": "government", **keys}), CROWDS["noisy"]
    with connection.writing(database) as db:
        simulate(db, poll, Crowd(35, noisy.models, 0, temperament=noisy), START)
    [analysis] = analyse(database, "p1")
    analysis.tapping.runs = min(analysis.tapping.runs, 50)
    document = poll_document(analysis)
    write_page(document, list(write_charts(document, tmp_path)), "", tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text("utf-8").partition("<body>")[2]
    words = len(html.unescape(re.sub("<[^>]+>", " ", page)).split())
    assert page.count("<table") <= MOST_TABLES and words <= MOST_WORDS
    assert "(" not in document.findings[0]
