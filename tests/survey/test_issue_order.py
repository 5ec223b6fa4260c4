"""With shuffled issues, a person sees and types one order, and the poll's is what is stored.

The tests read the order off the screens, as a person would.
"""

import re
from collections import Counter
from itertools import permutations

import pytest

from bot.markup import without_tags
from bot.survey.issue_order import IssueOrder
from bot.survey.state import Action, Participation, Stage, Tapped, Typed
from strategies import draw
from tests.support.answers import WHY, asking, poll_of
from tests.support.machine import screen_of, step, walk

MEANT = {"Defense": 10, "Education": 20, "Health": 30, "Welfare": 40}
POLL = poll_of("p1 government single_peaked issues=4 shuffle_issues=true min_seconds=0")
VOTE = poll_of("p1 government ideal_only issues=4 shuffle_issues=true total=2000 currency=EUR")


def text_of(poll, state):
    return without_tags(screen_of(poll, state).html)


def names_in(text):
    return re.findall("|".join(MEANT), text)


def budgets_in(text):
    """Each budget that the text shows, by its labels, in the poll's order."""
    lines = re.findall(rf"(\d[\d,]*)\D*?({'|'.join(MEANT)})", text)
    shown = [dict(map(reversed, lines[n : n + 4])) for n in range(0, len(lines), 4)]
    return [tuple(int(one[name].replace(",", "")) for name in MEANT) for one in shown]


def tap(poll, state, action, index=0):
    return step(poll, state, Tapped(state.id, state.revision, action, index)).state


def messages(way, order, unit):
    numbers = [MEANT[name] * unit for name in order]
    by_name = [f"{name} {share * unit}" for name, share in MEANT.items()]
    return {
        "by position": [" ".join(map(str, numbers))],
        "numbered": ["\n".join(f"{n}) {x}" for n, x in enumerate(numbers, 1))],
        "by name": [", ".join(by_name)],
        "one at a time": list(map(str, numbers)),
        "a name, then positions": [by_name[3], *(str(x) for x in numbers if x != 40 * unit)],
        "corrected by name": [" ".join([str(25 * unit)] * 4), ", ".join(by_name[::-1])],
        "keypad": [],
    }[way]


@pytest.mark.parametrize(("poll", "unit"), [(POLL, 1), (VOTE, 20)])
@pytest.mark.parametrize(
    "way",
    [
        *("by position", "numbered", "by name", "one at a time", "a name, then positions"),
        *("corrected by name", "keypad"),
    ],
)
def test_the_stored_ideal_is_the_one_meant(poll, unit, way):
    for seed in range(8):
        state = Participation(1, 1, 1, seed, "en")
        order = names_in(text_of(poll, state))
        state = tap(poll, state, Action.START)
        assert names_in(text_of(poll, state)) == order
        for text in messages(way, order, unit):
            state = step(poll, state, Typed(text)).state
        if way == "keypad":
            state = tap(poll, state, Action.KEYPAD)
            while state.stage is Stage.KEYPAD:
                [asked] = re.findall("How much for “(.*)”", text_of(poll, state))
                state = tap(poll, state, Action.SHARE, MEANT[asked])
        shown = text_of(poll, state).partition("ideal budget?")[2]
        assert (names_in(shown), budgets_in(shown)) == (
            order,
            [tuple(share * unit for share in MEANT.values())],
        )
        state = tap(poll, state, Action.CONFIRM)
        assert state.ideal == tuple(MEANT.values())
        if poll is POLL:
            assert state.questions == draw(
                poll.strategy, state.grid_ideal, seed, **poll.drawing_keys
            )
        else:
            assert budgets_in(text_of(poll, state)) == budgets_in(shown)


def test_readings_and_a_missing_issue_go_by_the_persons_order():
    state = tap(POLL, Participation(1, 1, 1, 7, "en"), Action.START)
    order = names_in(text_of(POLL, state))
    assert order != list(MEANT)
    readings = step(POLL, state, Typed("1.70\n2.10\n3.10\n4.10")).state
    assert readings.stage is Stage.READINGS
    for index, shown in enumerate(budgets_in(text_of(POLL, readings))):
        assert tap(POLL, tap(POLL, readings, Action.READING, index), Action.CONFIRM).ideal == shown
    partly = step(POLL, state, Typed(f"{order[0]} 10, {order[1]} 20, {order[3]} 30")).state
    assert f"How much for “{order[2]}”" in text_of(POLL, partly)


@pytest.mark.parametrize("strategy", ["single_peaked", "biennial", "issue_weights", "adaptive"])
def test_every_card_and_list_shows_the_stored_budgets_in_one_order(strategy):
    poll = asking("p1", WHY, strategy=strategy, issues=4, shuffle_issues=True, probes=0)
    states = list(walk(poll, "en", "Defense 10, Education 20, Health 30, Welfare 40"))
    order = names_in(text_of(poll, states[0]))
    assert order != list(MEANT)
    for state in states:
        screen, text = screen_of(poll, state), text_of(poll, state)
        assert names_in(text) == order * (len(names_in(text)) // 4)
        if state.stage in (Stage.QUESTION, Stage.OWN_QUESTION) and not state.picks:
            about = state.position if state.stage is Stage.QUESTION else state.why_position(poll)
            stored = [
                state.ideal,
                *(x for one in state.questions[about].options for x in one.years),
            ]
            columns = [x for one in (screen.card.ideal, *screen.card.options) for x in one.years]
            on_card = [dict(zip(screen.card.issues, column, strict=True)) for column in columns]
            assert [tuple(map(one.get, MEANT)) for one in on_card] == stored
            listed = "\n".join(line for line in text.splitlines() if "%" in line)
            assert Counter(budgets_in(listed)) == Counter(stored)


def test_a_seeds_order_never_changes_and_all_orders_are_alike():
    assert [IssueOrder.of(POLL, seed).issues for seed in (1, 2**47)] == [(1, 3, 0, 2), (2, 0, 3, 1)]
    seen = Counter(IssueOrder.of(POLL, seed).issues for seed in range(4800))
    assert all(150 < seen[order] < 250 for order in permutations(range(4)))
    assert IssueOrder.of(poll_of("p1 government biennial"), 1).issues == (0, 1, 2)
