"""Two deviations from the ideal, compared in every rotation of the issues."""

from strategies.budgets import Budget, Deviation, rotated
from strategies.grids import Grid
from strategies.symmetry import Symmetry


class IssueSymmetry(Symmetry):
    name = "issue_symmetry"
    summary = "Does a change count the same in every issue?"
    aliases = ("component_symmetry_test",)
    groups = 4

    def question_count(self, issues: int) -> int:
        return self.groups * issues

    def grid(self, ideal: Budget) -> Grid:
        # Every cut comes round to the smallest issue.
        return Grid([share - min(ideal) for share in ideal])

    def images(self, deviation: Deviation) -> list[Deviation]:
        return [rotated(deviation, places) for places in range(len(deviation))]
