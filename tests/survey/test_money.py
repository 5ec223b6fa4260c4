"""A group's vote keeps what was typed, in percents or in money."""

from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.errors import Problem
from bot.markup import without_tags
from bot.polls.parts.money import Money
from bot.polls.reading.validation import make_poll
from bot.survey import machine
from bot.survey.state import Action, Notice, Participation, Stage, Tapped, Typed
from tests.support.machine import screen_of, step

EUROS = {"total": 12000, "currency": "eur"}
SIX = ["Pitch", "Kit", "Youth", "Travel", "Party", "Reserve"]


def club(issues=SIX[:3], **keys):
    story = {"title": "The club's budget", "issues": issues}
    table = {"code": "club", "story": story, "strategy": {"name": "ideal_only"}}
    return make_poll(table | {"languages": ["en", "he", "ar", "ru"]} | keys)


def typing(poll, messages, language="en"):
    result = machine.Step(Participation(1, 1, 1, 7, language, stage=Stage.BUDGET, started_at=1))
    for text in messages.split(" > "):
        result = step(poll, result.state, Typed(text))
    return result


def confirmed(poll, state):
    return step(poll, state, Tapped(1, state.revision, Action.CONFIRM)).state


def shown(poll, state):
    return without_tags(screen_of(poll, state).html)


def test_equal_amounts_stay_equal_and_a_small_one_stays_small():
    poll = club(SIX, **EUROS)
    assert confirmed(poll, typing(poll, "2000 " * 6).state).ideal == (100 / 6,) * 6
    state = confirmed(poll, typing(poll, "150 3850 2000 2000 2000 2000").state)
    assert (state.outcome, state.ideal[0]) == ("completed", 1.25)
    assert "€150 Pitch\n€3,850 Kit" in shown(poll, state)


def test_percents_are_kept_as_typed_and_a_poll_that_is_not_exact_keeps_the_grid():
    assert typing(club(), "41.5 30.5 28").state.drafts[0].shares == (41.5, 30.5, 28)
    assert "33.33% Pitch" in shown(club(), typing(club(), "1 1 1").state)
    on_grid = club(strategy={"name": "ideal_only", "exact": False})
    assert typing(on_grid, "41.5 30.5 28").state.drafts[0].shares == (40, 30, 30)


@pytest.mark.parametrize(
    ("language", "messages"),
    [
        ("en", "6000 3600 2400"),
        ("en", "€6,000 €3,600 €2,400"),
        ("en", "6.000 3.600 2.400"),
        ("en", "6k 3.6k 2.4k"),
        ("en", "50 30 20"),
        ("en", "50% 30% 20%"),
        ("en", "6000 3600 and the rest"),
        ("en", "50% 30% and the rest"),
        ("en", "6000 > €3,600 > 2400 euros"),
        ("en", "6,000 > 30% > the rest"),
        ("en", "50 > 30 > 20"),
        ("en", "half > kit 3600 EUR > youth 2,400"),
        ("en", "6000 3000 2400 > kit 3600"),
        ("en", "50 25 20 > kit 30%"),
        ("en", "50 40 10 > kit 3600, youth 2400"),
        ("en", "6000 > 3000 > oops 3600 > 2400"),
        ("en", "50 25 20 > kit 30"),
        ("en", "40 30 15 > pitch 50 > youth 20"),
        ("en", "6k > 3.600 > 2 400"),
        ("en", "6 thousand > 3600.00 > youth 2.4k"),
        ("en", "half 3600 2400"),
        ("en", "50% 3600 2400"),
        ("ar", "٦٬٠٠٠ > ٣٦٠٠ > ٢٤٠٠"),
        ("ru", "6 тыс > 3600,00 > 2400"),
        ("ru", "6 000 3 600 2 400"),
        ("ru", "6 000 € > 3 600 > 2400"),
        ("ar", "٦٠٠٠ ٣٦٠٠ ٢٤٠٠"),
        ("he", "6,000 > 3,600 > 2,400"),
        ("en", "6 3.6 2.4"),
        ("en", "6k 3.6 2.4"),
        ("ru", "6к 3600 2400"),
        ("ru", "6К > 3,6к > 2400"),
    ],
)
def test_amounts_that_make_the_total_and_percents_draw_no_warning(language, messages):
    state = typing(club(**EUROS), messages, language).state
    [draft] = state.drafts
    assert (state.stage, draft.shares, draft.total) == (Stage.CONFIRM, (50, 30, 20), None)


def test_the_others_share_what_is_left_of_the_total():
    for others in ("the others 5000 each", "the rest equally"):
        [draft] = typing(club(**EUROS), f"pitch 2000 > {others}").state.drafts
        assert (draft.amounts, draft.total) == ((2000, 5000, 5000), None)


@pytest.mark.parametrize(
    ("text", "readings"),
    [
        ("50 30 rest", [(6000, 3600, 2400), (50, 30, 11920)]),
        ("7 4 rest", [(7000, 4000, 1000), (840, 480, 10680), (7, 4, 11989)]),
        ("2, 3 and 6 thousand", [(2000, 3000, 6000), (2, 3, 6000)]),
        ("half for the pitch, 3000 kit, 2000 youth", [(6000, 3000, 2000)]),
        ("half 4000 3000", [(6000, 4000, 3000)]),
        ("1/3 4000 3000", [(4000, 4000, 3000)]),
        ("7.000 3.000 1.000", [(7000, 3000, 1000)]),
        ("5:3:2", [(5, 3, 2)]),
        ("300 200 100", [(300, 200, 100)]),
    ],
)
def test_the_likeliest_reading_comes_first_and_no_wild_one_at_all(text, readings):
    assert [draft.amounts for draft in typing(club(**EUROS), text).state.drafts] == readings


