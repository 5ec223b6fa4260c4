"""A poll's screen in the console, and the screens behind its Report and More buttons.

A split or a prefix has the same screens, and their buttons act on all of its polls.
"""

from collections.abc import Sequence

from bot.errors import Problem, shorten
from bot.handlers.researcher.base.command import Pick
from bot.handlers.researcher.console import listing
from bot.handlers.researcher.results import status
from bot.handlers.turn import Turn
from bot.markup import Bold, Button, Line, compose, in_rows
from bot.reports.data.requests import can_split
from bot.storage.records import naming, polls
from bot.storage.records.polls import StoredPoll
from bot.survey.standing import REASONS
from bot.survey.state import Outcome

_ALL_POLLS = Button("‹ Polls", "/polls")


def show_poll(turn: Turn, word: str, buttons: list[Button]) -> None:
    """Show how a poll is going, over what can be done with it now."""
    chosen = naming.named(turn.db, [word])
    split = chosen[0].split if len(chosen) == 1 and chosen[0].split != word else None
    back = way_back(turn, split)
    titles = {stored.poll.title() for stored in chosen}
    about = [shorten(title, 200) for title in titles] if len(titles) == 1 else []
    turn.reply(
        compose(
            [Bold(status.heading(chosen, word)), *about],
            _progress(turn, chosen),
            buttons=[*in_rows(buttons, 2), [back, Button("↻ Refresh", f"/poll {word}")]],
        )
    )


def show_more(turn: Turn, word: str, buttons: list[Button]) -> None:
    """Show the buttons that are needed less often."""
    heading = status.heading(naming.named(turn.db, [word]), word)
    turn.reply(
        compose(
            [Bold(heading), "These are the things that you need less often."],
            buttons=in_rows(buttons, 2),
        )
    )


def show_reports(turn: Turn, word: str, buttons: list[Button]) -> None:
    """Offer the kinds of report, and one that is split by each own question."""
    asked = [x for stored in naming.named(turn.db, [word]) for x in stored.poll.own_questions]
    names = dict.fromkeys(question.name for question in asked if can_split(question))
    splits = [Button(f"By {name.replace('_', ' ')}", f"/report {word} by {name}") for name in names]
    turn.reply(
        compose(
            Bold(f"Which report on {word}?"),
            "A report comes with an archive of everyone's answers, so keep that private. The "
            "public archive leaves out what could identify anyone.",
            "A report by one of your questions compares the groups of people." if splits else None,
            buttons=in_rows([*buttons, *splits], 1),
        )
    )


def show_each(turn: Turn, word: str) -> Pick:
    """Offer the screen of each poll of a split."""
    return Pick(f"The polls of {word}", "/poll", among=naming.named(turn.db, [word]))


def way_back(turn: Turn, word: str | None) -> Button:
    """The button to the screen of the polls named, or to the list if they are gone."""
    try:
        exists = word and naming.named(turn.db, [word])
    except Problem:
        exists = None
    return Button(f"‹ {word}", f"/poll {word}") if exists else _ALL_POLLS


def _progress(turn: Turn, chosen: Sequence[StoredPoll]) -> list[Line]:
    begun = polls.begun(turn.db, *chosen)
    is_final = all(stored.is_final for stored in chosen)
    scans = status.scan(turn, chosen)
    counted, goal = sum(scan.counted for scan in scans), listing.wanted(turn, chosen)
    progress = f"{counted} of {goal}" if goal else f"{counted}"
    is_vote = all(stored.poll.is_decision for stored in chosen)
    others = {
        "Cut off in the middle" if is_final else "Under way": begun[Outcome.IN_PROGRESS],
        REASONS[Outcome.FAILED_ALERTNESS].label: begun[Outcome.FAILED_ALERTNESS],
        REASONS[Outcome.SCREENED_OUT].label: begun[Outcome.SCREENED_OUT],
        "Finished, but left out": sum(scan.left_out.total() for scan in scans),
        "Last answer": listing.time_since_last_answer(turn, chosen),
    }
    lines: list[Line] = [f"Votes: {progress}" if is_vote else f"People who count: {progress}"]
    lines += [f"{what}: {value}" for what, value in others.items() if value]
    return [*lines, warning] if (warning := status.pace_line(scans)) else lines
