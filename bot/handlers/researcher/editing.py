"""Changing polls, by /set or by a file. A change to several is all or nothing."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from bot.errors import Problem
from bot.handlers.researcher import confirming, summary
from bot.handlers.researcher.replying import reply_in_parts
from bot.handlers.researcher.rewording import doubt_lines, show_rewordings
from bot.handlers.turn import Turn
from bot.markup import Block, Bold
from bot.polls.editing.cautions import changes, narrowing_caution
from bot.polls.editing.plan import Rewording, lost_languages, rewordings
from bot.polls.editing.replacing import replacement
from bot.polls.poll import Poll
from bot.polls.reading.files import check_file_size, read_table
from bot.polls.reading.one_line import all_changed_by_arguments
from bot.polls.reading.validation import make_poll
from bot.storage import naming, polls
from bot.storage.polls import StoredPoll

_REWORDED_KEYS = ("story", "instructions", "questions")


class _Change(NamedTuple):
    stored: StoredPoll
    poll: Poll  # as it is to be
    rewordings: list[Rewording]  # of texts that people have answered under


def change(turn: Turn, word: str, *arguments: str) -> None:
    """Change the polls' keys. Ask first if that rewords a live poll or takes a language away."""
    chosen = naming.named(turn.db, [word])
    changed = turn.slow(all_changed_by_arguments, [stored.poll for stored in chosen], arguments)
    planned = _plan(turn, chosen, changed)
    if any(one.rewordings or lost_languages(one.stored.poll, one.poll) for one in planned):
        _ask(turn, planned, from_file=False)
    else:
        _apply(turn, planned)


def take_file(turn: Turn) -> None:
    """Open the poll of an uploaded file, or ask before it replaces the poll with its code."""
    check_file_size(turn.update.size)
    table = turn.slow(read_table, turn.awaited(turn.site.download, turn.update.text))
    if (stored := polls.find(turn.db, str(table.get("code")).strip())) is None:
        poll = turn.slow(make_poll, table)
        return summary.announce(turn, polls.add(turn.db, poll, turn.update.at))
    poll = turn.slow(replacement, table, stored.poll, polls.is_live(turn.db, stored.id))
    if poll.as_table() == stored.poll.as_table():
        return summary.announce(turn, stored, stored.poll)
    return _ask(turn, _plan(turn, [stored], [poll]), from_file=True)


def confirm(turn: Turn, asked: confirming.PendingChange) -> None:
    """Make the change that was asked about, or ask again if it would now do something else."""
    ids, olds, news = (_as_list(asked[key]) for key in ("replace", "old", "new"))
    changed, chosen = list(map(Poll.model_validate, news)), []
    for id, poll in zip(ids, changed, strict=True):
        stored = polls.find(turn.db, poll.code)
        if stored is None or stored.id != id:
            raise Problem(f"{poll.code} has been deleted meanwhile. Nothing is changed.")
        chosen.append(stored)
    planned, from_file = _plan(turn, chosen, changed), asked.get("from_file", True)
    for one, old in zip(planned, olds, strict=True):
        if one.stored.poll.as_table() != old and changes(one.stored.poll, one.poll):
            return _ask(turn, planned, from_file, "⚠ The poll has changed since I asked.")
        if one.rewordings and one.stored.id not in asked.get("reworded", ()):
            return _ask(turn, planned, from_file, "⚠ People have begun since I asked.")
    return _apply(turn, planned)


def _as_list(value: Any) -> list[Any]:
    """A confirmation that 0.2.0 stored is about one poll, and holds no lists."""
    return value if isinstance(value, list) else [value]


def _plan(turn: Turn, chosen: Sequence[StoredPoll], changed: Sequence[Poll]) -> list[_Change]:
    planned = []
    for stored, poll in zip(chosen, changed, strict=True):
        try:
            polls.check_changeable(turn.db, stored, poll)
        except Problem as problem:
            raise Problem(f"{problem}\nNothing is changed.") from None
        reworded = rewordings(stored.poll, poll) if polls.is_live(turn.db, stored.id) else []
        planned.append(_Change(stored, poll, reworded))
    return planned


def _ask(turn: Turn, planned: list[_Change], from_file: bool, warning: str | None = None) -> None:
    changed = [one.poll for one in planned]
    reworded = list(dict.fromkeys(each for one in planned for each in one.rewordings))
    what = changed[0].code if len(changed) == 1 else f"{len(changed)} polls"
    opened = sum(sum(polls.tally(turn.db, one.stored.id).values()) for one in planned)
    keys = summary.merged(changed, map(_changed_keys, planned))
    narrowed = summary.merged(changed, (narrowing_caution(x.stored.poll, x.poll) for x in planned))
    warnings = _warnings(turn, planned)
    if reworded:
        show_rewordings(turn, what, reworded)
    asked = {
        "replace": [one.stored.id for one in planned],
        "old": [one.stored.poll.as_table() for one in planned],
        "new": [poll.as_table() for poll in changed],
        "reworded": [one.stored.id for one in planned if one.rewordings],
        "from_file": from_file,
    }
    confirming.ask(
        turn,
        asked,
        "Replace it" if from_file else f"Change {what}",
        warning,
        [
            Bold(f"{what} exists. Replace it?" if from_file else f"Change {what}?"),
            f"People who have opened {'it' if len(changed) == 1 else 'them'}: {opened}",
        ],
        [Bold("What would change"), *keys] if keys else None,
        warnings,
        "To open another poll instead, change the code in the file." if from_file else None,
        [f"⚠ {caution}" for caution in narrowed[:2]],
        *doubt_lines(reworded),
    )


def _changed_keys(one: _Change) -> list[str]:
    """Reworded texts are shown in full, in a message of their own."""
    lines = changes(one.stored.poll, one.poll, skipping=_REWORDED_KEYS if one.rewordings else ())
    return [*lines, f"Texts, as listed above: {len(one.rewordings)}"] if one.rewordings else lines


def _warnings(turn: Turn, planned: list[_Change]) -> Block:
    with_filter = any(summary.has_new_filter(one.stored.poll, one.poll) for one in planned)
    return summary.warnings(turn, [one.poll for one in planned], with_filter)


def _apply(turn: Turn, planned: list[_Change]) -> None:
    now = turn.update.at
    updated = [polls.change(turn.db, one.stored, one.poll, now) for one in planned]
    if len(planned) == 1:
        return summary.announce(turn, updated[0], planned[0].stored.poll)
    lines_of_each = [changes(one.stored.poll, one.poll) for one in planned]
    lines = summary.merged([one.poll for one in planned], lines_of_each)
    count = sum(map(bool, lines_of_each))
    needs_id = polls.needs_id(updated) and not polls.needs_id(one.stored for one in planned)
    return reply_in_parts(
        turn,
        [Bold(f"Polls changed: {count} of {len(planned)}"), naming.listing(updated, most=20)],
        [Bold("What changed"), *(lines or ["nothing"])],
        _warnings(turn, planned),
        "Links without a panel id are now turned away. /link gives your panel's form."
        if needs_id
        else None,
    )
