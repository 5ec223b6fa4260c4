"""How closely a typed word fits one word of an issue's name."""

from enum import IntEnum


class Fit(IntEnum):
    NONE = 0
    LOOSE = 1  # an abbreviation or a near spelling
    INFLECTED = 2
    EXACT = 3


def resembles(typed: str, word: str) -> bool:
    """The first letter must agree, or "wealth" would be Health."""
    if typed[0] != word[0] or len(typed) < 3:
        return False
    if word.startswith(typed):
        return True
    if typed.startswith(word) and len(word) >= 5:  # transportation, healthcare
        return len(typed) - len(word) <= 5
    length = max(len(typed), len(word))
    return length >= 5 and _within(typed, word, edits=2 if length >= 9 else 1)


def _within(first: str, second: str, edits: int) -> bool:
    """Whether so many insertions, deletions, changes or swaps of neighbours make them equal."""
    if not edits or abs(len(first) - len(second)) > edits:
        return first == second
    shared = 0
    while shared < min(len(first), len(second)) and first[shared] == second[shared]:
        shared += 1
    first, second = first[shared:], second[shared:]
    rests = [(first[1:], second), (first, second[1:]), (first[1:], second[1:])]
    if first[:2] == second[:2][::-1]:
        rests.append((first[2:], second[2:]))
    return any(_within(one, other, edits - 1) for one, other in rests)
