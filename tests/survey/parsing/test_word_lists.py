import pytest

from bot.survey.parsing import after_correction
from tests.survey.parsing.test_budgets import outcome
from tests.survey.parsing.test_parts import kept


@pytest.mark.parametrize(
    ("language", "text", "expected"),
    [
        ("he", "45 ו-35", "45 35"),
        ("ar", "٤٥ و٣٥", "45 35"),
        ("ru", "45 и 35", "45 35"),
        ("he", "אופס, בריאות 30", "Health 30"),
        ("ar", "آسف، الصحة ٣٠", "Health 30"),
        ("ru", "ой, здравоохранение 30", "Health 30"),
        ("ru", "ещё 10 на оборону", "nothing"),
        ("ru", "10 с обороны", "nothing"),
    ],
)
def test_parts_in_translation(language, text, expected):
    assert kept(text, language) == expected


@pytest.mark.parametrize(
    ("language", "text"),
    [("he", "50 30 20 מהסוף"), ("ar", "٥٠ ٣٠ ٢٠ غلط"), ("ru", "50 30 20 в обратном порядке")],
)
def test_a_denial_is_not_passed_over(language, text):
    assert outcome(text, language=language) == "UNCLEAR"


def test_a_word_that_changes_nothing_in_ones_language_takes_nothing_back():
    assert after_correction("no 40", "en") == after_correction("nie, 40", "pl") == "40"
    assert after_correction("no 40", "pl") is None
