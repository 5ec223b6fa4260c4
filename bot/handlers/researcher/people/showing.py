"""/show: a poll's people, and one person's answers."""

from math import inf
from pathlib import Path
from typing import NamedTuple

from bot.envelopes import SendFile
from bot.errors import Problem, shorten
from bot.handlers.researcher.base import paging
from bot.handlers.researcher.people import exclusions
from bot.handlers.turn import Turn
from bot.markup import Bold, Button, Code, Line, compose, in_rows
from bot.pages.person import ShownAnswers, answers_of
from bot.reports.data.pace import TOO_FAST, in_minutes, is_too_fast, median_seconds
from bot.runtime.worker import in_worker
from bot.storage.connection import reading
from bot.storage.records import blocks, naming, participations, people, polls
from bot.survey.standing import why_left_out
from bot.survey.state import Participation

_MAX_SCORES, _MAX_CONTRADICTIONS = 20, 3  # in the chat; the page has them all


class _Listed(NamedTuple):
    """Someone who started. The fields that they are sorted by come first."""

    is_slow_enough: bool
    median: float  # of a question's seconds; infinite if unknown, as is `duration`
    duration: float
    participant: str
    poll_id: int
    left_out: str | None


def show(turn: Turn, word: str, who: str = "") -> None:
    """Tell of one person. With nobody named, list the people to tap, fastest first."""
    if not who:
        return _list(turn, word.lower())
    state = _one(turn, word, who)
    _show_person(turn, word.lower(), state)
    if turn.update.kind != "tap" and _has_a_page(turn, state):
        send_page(turn, word, who)
    return None


def send_page(turn: Turn, word: str, who: str) -> None:
    """Send the page with each question that a person saw, and their answer."""
    state = _one(turn, word, who)
    participant, answers = _read(turn, state)
    caption = compose("Each question as it was shown, with the answer. Open it in a browser.")
    name = f"{polls.get(turn.db, state.poll_id).poll.code}-{participant}.html"
    turn.outgoing.append(SendFile(turn.update.chat, name, answers.page, caption))


def _one(turn: Turn, word: str, who: str) -> Participation:
    found = exclusions.require(turn, naming.named(turn.db, [word]), who)
    if len(found) > 1:
        codes = [polls.get(turn.db, state.poll_id).poll.code for state in found]
        raise Problem(f"{who} is in several of these polls. Name one: {', '.join(codes)}.")
    return found[0]


def _read(turn: Turn, state: Participation) -> tuple[str, ShownAnswers]:
    participant = people.participant_codes(turn.db, state.poll_id)[state.person_id]
    arguments = (turn.site.database, participant, state.id, state.person_id)
    return participant, turn.awaited(in_worker, answers_of, *arguments)


def _has_a_page(turn: Turn, state: Participation) -> bool:
    """A plain ballot's page would add nothing."""
    poll = polls.get(turn.db, state.poll_id).poll
    return not poll.is_decision or bool(poll.own_questions or state.comment)


def _show_person(turn: Turn, word: str, state: Participation) -> None:
    stored = polls.get(turn.db, state.poll_id)
    poll = stored.poll
    participant, answers = _read(turn, state)
    facts = [f"{label}: {shorten(value, 220)}" for label, value in answers.facts.items()]
    ideal = [f"{share} {issue}" for issue, share in answers.ideal]
    scores = [shorten(f"{name}: {value}", 80) for name, value in answers.scores.items()]
    found = [shorten(text, 250) for text in answers.contradictions]
    is_blocked = blocks.holds(turn.db, state.person_id, state.panel_id)
    whom = f"{word} {participant}"
    if state.excluded is None:
        counting = Button("Exclude", f"/leave_out {whom}")
    else:
        counting = Button("Count again", f"/include {whom}")
    blocking = Button("Unblock" if is_blocked else "Block", f"/keep_out {whom}")
    buttons = [
        [Button("Every answer", f"/answers {whom}")] if _has_a_page(turn, state) else [],
        [blocking] if stored.is_decided else [counting, blocking],
        [Button("‹ People", f"/show {word} page={paging.page(turn)}")],
    ]
    turn.reply(
        compose(
            [(Code(participant), Bold(f" in {poll.code}")), *facts],
            "They are blocked from every poll." if is_blocked else None,
            _section("Budget" if poll.is_decision else "Ideal", ideal, len(ideal)),
            _section("Scores", scores, _MAX_SCORES),
            _section("Contradictions", found, _MAX_CONTRADICTIONS),
            buttons=buttons,
        )
    )


def _section(heading: str, lines: list[str], most: int) -> list[Line]:
    more = [f"and {len(lines) - most} more, on the page"] if len(lines) > most else []
    return [Bold(heading), *lines[:most], *more] if lines else []


def _list(turn: Turn, word: str) -> None:
    chosen = naming.named(turn.db, [word])
    ids = [stored.id for stored in chosen]
    everyone = turn.slow(_fastest_first, turn.site.database, ids)
    is_vote = all(stored.poll.is_decision for stored in chosen)
    pay = [] if is_vote else [Button("Pay: list the panel ids", f"/pay {word}")]
    if not everyone:
        return turn.reply(compose(f"Nobody has started {word} yet.", buttons=[pay]))
    lines: list[Line] = []
    buttons = []
    first = paging.first_entry(turn)
    for number, one in enumerate(everyone[first : first + paging.PAGE], first + 1):
        code = polls.get(turn.db, one.poll_id).poll.code
        lines.append(f"{number} · {_described(one)}")
        here = f"{word} {one.participant} page={paging.page(turn)}"
        # Under several links, one person can be in several of the polls.
        whom = here if naming.is_one_link(chosen) else f"{code} {one.participant}"
        buttons.append(Button(str(number), f"/show {whom}"))
    has_more = first + paging.PAGE < len(everyone)
    turning = paging.page_buttons(turn, f"/show {word}", has_more, "‹ Faster", "Slower ›")
    too_fast = sum(not one.is_slow_enough for one in everyone)
    return turn.reply(
        compose(
            Bold(f"People in {word}, fastest first: {len(everyone)}"),
            lines,
            f"⚡ marks the {too_fast} too fast to have read: {TOO_FAST}." if too_fast else None,
            "Tap a number to see that person, and to exclude or block them.",
            buttons=[*in_rows(buttons, 5), turning, pay],
        )
    )


def _described(one: _Listed) -> str:
    facts = [f"{one.median:.1f} s a question"] if one.median < inf else []
    if not facts and one.duration < inf:
        facts.append(in_minutes(one.duration))
    facts.append(one.left_out.replace("_", " ") if one.left_out else "counts")
    return ("" if one.is_slow_enough else "⚡ ") + ", ".join(facts)


def _fastest_first(database: Path, ids: list[int]) -> list[_Listed]:
    """On a connection of its own: a large poll's scan must not hold up the writer."""
    found = []
    with reading(database) as db:
        for id in ids:
            codes = people.participant_codes(db, id)
            started = (state for state in participations.of_poll(db, id) if state.started_at)
            found += [_listed(state, codes[state.person_id]) for state in started]
    return sorted(found)


def _listed(state: Participation, participant: str) -> _Listed:
    median = median_seconds(state.answers)
    return _Listed(
        not is_too_fast(state.questions, state.answers),
        inf if median is None else median,
        (state.finished_at or inf) - (state.started_at or 0),
        participant,
        state.poll_id,
        why_left_out(state),
    )
