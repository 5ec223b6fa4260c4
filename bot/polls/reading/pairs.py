"""A researcher's own pairs as a sheet: a row for each pair, with one option after the other."""

import csv
import io
import re
from collections.abc import Sequence

from bot.errors import Problem, shorten
from bot.polls.reading.sheets import Row, read_number, read_rows
from strategies import rescale
from strategies.builtin.own_pairs import Pair, read_pair
from strategies.registry import as_typed
from strategies.strategy import MAX_PAIRS

MAX_SHEET_BYTES = 100_000
_LABELS = ("pair", "id", "no", "number", "name", "label", "#")  # a first column that is skipped
# Telegram's apps turn pasted tabs into spaces, so a cell may hold several shares.
_BETWEEN_SHARES = re.compile(r"(?:[\s/;|%]|,(?![0-9]))+")


def read_pairs(text: str, issues: Sequence[str]) -> str:
    """A sheet's pairs, as they are typed after pairs=. Raises Problem, which names the row."""
    rows, has_labels = read_rows(text.encode(errors="replace"), MAX_SHEET_BYTES), False
    while rows and _is_heading(words := _words(rows[0].cells)):
        has_labels = bool(words) and words[0].lower().rstrip(".") in _LABELS
        _check_order(rows.pop(0), issues)
    if not 1 <= len(rows) <= MAX_PAIRS:
        raise Problem(f"Give 1 to {MAX_PAIRS} rows of numbers, one for each pair, not {len(rows)}.")
    pairs: list[Pair] = []
    for row in rows:
        try:
            pairs.append(read_pair(_options(row, len(issues), has_labels), pairs))
        except ValueError as error:
            raise row.problem(str(error)) from None
    return as_typed(pairs)


def example_pairs(issues: int) -> list[Pair]:
    """A pair of budgets and a pair of shifts."""
    falling, rest = list(map(str, rescale(range(issues + 1, 1, -1)))), " 0" * (issues - 2)
    return [(" ".join(falling), " ".join(falling[::-1])), (f"+10 -10{rest}", f"-10 +10{rest}")]


def write_pairs(pairs: Sequence[Pair], issues: Sequence[str]) -> bytes:
    """A CSV file from which `read_pairs` gives these pairs again."""
    header = [f"{option}: {issue}" for option in ("First", "Second") for issue in issues]
    text = io.StringIO()
    csv.writer(text).writerows([header, *(" ".join(two).split() for two in pairs)])
    return text.getvalue().encode("utf-8-sig")


def _words(cells: Sequence[str]) -> list[str]:
    words = filter(None, _BETWEEN_SHARES.split(" ".join(cells)))
    # One comma is a decimal one, and more are a list.
    return [part for word in words for part in (word.split(",") if word.count(",") > 1 else [word])]


def _is_heading(words: Sequence[str]) -> bool:
    """Whether a row is a title or a header. A pair with a slip of the finger has its digits."""
    return 2 * sum(bool(re.match(r"\W*\d", word)) for word in words) <= len(words)


def _check_order(header: Row, issues: Sequence[str]) -> None:
    """A header that names the issues in another order would give each the wrong share."""
    names = [name.lower() for name in issues]
    longest_first = "|".join(map(re.escape, sorted(names, key=len, reverse=True)))
    named = re.findall(rf"(?<![^\W_])(?:{longest_first})(?![^\W_])", " ".join(header.cells).lower())
    if sorted(named) == sorted(2 * names) and named != 2 * names:
        raise header.problem(f"give each option's shares in this order: {', '.join(issues)}.")


def _options(row: Row, issues: int, has_label: bool) -> tuple[str, str]:
    cells = row.cells if len(row.cells) > 1 else row.cells[0].split()
    shares = []
    for word in _words(cells[has_label:]):
        if (number := read_number(word)) is None:
            raise ValueError(f'"{shorten(word)}" is not a number.')
        shares.append(f"{number:g}")
    if len(shares) != 2 * issues:
        raise ValueError(
            f"it has {len(shares)} numbers, but two options of {issues} issues need {2 * issues}."
        )
    return " ".join(shares[:issues]), " ".join(shares[issues:])
