import random
import sys
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.survey.parsing import (
    Refused,
    Understood,
    read_budget,
    read_number,
    read_parts,
)
from tests.survey.parsing.test_budgets import GOVERNMENT

ISSUES = [*GOVERNMENT, ("Route 66",), ("K-12 schools",), ("Higher education",)]
LANGUAGES = ["en", "he", "ar", "ru"]
NUMBERS = ["0", "1", "2", "3", "50", "100", "000", "500", "0.5", "1/2", "½", "half", "two", "٤٠"]
MARKS = [*" " * 8, *"\n,./-:=%)+$²①\u200f", ", ", ". ", "1️⃣", "🏥", ""]
WORDS = ["rest", "each", "equal", "total", "k", "million", "to", "and", "a", "b", "zzz", "והשאר"]
NAMES = ["defense", "edu", "health", "לחינוך"]
LINES = ["{name} {share}", "{share}% {name}", "{name}: {share}%", "{name} - {share}"]
LINES += ["{name}={share}", "{place}. {name} {share}", "\u200f▰▰▱ {share}% {name}"]
DIGITS = ["0123456789", "٠١٢٣٤٥٦٧٨٩", "۰۱۲۳۴۵۶۷۸۹"]


def check(result, issues):
    if isinstance(result, Refused):
        assert len(result.word) <= 40
        return
    readings = result.readings
    assert 1 <= len({reading.budget for reading in readings}) == len(readings) <= 3
    for reading in readings:
        assert (len(reading.budget), sum(reading.budget)) == (issues, 100)
        assert all(type(share) is int and share >= 0 and share % 5 == 0 for share in reading.budget)


def check_parts(text, issues, language):
    parts = read_parts(text, issues, language)
    assert sum(map(bool, (parts.named, parts.bare, parts.rest))) <= 1
    assert set(parts.named) <= set(range(len(issues)))
    assert all(share >= 0 for share in (*parts.named.values(), *parts.bare))
    assert isinstance(read_number(text, language), Fraction | None)


def random_budget(rng, issues):
    cuts = sorted(rng.randrange(0, 101, 5) for _ in range(issues - 1))
    return tuple(high - low for low, high in zip([0, *cuts], [*cuts, 100], strict=True))


@given(st.text(), st.lists(st.lists(st.text(max_size=8), max_size=2), min_size=2, max_size=8))
def test_any_text_with_any_names_gets_an_answer(text, issues):
    typed = " 50 ".join([*(names[0] for names in issues if names), text])
    check(read_budget(text, issues, "en"), len(issues))
    check(read_budget(typed, issues, "en"), len(issues))
    check_parts(typed, issues, "en")


def test_whatever_is_accepted_from_a_jumble_is_a_budget():
    rng, kinds = random.Random(1), set()
    for _ in range(1200):
        pieces = rng.choices(NUMBERS * 2 + WORDS + NAMES, k=rng.randint(1, 7))
        text = "".join(piece + rng.choice(MARKS) for piece in pieces)
        issues = rng.randint(2, 4)
        language = rng.choice(LANGUAGES)
        check_parts(text, ISSUES[:issues], language)
        result = read_budget(text, ISSUES[:issues], language)
        check(result, issues)
        kinds.add(len(result.readings) if isinstance(result, Understood) else 0)
    assert kinds >= {0, 1, 2}


def test_bare_numbers_come_back_in_typed_order():
    rng = random.Random(2)
    for _ in range(400):
        budget = random_budget(rng, rng.randint(2, 8))
        separator = rng.choice([" ", ",", ", ", "/", "-", " - ", ":", "\n", "; ", "% ", "،", "."])
        if budget == (100, 0) and separator in ".,،":
            continue  # 100.0 is one number
        digits = str.maketrans(DIGITS[0], rng.choice(DIGITS))
        text = separator.join(map(str, budget)).translate(digits)
        result = read_budget(text, ISSUES[: len(budget)], rng.choice(LANGUAGES))
        assert [(x.budget, x.amounts) for x in result.readings] == [(budget, budget)], text


def test_named_shares_come_back_whatever_their_order():
    rng = random.Random(3)
    for _ in range(300):
        budget, line = random_budget(rng, rng.randint(2, 8)), rng.choice(LINES)
        order = rng.sample(range(len(budget)), len(budget))
        text = rng.choice(["\n", ", ", " ", "; "]).join(
            line.format(place=place, name=rng.choice(ISSUES[issue]), share=budget[issue])
            for place, issue in enumerate(order, 1)
        )
        result = read_budget(text, ISSUES[: len(budget)], rng.choice(LANGUAGES))
        assert [(x.budget, x.amounts) for x in result.readings] == [(budget, budget)], text


def test_some_of_the_named_shares_come_back_as_parts():
    rng = random.Random(4)
    for _ in range(300):
        named = rng.sample(range(len(ISSUES)), rng.randint(1, 4))
        shares, line = {issue: rng.randrange(10, 60, 5) for issue in named}, rng.choice(LINES[:5])
        text = rng.choice(["\n", ", ", " ", " and "]).join(
            line.format(name=rng.choice(ISSUES[issue]), share=shares[issue]) for issue in named
        )
        assert read_parts(text, ISSUES, rng.choice(LANGUAGES)).named == shares, text


def calls_to_read(text):
    events = []
    sys.setprofile(lambda frame, event, argument: events.append(event))
    try:
        read_budget(text, ISSUES, "en")
    finally:
        sys.setprofile(None)
    return events.count("call") + events.count("c_call")


@pytest.mark.parametrize(
    "unit",
    ["1", "1 ", "1,", "1.5,2/3 400 ", " ", "-", "é", "1️⃣", "and ", "educaton 5 ", "ולה", "1O"],
)
def test_work_is_at_most_linear_in_the_length(unit):
    read_budget("1", ISSUES, "en")  # the word lists are built once
    for length in (128, 512, 4096):
        assert calls_to_read("5 " + (unit * length)[: length - 2]) < 60_000 + 10 * length
