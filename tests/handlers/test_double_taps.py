"""Every button that can be reached is tapped, and then every button that this brings is too.

No button is listed here, so a new one is covered as soon as a screen has it.
"""

import itertools
import math
import re
import sqlite3
from contextlib import closing

import pytest

from bot.chat import taps
from bot.survey.state import read_tap
from tests.support.lab import until

pytestmark = pytest.mark.guarded

# The wait for an answer is all but off, so that only the guard can stop a second tap.
POLL = """
code = "p1"
story = "government"
languages = ["en", "ru"]
{keys}
alertness = {{min_seconds = 1e-9, max_failures = 2}}
panel.completed.code = "PAYME"
panel.declined.code = "PAYME"
"""
KINDS = {
    "pairs": 'strategy = {name = "single_peaked", num_pairs = 2}',
    "rankings": 'strategy.name = "issue_weights"\ndisplay = "list"',
    "two years": 'strategy.name = "biennial"\nintroduction = false',
    "adaptive": 'strategy = {name = "adaptive", num_pairs = 4}\nprobes = 0',
    "vote": 'strategy.name = "ideal_only"\npurpose = "decision"\ntotal = 900\ncurrency = "EUR"',
    "own questions": """strategy.name = "ideal_only"
        questions = [
            {name = "age", kind = "number", text = "Age?", when = "before"},
            {name = "hard", kind = "scale", text = "Hard?"},
            {name = "job", kind = "text", text = "Job?"},
            "gender",
        ]""",
}
TEXTS = ["3 2 1", "1,20 2,45 3,35", "40 30 30", "about 34", "34"]
MAX_STEPS = 150
_BUSY = "SELECT 1 FROM outbox UNION SELECT 1 FROM inbox WHERE content IS NOT NULL"


class Walk:
    """Taps the buttons of a chat, those of the least tried kind first."""

    def __init__(self, lab, db, monkeypatch):
        self.lab, self.db, self.monkeypatch = lab, db, monkeypatch
        self.offered, self.tried = set(), set()

    def rows(self, query, *values):
        return self.db.execute(query, values).fetchall()

    def kind(self, button):
        if tap := read_tap(button.data):
            [(stage,)] = self.rows(
                "SELECT stage FROM participations WHERE id = ?", tap.participation
            )
            return stage, tap.action.value
        return (re.sub(r"\d+", "", button.data),)

    def latest(self, phone):
        return max(phone.messages, key=lambda message: message.revision)

    def untried(self, message):
        """A button of a kind not yet tapped. One that leads on comes last, or the rest stay so."""
        buttons = [button for button in message.buttons if button.data]
        self.offered |= set(map(self.kind, buttons))
        new = [button for button in buttons if self.kind(button) not in self.tried]
        new.sort(key=lambda button: bool(re.search(":(start|confirm|begin|pick):", button.data)))
        return new[0] if new else None

    async def settled(self):
        await until(lambda: not self.lab.sandbox.updates.pending and not self.rows(_BUSY))

    def everything(self, phone):
        tables = self.rows("SELECT name FROM sqlite_schema WHERE type = 'table'")
        kept = {name for (name,) in tables} - {"inbox", "upkeep", "sqlite_sequence"}
        stored = {name: self.rows(f"SELECT * FROM {name}") for name in kept}
        return stored, [(message.id, message.revision) for message in phone.messages]

    async def tap(self, phone, message, button):
        self.monkeypatch.setattr(taps, "DOUBLE_TAP_SECONDS", -math.inf)
        await phone.acknowledged(phone.press_nowait(button.data, message))
        await self.settled()

    async def double_tap(self, phone, message, button):
        self.tried.add(self.kind(button))
        latest = self.latest(phone).revision
        await self.tap(phone, message, button)
        self.monkeypatch.setattr(taps, "DOUBLE_TAP_SECONDS", math.inf)
        before = self.everything(phone)
        brought = [message for message in phone.messages if message.revision > latest]
        again = [(new, one) for new in brought for one in new.buttons if one.data]
        again += [(new, button) for new in brought[-1:]]
        sent = [phone.press_nowait(one.data, new) for new, one in again]
        assert not any([await phone.acknowledged(tap) for tap in sent]), button
        await self.settled()
        assert self.everything(phone) == before, button


@pytest.fixture
def walk(lab, monkeypatch):
    """It reads every table twice for each button, so it keeps one connection."""
    with closing(sqlite3.connect(lab.database)) as db:
        yield Walk(lab, db, monkeypatch)


@pytest.mark.parametrize("kind", KINDS)
async def test_no_second_tap_does_anything_and_no_ending_is_replaced(lab, walk, kind):
    assert "is open" in (await lab.upload(POLL.format(keys=KINDS[kind]))).text
    phone, texts = lab.phone(), itertools.cycle(TEXTS)
    await phone.open("p1")
    if kind not in ("pairs", "vote", "own questions"):  # the others begin as "pairs" does
        await phone.tap("Start")
        await phone.send("40 30 30")
        await walk.double_tap(phone, phone.last, phone.last.buttons[0])
    endings, taps_at_the_end = set(), 0
    for _ in range(MAX_STEPS):
        await walk.settled()
        [state] = lab.stored()
        taps_at_the_end += state.outcome == "completed"
        if taps_at_the_end > 6:
            break
        message = walk.latest(phone)
        left_behind = {one[0] for one in walk.offered - walk.tried} - {"confirm"}
        if state.stage == "confirm" and left_behind:
            await phone.send(next(texts))
        elif button := walk.untried(message):
            await walk.double_tap(phone, message, button)
        elif button := way_on(message, state):
            # The last answer brings the ending, so its second tap meets other buttons.
            is_last = state.position + 1 >= len(state.questions) > 0 or state.own_position > 0
            await (walk.double_tap if is_last else walk.tap)(phone, message, button)
        else:
            await phone.send(next(texts))
        with_code = {message.id for message in phone.messages if "PAYME" in message.text}
        assert endings <= with_code
        endings = with_code
    assert state.outcome == "completed", walk.latest(phone).text
    assert walk.offered <= walk.tried
    assert len(endings) >= 2


def way_on(message, state):
    """A button that leads towards the ending, or None where typing has more screens to show."""
    if state.stage in ("budget", "keep_or_change") or "Age?" in message.text:
        return None
    current = [(tap, one) for one in message.buttons if (tap := read_tap(one.data or ""))]
    for action in ("confirm", "start", "begin", "pick", "share", "rest", "reading"):
        for tap, button in current:
            is_idle = tap.index in {"pick": state.picks, "share": [0]}.get(action, [])
            if tap.action == action and not is_idle:
                return button
    return current[-1][1]


async def test_nor_does_a_second_tap_in_the_console(lab, no_processes, walk):
    await lab.upload(POLL.format(keys=KINDS["pairs"]))
    phone = lab.researcher
    message = await phone.send("/polls")
    # Reports and plans are built in another process, and a confirmation may delete the poll.
    seen = {"/report", "/plan", "/confirm"}
    waiting = [(message, button) for button in message.buttons]
    while waiting:
        message, button = waiting.pop(0)
        command = (button.data or "").partition(" ")[0]
        if command.startswith("/") and command not in seen:
            seen.add(command)
            await walk.double_tap(phone, message, button)
            waiting += [(walk.latest(phone), one) for one in walk.latest(phone).buttons]
    assert {"/edit_key", "/close", "/delete", "/setup_step", "/link"} <= seen
