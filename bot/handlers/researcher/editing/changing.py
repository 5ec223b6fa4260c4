"""Changing polls, by /set or by a file. A change to several is all or nothing."""

import json
from collections.abc import Sequence
from typing import NamedTuple

from bot.errors import Problem
from bot.handlers.researcher.base.command import Plan
from bot.handlers.researcher.base.replying import reply_in_parts
from bot.handlers.researcher.editing.rewording import doubt_lines, rewording_blocks
from bot.handlers.researcher.opening import summary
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


def change(turn: Turn, word: str, *arguments: str) -> Plan | None:
    """Change the polls' keys. Ask first if that rewords a live poll or takes a language away."""
    chosen = naming.named(turn.db, [word])
    changed = turn.slow(all_changed_by_arguments, [stored.poll for stored in chosen], arguments)
    planned = _plan(turn, chosen, changed)
    if any(one.rewordings or lost_languages(one.stored.poll, one.poll) for one in planned):
        return _ask(turn, planned, from_file=False)
    _apply(turn, planned)
    return None


def read_file(turn: Turn) -> str:
    """The keys of the poll file that was sent, as an argument for `replace`."""
    check_file_size(turn.update.size)
    table = turn.slow(read_table, turn.awaited(turn.site.download, turn.update.text))
    return json.dumps(table, default=str)


def replace(turn: Turn, *files: str) -> Plan | None:
    """Open the poll of a file, or ask before files replace the polls with their codes."""
    chosen, changed = [], []
    for table in map(json.loads, files):
        if (stored := polls.find(turn.db, str(table.get("code")).strip())) is None:
            poll = turn.slow(make_poll, table)
            summary.announce(turn, polls.add(turn.db, poll, turn.update.at))
            return None
        is_live = polls.is_live(turn.db, stored.id)
        chosen.append(stored)
        changed.append(turn.slow(replacement, table, stored.poll, is_live))
    if [poll.as_table() for poll in changed] == [one.poll.as_table() for one in chosen]:
        summary.announce(turn, chosen[0], chosen[0].poll)
        return None
    return _ask(turn, _plan(turn, chosen, changed), from_file=True)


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


def _ask(turn: Turn, planned: list[_Change], from_file: bool) -> Plan:
    changed = [one.poll for one in planned]
    reworded = list(dict.fromkeys(each for one in planned for each in one.rewordings))
    what = changed[0].code if len(changed) == 1 else f"{len(changed)} polls"
    opened = sum(sum(polls.tally(turn.db, one.stored.id).values()) for one in planned)
    keys = summary.merged(changed, map(_changed_keys, planned))
    narrowed = summary.merged(changed, (narrowing_caution(x.stored.poll, x.poll) for x in planned))
    warnings = _warnings(turn, planned)
    preview: list[Block] = [
        *rewording_blocks(what, reworded),
        [
            Bold(f"{what} exists. Replace it?" if from_file else f"Change {what}?"),
            f"People who have opened {'it' if len(changed) == 1 else 'them'}: {opened}",
        ],
        [Bold("What would change"), *keys] if keys else None,
        warnings,
        "To open another poll instead, change the code in the file." if from_file else None,
        [f"⚠ {caution}" for caution in narrowed[:2]],
        *doubt_lines(reworded),
    ]
    return Plan(
        preview,
        "Replace it" if from_file else f"Change {what}",
        apply=lambda: _apply(turn, planned),
        fingerprint=[(one.stored.poll.as_table(), bool(one.rewordings)) for one in planned],
        polls=[one.stored for one in planned],
    )


def _changed_keys(one: _Change) -> list[str]:
    """Reworded texts are shown in full, above."""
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
