"""Sets of answers that no weights explain together, indexed for the search.

Answers are numbered. A set of conflicts is the bits of an integer, so that one operation on
integers treats thousands of conflicts.
"""

from collections.abc import Iterable


class Conflicts:
    """An answer is free until the search decides to keep it."""

    def __init__(self, answers: int) -> None:
        self.all = 0
        self.holding = [0] * answers  # the conflicts of each answer
        self._members: list[tuple[int, ...]] = []
        self._kept = [False] * answers
        # Each conflict's number of free answers: one integer per binary digit, lowest first.
        self._digits = [0] * answers.bit_length()

    def add(self, answers: Iterable[int]) -> None:
        bit = 1 << len(self._members)
        self._members.append(tuple(set(answers)))
        self.all |= bit
        for answer in self._members[-1]:
            self.holding[answer] |= bit
            if not self._kept[answer]:
                self._count(bit, 1)

    def keep(self, answer: int) -> None:
        self._kept[answer] = True
        self._count(self.holding[answer], -1)

    def release(self, answer: int) -> None:
        self._kept[answer] = False
        self._count(self.holding[answer], 1)

    def tightest(self, among: int) -> list[int]:
        """The free answers of the conflict that has fewest."""
        for digit in reversed(self._digits):
            among = among & ~digit or among
        return [
            answer for answer in self._members[among.bit_length() - 1] if not self._kept[answer]
        ]

    def need_more_than(self, spare: int, among: int) -> bool:
        """Conflicts that share no free answer cost one each; True is certain, False is not."""
        for _ in range(spare):
            for answer in self.tightest(among):
                among &= ~self.holding[answer]
            if not among:
                return False
        return True

    def _count(self, conflicts: int, change: int) -> None:
        """Add 1 or -1 to these conflicts' numbers, carrying or borrowing for all at once."""
        for place, digit in enumerate(self._digits):
            self._digits[place] = digit ^ conflicts
            conflicts &= digit if change > 0 else ~digit
