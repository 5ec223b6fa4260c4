"""Budgets as people type them in each language. The cases in typed/ are model-written.

Each table of a file names a poll below. Under each outcome it lists the texts that come to it:

    "50 30 20"              this budget is offered for confirmation
    "50 30 20 or 5 3 92"    the person is asked which they meant
    "50 ? ?"                these shares are kept, and the others are asked for
    "? ? ?"                 nothing is taken from the text
"""

import tomllib
from pathlib import Path

import pytest

from bot.polls.reading.one_line import poll_from_arguments
from bot.survey.budget_input import SoFar, from_text
from bot.survey.scale import Scale

FILES = sorted((Path(__file__).parent / "typed").glob("*.toml"))
POLLS = {
    "government": "government ideal_only exact=true",
    "municipal": "municipal ideal_only exact=true",
    "five_issues": "government ideal_only exact=true issues=5",
    "euros": "government ideal_only exact=true total=12000 currency=EUR",
    "reais": "government ideal_only exact=true total=12000 currency=BRL",
    "zlotys": "government ideal_only exact=true total=12000 currency=PLN",
    "hryvnias": "government ideal_only exact=true total=12000 currency=UAH",
    "millions": "government ideal_only exact=true total=5000000 currency=EUR",
}


def poll_named(name):
    story, strategy, *keys = POLLS[name].split()
    return poll_from_arguments("p1", story, strategy, keys)


def outcome(text, poll, language):
    scale, nothing = Scale.of(poll, seed=0), (None,) * poll.size
    given = from_text(text, SoFar(poll.issue_spellings, language, scale, nothing))
    budgets = [map(scale.of_percent, draft.shares) for draft in given.drafts]
    return " or ".join(
        " ".join("?" if share is None else f"{round(share, 2):.12g}" for share in budget)
        for budget in budgets or [given.known or nothing]
    )


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_each_text_comes_to_its_outcome(file):
    misread = []
    for name, cases in tomllib.loads(file.read_text(encoding="utf-8")).items():
        poll = poll_named(name)
        for expected, texts in cases.items():
            found = {text: outcome(text, poll, file.stem) for text in texts}
            misread += [f"{text!r}: {got}" for text, got in found.items() if got != expected]
    assert not misread, "\n".join(misread)
