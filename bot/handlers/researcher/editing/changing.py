"""Changing polls by /set, /copy, Edit or a file. A change to several is all or nothing."""

import json
from collections.abc import Sequence

from bot.errors import Problem
from bot.handlers.researcher.base.command import Plan, Prompt
from bot.handlers.researcher.editing.rewording import doubt_lines, text_block
from bot.handlers.researcher.opening import summary
from bot.handlers.turn import Turn
from bot.markup import Block, Bold, Button, Rows
from bot.polls.editing.plan import EditPlan, plan_edit
from bot.polls.editing.replacing import replacement
from bot.polls.poll import Poll
from bot.polls.reading.files import check_file_size, read_table
from bot.polls.reading.one_line import Values, all_changed, changed, read_values
from bot.polls.reading.validation import make_poll
from bot.storage.records import naming, polls
from bot.storage.records.polls import StoredPoll

_FEW_TEXTS = 4  # so many are shown in full, even if they are no rewordings


def change(turn: Turn, word: str, *arguments: str) -> Plan | None:
    """Change the polls' keys, at once unless their plan has to be confirmed."""
    chosen = naming.named(turn.db, [word])
    plans = plan_values(turn, chosen, read_values(arguments))
    if any(plan.must_ask for plan in plans):
        return ask(turn, chosen, plans, f"Change {_what(plans)}")
    _apply(turn, chosen, plans)
    return None


def copy(turn: Turn, code: str, new_code: str = "", *settings: str) -> Plan | Prompt | None:
    """Open a poll with another's keys, but for those given. Ask first if it would lack a text."""
    stored = naming.one(turn.db, code)
    original = stored.poll
    if not new_code:
        free = naming.free_code(turn.db, original.code)
        question = f"A copy of {original.code} starts with no people. Type a code for it."
        return Prompt([question], [[Button(f"Call it {free}", f"/copy {original.code} {free}")]])
    poll = turn.slow(changed, original, read_values(settings), False, new_code)
    polls.check_free(turn.db, poll.code)
    plan = plan_edit(original.model_copy(update={"code": poll.code}), poll, is_live=False)

    def open_copy() -> None:
        lines = summary.merged([poll], [plan.lines()])
        differences: Block = [Bold(f"Unlike {original.code}"), *lines] if lines else None
        summary.announce(turn, polls.add(turn.db, poll, turn.update.at), differences)

    if plan.losses:
        preview = _preview(turn, [plan], f"Open {poll.code} as a changed copy of {original.code}?")
        return Plan(preview, f"Open {poll.code}", open_copy, poll.as_table(), [stored])
    open_copy()
    return None


def read_file(turn: Turn) -> str:
    """The keys of the poll file that was sent, as an argument for `replace`."""
    check_file_size(turn.update.size)
    table = turn.slow(read_table, turn.awaited(turn.site.download, turn.update.text))
    return json.dumps(table, default=str)


def replace(turn: Turn, *files: str) -> Plan | None:
    """Open the poll of a file, or ask before files replace the polls with their codes."""
    chosen, made = [], []
    for table in map(json.loads, files):
        if (stored := polls.find(turn.db, str(table.get("code")).strip())) is None:
            poll = turn.slow(make_poll, table)
            summary.announce(turn, polls.add(turn.db, poll, turn.update.at))
            return None
        chosen.append(stored)
        made.append(turn.slow(replacement, table, stored.poll, polls.is_live(turn.db, stored.id)))
    plans = _plans(turn, chosen, made)
    question = f"{_what(plans)} exists. Replace it?" if len(plans) == 1 else "Change these polls?"
    note = "To open another poll instead, change the code in the file."
    return ask(turn, chosen, plans, "Replace it", question, note)


def plan_values(turn: Turn, chosen: Sequence[StoredPoll], values: Values) -> list[EditPlan]:
    """Plan to give these polls' keys these values. Raises Problem if that is refused."""
    is_live = any(polls.is_live(turn.db, stored.id) for stored in chosen)  # arms keep like codes
    made = turn.slow(all_changed, [stored.poll for stored in chosen], values, is_live)
    return _plans(turn, chosen, made)


def ask(
    turn: Turn,
    chosen: Sequence[StoredPoll],
    plans: Sequence[EditPlan],
    button: str,
    question: str = "",
    note: str | None = None,
    onward: Rows = (),
) -> Plan | None:
    """Ask before the plans are applied, unless they change nothing. `onward` ends the reply."""
    if all(plan.before.as_table() == plan.after.as_table() for plan in plans):
        _apply(turn, chosen, plans, onward)
        return None
    opened = polls.tally(turn.db, *chosen).total()
    people = f"People who have opened {'it' if len(plans) == 1 else 'them'}: {opened}"
    return Plan(
        _preview(turn, plans, question or f"Change {_what(plans)}?", people, note),
        button,
        apply=lambda: _apply(turn, chosen, plans, onward),
        fingerprint=[(plan.before.as_table(), bool(plan.rewordings)) for plan in plans],
        polls=chosen,
    )


def _plans(turn: Turn, chosen: Sequence[StoredPoll], made: Sequence[Poll]) -> list[EditPlan]:
    try:
        return [polls.plan_change(turn.db, *pair) for pair in zip(chosen, made, strict=True)]
    except Problem as problem:
        raise Problem(f"{problem}\nNothing is changed.") from None


def _what(plans: Sequence[EditPlan]) -> str:
    return plans[0].after.code if len(plans) == 1 else f"{len(plans)} polls"


def _preview(turn: Turn, plans: Sequence[EditPlan], title: str, *notes: str | None) -> list[Block]:
    """What needs the closest look comes last, right over the buttons."""
    made = [plan.after for plan in plans]
    texts = list(dict.fromkeys(one for plan in plans for one in plan.changes if one.is_text))
    reworded = list(dict.fromkeys(one for plan in plans for one in plan.rewordings))
    in_full = texts if len(texts) <= _FEW_TEXTS else reworded
    harms = summary.merged(made, ([*plan.narrowing, *plan.losses] for plan in plans))
    return [
        *map(text_block, in_full),
        [Bold(title), *filter(None, notes)],
        [*summary.merged(made, (plan.lines(but=in_full) for plan in plans))],
        _warnings(turn, plans),
        *(f"⚠ {harm}" for harm in harms),
        *doubt_lines(reworded),
    ]


def _warnings(turn: Turn, plans: Sequence[EditPlan]) -> Block:
    keys = {change.key.partition(".")[0] for plan in plans for change in plan.changes}
    has_new_filter = bool(keys & {"strategy", "issues"})
    return summary.warnings(turn, [plan.after for plan in plans], has_new_filter)


def _apply(
    turn: Turn, chosen: Sequence[StoredPoll], plans: Sequence[EditPlan], onward: Rows = ()
) -> None:
    made, lines = [plan.after for plan in plans], [plan.lines() for plan in plans]
    now = turn.update.at
    updated = [polls.change(turn.db, *pair, now) for pair in zip(chosen, made, strict=True)]
    if len(plans) > 1:
        heading = f"Polls changed: {sum(map(bool, lines))} of {len(plans)}"
    else:
        heading = f"{made[0].code} is changed" if lines[0] else f"{made[0].code} is as it was"
    turn.reply_in_parts(
        [Bold(heading), *summary.merged(made, lines)],
        naming.listing(updated, most=20) if len(plans) > 1 else None,
        _warnings(turn, plans),
        "Links without a panel id are now turned away. /link gives your panel's form."
        if polls.needs_id(updated) and not polls.needs_id(chosen)
        else None,
        buttons=onward,
    )
