"""Two deviations from the ideal, compared as they are and with their signs reversed."""

from strategies.budgets import Budget, Deviation, scaled
from strategies.grids import Grid, mirrored_grid
from strategies.symmetry import Symmetry


class SignSymmetry(Symmetry):
    name = "sign_symmetry"
    summary = "Does a cut count the same as an equal increase?"
    aliases = ("sign_symmetry_test",)
    groups = 6

    def question_count(self, issues: int) -> int:
        return self.groups * 2

    def grid(self, ideal: Budget) -> Grid:
        return mirrored_grid(ideal)

    def images(self, deviation: Deviation) -> list[Deviation]:
        return [deviation, scaled(deviation, -1)]
