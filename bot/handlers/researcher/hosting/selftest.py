"""/selftest: every kind of call that the bot relies on, made in the researcher's own chat."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from bot.cards import draw_card
from bot.envelopes import SendFile, SetMenu, Show
from bot.errors import Problem
from bot.handlers.turn import Check, Turn
from bot.markup import Bold, Button, Line, Screen, compose
from bot.polls.poll import Poll
from bot.polls.reading.one_line import poll_from_arguments
from bot.survey.screens import View, render
from bot.survey.state import Participation, Stage
from locales import DEFAULT_LANGUAGE, get_translator, in_order
from locales.catalogs import ONE_PER_ALPHABET, own_catalogs
from strategies import Option, Question

Menu = tuple[tuple[str, str], ...]

_IDEAL = (50, 30, 20)
_QUESTIONS = tuple(
    Question("test", (Option("a", (a,)), Option("b", (b,))))
    for a, b in [((45, 35, 20), (55, 30, 15)), ((60, 35, 5), (40, 25, 35))]
)
_TAP = "/selftest tap"
_SAMPLE_TAP = "/selftest sample"
_FILE = bytes(range(256)) * 16


class SampleMessage(NamedTuple):
    """A message to try, and its name in the results."""

    name: str
    message: Show | SendFile | SetMenu
    edits: bool = False  # the message before it


def run(turn: Turn, menu: Menu, button: str = "") -> None:
    """Send the samples and then the results, or answer a tap on one of their buttons."""
    if not button:
        samples = turn.slow(_samples, turn.update.chat, turn.update.topic, turn.site.username, menu)
        turn.reply(_results(turn.awaited(turn.site.try_calls, samples)), as_new=True)
    elif turn.update.kind == "tap":
        turn.toast = "✓ Your tap arrived." if button == "tap" else "A sample: nothing is stored."
    else:
        raise Problem("Send /selftest alone.")


def _samples(chat: int, topic: int | None, username: str, menu: Menu) -> list[SampleMessage]:
    cards = poll_from_arguments("selftest", "government", "single_peaked", ["num_pairs=4"])
    lists = cards.model_copy(update={"display": "list"})
    link = Button("A link", url=f"https://t.me/{username}")
    first = _screen(cards, DEFAULT_LANGUAGE, 0)
    recaptioned = replace(first, caption=compose("The same picture, with a new caption.").html)
    assert first.card
    languages = in_order([*ONE_PER_ALPHABET, *own_catalogs()])  # all would flood the chat

    def shown(name: str, screen: Screen, edits: bool = False) -> SampleMessage:
        return SampleMessage(name, Show(chat, screen, topic=topic), edits)

    def file(name: str, filename: str, content: bytes) -> SampleMessage:
        caption = compose("A sample from /selftest.")
        return SampleMessage(name, SendFile(chat, filename, content, caption, topic))

    def in_language(language: str) -> Iterator[SampleMessage]:
        translator = get_translator(language)
        name = translator.locale.english_name
        yield shown(f"{name} card", _screen(cards, language, 0))
        yield shown(f"{name} card, edited", _screen(cards, language, 1), edits=True)
        if translator.right_to_left:
            yield shown(f"{name} list", _screen(lists, language, 1))

    return [
        shown("List", _screen(lists, DEFAULT_LANGUAGE, 0)),
        shown("List, edited", _screen(lists, DEFAULT_LANGUAGE, 1), edits=True),
        shown("List, turned into a card", first, edits=True),
        shown("Card, with a new caption", recaptioned, edits=True),
        shown(
            "Card, replaced by a text with a URL button",
            compose("These are samples from /selftest. The results follow.", buttons=[[link]]),
            edits=True,
        ),
        *(sample for language in languages for sample in in_language(language)),
        file("Picture", "selftest.png", draw_card(first.card)),
        file("File", "selftest.bin", _FILE),
        SampleMessage("Command menu", SetMenu(chat, menu)),
    ]


def _view(poll: Poll, language: str, position: int) -> View:
    state = Participation(0, 0, 0, 0, language, preview=True, stage=Stage.QUESTION, ideal=_IDEAL)
    return View(poll, replace(state, questions=_QUESTIONS, position=position), participant="")


def _screen(poll: Poll, language: str, position: int) -> Screen:
    """A real question, whose buttons answer nothing."""
    screen = render(_view(poll, language, position))
    rows = (tuple(Button(button.label, _SAMPLE_TAP) for button in row) for row in screen.buttons)
    return replace(screen, buttons=tuple(rows))


def _results(checks: list[Check]) -> Screen:
    failed = sum(check.fault is not None for check in checks)
    verdict = f"{failed} of {len(checks)} checks failed" if failed else "Every check passed"
    first, second, third = (f"{share}%" for share in _IDEAL)
    by_eye: list[Line] = [
        Bold("Now check the right-to-left screens above by eye"),
        f"• In each card and list, the ideal is {first}, {second}, {third} from top to bottom, "
        "with each share beside its issue.",
        "• Arabic letters are joined, and no word is backwards or cut off.",
        "• A card can be read without zooming, and each option stands over its own button.",
        "• A tap on the button below shows a short note.",
    ]
    return compose(
        Bold(verdict),
        [_line(check) for check in checks],
        by_eye,
        "Nothing here is stored as data.",
        buttons=[[Button("Test a tap", _TAP)]],
    )


def _line(check: Check) -> Line:
    timed = f"{check.name}: {check.seconds:.2f} s"
    return f"✗ {timed}, {check.fault}" if check.fault else f"✓ {timed}"
