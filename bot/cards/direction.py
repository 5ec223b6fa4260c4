"""The order of a line's parts where left-to-right and right-to-left writing meet.

This is Unicode's bidirectional algorithm (UAX 9), whose rules the comments name. A text that is
already reordered would not do, since letters join and brackets turn in the order of typing. So
python-bidi's steps are run one by one, with the rule for brackets that they lack.
"""

import itertools
import unicodedata
from collections.abc import Iterator, Sequence
from typing import TypeVar

from bidi import algorithm  # type: ignore[import-untyped]

T = TypeVar("T")

# Joiners and the controls that embed text. Like an accent, each goes with the letter before it.
_UNSEEN = {"BN", "LRE", "RLE", "LRO", "RLO", "PDF", "LRI", "RLI", "FSI", "PDI"}
_SIDES = {"L": "L", "R": "R", "EN": "R", "AN": "R"}  # beside a bracket, numbers count as R
_CLOSING = {"(": ")", "[": "]", "{": "}"}


def runs_right_to_left(text: str, default: bool) -> bool:
    """Whether a text's letters run from right to left; `default` if it has both kinds or none."""
    kinds = set(map(unicodedata.bidirectional, text))
    has_left, has_right = "L" in kinds, bool(kinds & {"R", "AL"})
    return default if has_left == has_right else has_right


def levels(text: str, right_to_left: bool) -> list[int]:
    """Each character's depth of embedding. An odd one runs from right to left."""
    base = int(right_to_left)
    kinds = (unicodedata.bidirectional(character) or "L" for character in text)
    characters = [{"type": "NSM" if kind in _UNSEEN else kind, "level": base} for kind in kinds]
    storage = algorithm.get_empty_storage() | {"base_level": base, "chars": characters}
    algorithm.calc_level_runs(storage)
    algorithm.resolve_weak_types(storage)
    for opening, closing in sorted(_bracket_pairs(text)):
        sides = [_SIDES.get(character["type"]) for character in storage["chars"]]
        if side := _side_of_brackets(sides[:opening], sides[opening:closing], "LR"[base]):
            characters[opening]["type"] = characters[closing]["type"] = side
    algorithm.resolve_neutral_types(storage, debug=False)
    algorithm.resolve_implicit_levels(storage, debug=False)
    return [character["level"] for character in storage["chars"]]


def from_left_to_right(runs: Sequence[tuple[int, T]]) -> list[T]:
    """Put runs, each given after its level and in the order of typing, as they are seen (L2)."""
    deepest = max((level for level, _ in runs), default=0)
    for level in range(deepest, 0, -1):
        runs = _reversed_from(level, runs)
    return [run for _, run in runs]


def _reversed_from(level: int, runs: Sequence[tuple[int, T]]) -> list[tuple[int, T]]:
    ordered: list[tuple[int, T]] = []
    for is_that_deep, group in itertools.groupby(runs, lambda run: run[0] >= level):
        stretch = list(group)
        ordered += reversed(stretch) if is_that_deep else stretch
    return ordered


def _bracket_pairs(text: str) -> Iterator[tuple[int, int]]:
    """The positions of each bracket and of the one that closes it (BD16)."""
    opened: list[int] = []
    for position, character in enumerate(text):
        if character in _CLOSING:
            opened.append(position)
        elif matching := [start for start in opened if _CLOSING[text[start]] == character]:
            yield matching[-1], position
            del opened[opened.index(matching[-1]) :]


def _side_of_brackets(before: list[str | None], inside: list[str | None], base: str) -> str | None:
    """The direction of a pair of brackets, or None if what they hold has none (N0)."""
    if base in inside:
        return base
    if not any(inside):
        return None
    return next(filter(None, reversed(before)), base)
