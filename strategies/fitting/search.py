"""The fewest answers to give up, so that some weights explain all the others.

Every conflict among the answers must lose a member. The search branches on known conflicts, and
solves for weights or a new conflict only when all of those are broken.
"""

from collections.abc import Sequence

from strategies.fitting.conflicts import Conflicts
from strategies.fitting.feasibility import System
from strategies.models import Floats


class Search:
    """Row i of `rows` must be positive for the answer `owners[i]` to be explained."""

    def __init__(self, rows: Floats, owners: Sequence[int]) -> None:
        self._system = System(rows)
        self._owners = owners
        self._conflicts = Conflicts(owners[-1] + 1)
        self._hopeless = tuple({owners[row] for row in (rows.max(axis=1) <= 0).nonzero()[0]})

    def weights(self, misses: int) -> Floats | None:
        """Weights that explain all but `misses` answers at most, if there are any."""
        spare = misses - len(self._hopeless)
        return self._descend(self._hopeless, 0, spare) if spare >= 0 else None

    def _descend(self, dropped: tuple[int, ...], broken: int, spare: int) -> Floats | None:
        """Drop up to `spare` more answers. Once dropping one has failed, it is kept."""
        conflicts = self._conflicts
        weights = None if conflicts.all & ~broken else self._try(dropped)
        kept = []
        while weights is None and (answer := self._next(conflicts.all & ~broken, spare)) >= 0:
            weights = self._descend(
                (*dropped, answer), broken | conflicts.holding[answer], spare - 1
            )
            conflicts.keep(answer)
            kept.append(answer)
        for answer in kept:
            conflicts.release(answer)
        return weights

    def _next(self, unbroken: int, spare: int) -> int:
        """The answer to try dropping, or -1 if `spare` answers cannot break every conflict."""
        conflicts = self._conflicts
        if conflicts.need_more_than(spare, unbroken):
            return -1
        breaks = {a: unbroken & conflicts.holding[a] for a in conflicts.tightest(unbroken)}
        best = max(breaks, key=lambda answer: breaks[answer].bit_count())
        return best if spare > 1 or breaks[best] == unbroken else -1

    def _try(self, dropped: tuple[int, ...]) -> Floats | None:
        rows = [row for row, answer in enumerate(self._owners) if answer not in dropped]
        weights, conflict = self._system.solve(rows)
        if weights is None:
            self._conflicts.add(self._owners[row] for row in conflict.tolist())
        return weights
