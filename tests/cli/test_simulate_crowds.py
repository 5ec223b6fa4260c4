"""`budgetpoll simulate --crowd`."""

import pandas as pd
import pytest
from typer.testing import CliRunner

from bot.cli import app
from bot.polls.reading.files import write_poll
from tests.support.answers import poll_of


@pytest.fixture
def simulate(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "p.toml").write_text(write_poll(poll_of("p1 government single_peaked")), "utf-8")
    return lambda words: CliRunner().invoke(app, ["simulate", "p.toml", *words.split()])


def test_a_crowd_fails_checks_that_flawless_people_pass(simulate):
    assert "SIMULATED" in simulate("--crowd noisy --models l2 --people 40 --out out").output
    failed = pd.read_csv("out/participants.csv")["outcome"].eq("failed_alertness").sum()
    assert 4 <= failed <= 17


@pytest.mark.parametrize(
    ("words", "says"),
    [("--crowd loud", "noisy or imprecise"), ("--crowd noisy --error-rate 0", "its own noise")],
)
def test_a_bad_crowd_gets_one_clear_line(simulate, words, says):
    done = simulate(words)
    assert (done.exit_code, done.output.count("\n"), says in done.output) == (1, 1, True)
