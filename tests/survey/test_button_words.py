"""A typed text names a button only if that is beyond doubt."""

import pytest

from bot.markup import Button, Screen
from bot.survey.button_words import named_button
from bot.survey.state import Stage


def named(text, labels, stage=Stage.OWN_QUESTION):
    screen = Screen("", (tuple(Button(label, label) for label in labels.split("|")),))
    button = named_button(text, screen, stage)
    return button and button.label


@pytest.mark.parametrize(
    ("text", "labels", "label"),
    [
        ("WOMAN.", "Woman|Man", "Woman"),
        ("25  to 34", "18 to 24|25 to 34", "25 to 34"),
        ("back", "↩ Back|Skip", "↩ Back"),
        ("\u200fדלג", "דלג", "דלג"),
        ("bachelor’s degree", "Bachelor's degree", "Bachelor's degree"),
        ("yes", "✓ Yes, 34|✎ Type again", "✓ Yes, 34"),
        ("b", "A|B", "B"),
        ("👎", "👍|👎", "👎"),
        ("yes", "Yes, often|No", None),
        ("5", "<5|6 to 9", None),
        ("★★★", "★|★★", None),
        ("good", "🙂 Good|😀 Good", None),
        ("I skip lunch", "Skip", None),
    ],
)
def test_at_an_own_question(text, labels, label):
    assert named(text, labels) == label


@pytest.mark.parametrize(("text", "labels"), [("B", "A|B|C|D"), ("b", "Option B"), ("5%", "5%")])
def test_elsewhere_a_lone_letter_or_a_number_is_no_button(text, labels):
    assert named(text, labels, Stage.QUESTION) is None
