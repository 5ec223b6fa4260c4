"""/exclude and /include, and finding the people whom a researcher names."""

import re
from collections.abc import Sequence

from bot.errors import Problem, shorten
from bot.handlers.researcher.base.arguments import first_word, is_quoted, unquoted
from bot.handlers.researcher.base.command import Prompt
from bot.handlers.turn import Turn
from bot.markup import Button, Code, Line, compose
from bot.storage.records import naming, participations, people, polls
from bot.storage.records.polls import StoredPoll
from bot.survey.state import Outcome, Participation, Stage

MAX_REASON, MAX_PEOPLE = 200, 100
_MAX_NAMED = 25  # in a reply
# A word with a digit, or a participant's code, which has no vowel.
_LIKE_AN_ID = re.compile(r"\S*\d\S*|p[b-df-hj-np-tv-z]{9,}", re.IGNORECASE)


def exclude(turn: Turn, code: str, text: str) -> None:
    """Leave people out of the results. The text names them, and may end with a reason."""
    chosen = naming.named(turn.db, [code])
    _exclude(turn, chosen, *_names_and_reason(turn, chosen, text))


def leave_out(turn: Turn, code: str, who: str, reason: str = "") -> Prompt | None:
    """Exclude one person, once the researcher has said why."""
    if reason:
        _exclude(turn, naming.named(turn.db, [code]), [who], " ".join(reason.split()))
        return None
    choices = [
        Button("Too fast", f'/leave_out {code} {who} "too fast"'),
        Button("No reason", f"/exclude {code} {who}"),
    ]
    question = f"Why leave {who} out of the results? Type a reason for the report, or tap one."
    return Prompt([question], [choices], verbatim=True)


def _exclude(turn: Turn, chosen: list[StoredPoll], names: list[str], reason: str) -> None:
    if len(reason) > MAX_REASON:
        raise Problem(f"The reason has {len(reason)} characters. Shorten it to {MAX_REASON}.")
    found = [(name, state) for name in names for state in require(turn, chosen, name)]
    for _, state in found:
        participations.set_excluded(turn.db, state, reason or state.excluded or "")
    by_id = {stored.id: stored.poll for stored in chosen}
    fills_a_place = any(
        by_id[state.poll_id].quota and state.outcome is Outcome.COMPLETED for _, state in found
    )
    turn.reply(
        compose(
            _lines([(name, "is left out of the results of", state) for name, state in found], turn),
            f"Reason: {reason}" if reason else None,
            "Their rows stay in the export, marked. To undo this, find them under People.",
            "They still fill a place in the quota. To replace them, raise it under Edit."
            if fills_a_place
            else None,
        )
    )


def include(turn: Turn, code: str, *names: str) -> None:
    """Count people in the results again."""
    chosen = naming.named(turn.db, [code])
    news = []
    for name in dict.fromkeys(names):
        for state in require(turn, chosen, name):
            participations.set_excluded(turn.db, state, None)
            was = "was not" if state.excluded is None else "is no longer"
            news.append((name, f"{was} excluded from", state))
    turn.reply(compose(_lines(news, turn)))


def require(turn: Turn, chosen: Sequence[StoredPoll], name: str) -> list[Participation]:
    """The participations in these polls that have this participant code or panel id."""
    found = _find(turn, chosen, name)
    if not found:
        raise Problem(_nobody(chosen, name))
    if kept := [state for state in found if state.stage is not Stage.ERASED]:
        return kept
    raise Problem(f"{name} has erased their answers, and is in no results or export.")


def _find(turn: Turn, chosen: Sequence[StoredPoll], name: str) -> list[Participation]:
    person = people.by_code(turn.db, name)
    found = []
    for stored in chosen:
        owner = person.id if person else participations.panel_id_owner(turn.db, name, [stored.id])
        if owner and (state := participations.of_person(turn.db, owner, [stored.id])):
            found.append(state)
    return found


def _nobody(chosen: Sequence[StoredPoll], name: str) -> str:
    return (
        f"Nobody in {naming.listing(chosen, most=3)} has the code or the panel id "
        f'"{shorten(name, 64)}". Copy it from participants.csv: a panel id\'s letter case matters.'
    )


def _names_and_reason(turn: Turn, chosen: Sequence[StoredPoll], text: str) -> tuple[list[str], str]:
    """The words that name somebody, and the rest. A mistyped id must not pass for a reason."""
    name, rest, after_comma = first_word(text)
    names = [name]
    while rest:
        name, following, comma_follows = first_word(rest)
        is_known = bool(_find(turn, chosen, name))
        names_follow = bool(following and _find(turn, chosen, first_word(following)[0]))
        in_a_list = after_comma or comma_follows or names_follow or not following
        # In "114 3 seconds each", 3 begins the reason even if it is somebody's id.
        if is_known and (in_a_list or not name.isdecimal()):
            names.append(name)
            rest, after_comma = following, comma_follows
        elif in_a_list and _LIKE_AN_ID.fullmatch(name) and not is_quoted(rest):
            raise Problem(
                f"{_nobody(chosen, name)} If it begins your reason, put the reason in quotes. "
                "Nobody is excluded."
            )
        else:
            break
        if len(names) > MAX_PEOPLE:
            raise Problem(f"Name at most {MAX_PEOPLE} people at a time. Nobody is excluded.")
    return list(dict.fromkeys(names)), " ".join(unquoted(rest).split())


def _lines(news: list[tuple[str, str, Participation]], turn: Turn) -> list[Line]:
    lines: list[Line] = [
        (Code(shorten(name, 64)), f" {what} {polls.get(turn.db, state.poll_id).poll.code}.")
        for name, what, state in news[:_MAX_NAMED]
    ]
    more = len(news) - _MAX_NAMED
    return [*lines, f"And {more} more."] if more > 0 else lines