@pytest.mark.parametrize(
    "messages",
    ["7.5 4 500", "7.5 > 4 > 500", "pitch 7 kit 4 youth 500", "0.5 4 500", "6000 40000 2000"],
)
def test_a_wild_rescaling_is_not_offered(messages):
    poll = club(**EUROS)
    result = typing(poll, messages)
    assert (result.state.known, result.state.drafts) == ((None, None, None), ())
    assert "far from €12,000" in screen_of(poll, result.state, result.notice).html
    assert typing(poll, f"50 30 20 > {messages}").state.stage is not Stage.CONFIRM


@pytest.mark.parametrize(
    ("language", "messages"),
    [
        ("en", "400.125 250.000 100.000"),
        ("ar", "400.125 > 250.000 > the rest"),
        ("ru", "400,125 > 250 > 100"),
    ],
)
def test_a_currency_keeps_its_own_decimals(language, messages):
    [draft] = typing(club(total="750.125", currency="KWD"), messages, language).state.drafts
    assert (draft.amounts, draft.total) == ((400.125, 250, 100), None)


@pytest.mark.parametrize("language", ["en", "he", "ar", "ru"])
@pytest.mark.parametrize(("total", "currency"), [(1000, "USD"), (750.125, "KWD"), (12500, "EGP")])
def test_the_amounts_shown_are_stored_and_can_be_pasted_back(language, total, currency):
    poll = club(total=total, currency=currency)
    state = typing(poll, "50 30 30", language).state
    ideal = confirmed(poll, state).ideal
    amounts = list(map(float, poll.money.split(ideal)))
    assert [share * total / 100 for share in ideal] == pytest.approx(amounts, abs=1e-9)
    [pasted] = typing(poll, shown(poll, state), language).state.drafts
    assert (pasted.shares, pasted.total) == (ideal, None)


def test_two_amounts_with_a_space_between_are_not_one():
    state = typing(club(total=1000, currency="RUB"), "500 > 300 200", "ru").state
    assert state.drafts[0].amounts == (500, 300, 200)


def test_another_total_is_said_in_money():
    poll = club(**EUROS)
    text = shown(poll, typing(poll, "3000 2000 1000").state)
    assert "add up to €6,000, not €12,000" in text
    assert "€6,000 Pitch\n€4,000 Kit\n€2,000 Youth" in text
    assert typing(poll, "20000").notice is Notice.SHARE_TOO_LARGE


def test_the_keypad_takes_percents_of_the_total():
    poll = club(**EUROS)
    state = typing(poll, "1500").state
    state = step(poll, state, Tapped(1, state.revision, Action.SHARE, 25)).state
    assert "Total so far: €4,500 of €12,000" in shown(poll, state)
    assert screen_of(poll, state).buttons[-1][1].label == "The rest: €7,500"


def test_change_keeps_each_amount_that_is_not_changed_and_no_key_moves():
    poll = club(**EUROS)
    state = typing(poll, "6000.50 3599.50 2400").state
    screens = []
    for action, index in [(Action.KEYPAD, 0), (Action.REST, 0), (Action.SHARE, 10)]:
        state = step(poll, state, Tapped(1, state.revision, action, index)).state
        screens.append(screen_of(poll, state))
    assert "Pitch (€6,000.50)</b>\n▫ Kit (€3,599.50)" in screens[0].html
    offers = [screen.buttons[-1][1].label for screen in screens]
    assert offers == ["Keep €6,000.50", "Keep €3,599.50", "The rest: €4,799.50"]
    assert {len(screen.buttons) for screen in screens} == {5}
    [draft] = step(poll, state, Tapped(1, state.revision, Action.REST)).state.drafts
    assert (draft.amounts, draft.total) == ((6000.5, 1200, 4799.5), None)


@given(
    st.lists(st.floats(0, 100), min_size=2, max_size=8).filter(any),
    st.sampled_from([(12000, "EUR"), (99.99, "USD"), (1000, "JPY"), (10**13, "KWD")]),
    st.booleans(),
)
def test_amounts_add_up_to_the_total_and_none_is_a_unit_off(shares, money, whole_units):
    amounts = Money(*money).split(shares, whole_units)
    assert sum(amounts) == Decimal(str(money[0]))
    for amount, share in zip(amounts, shares, strict=True):
        assert abs(float(amount) - share / sum(shares) * money[0]) < 1.01


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"total": 12000}, "name its currency"),
        ({"currency": "EUR"}, "give the amount"),
        ({"total": 5, "currency": "euro"}, "three-letter code"),
        ({"total": 12.345, "currency": "EUR"}, "no mark between its thousands"),
        ({"total": "12.000", "currency": "EUR"}, "no mark between its thousands"),
        ({"total": -5, "currency": "EUR"}, "total"),
        ({"rule": "ladders"}, "Did you mean ladder"),
        (EUROS | {"strategy": {"name": "single_peaked"}}, "ideal_only"),
    ],
)
def test_a_mistake_in_a_votes_keys_is_named(keys, said):
    with pytest.raises(Problem, match=said):
        club(**keys)
