"""What was changed in a poll's wording or languages while it ran, and when."""

import time
from collections.abc import Iterator, Sequence

from bot.polls.editing.cautions import language_names
from bot.polls.editing.plan import rewordings
from bot.reports.document import NOTHING, Cell, Table
from bot.reports.stats.headlines import Analysis
from bot.storage.records.polls import Edit


def edits_items(analysis: Analysis) -> Iterator[Table]:
    """A table of every edit since the first person began, if there was one."""
    edits, counted = analysis.study.edits, analysis.study.counted
    rows: list[list[Cell]] = []
    for edit in edits:
        when = time.strftime("%Y-%m-%d", time.gmtime(edit.at))
        earlier = sum((record.state.started_at or 0) < edit.at for record in counted)
        rows += [[what, old, new, when, earlier] for what, old, new in _changes(edit)]
    header = ["What", "Before", "After", "Day (UTC)", "People before"]
    note = (
        '"People before" are those who count and had started by then. '
        "The rest of this report uses the latest wording."
    )
    if rows:
        yield Table("Edits while the poll ran", header, rows, note)


def edits_note(edits: Sequence[Edit]) -> str | None:
    """A sentence for the report's opening, if not everyone read the same words."""
    reworded = [
        one for edit in edits for one in rewordings(edit.before, edit.after) if one.old is not None
    ]
    if not reworded:
        return None
    texts = "One text was" if len(reworded) == 1 else f"{len(reworded)} texts were"
    return f"{texts} reworded after people had begun; the report's Edits say how."


def _changes(edit: Edit) -> Iterator[tuple[str, str, str]]:
    before, after = edit.before, edit.after
    if before.offered != after.offered:
        yield "Languages offered", language_names(before.offered), language_names(after.offered)
    for one in rewordings(before, after):
        yield one.label, one.old or NOTHING, one.new
