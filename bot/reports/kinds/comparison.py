"""Two polls or more side by side, with tests."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations

from bot.markup import Bold
from bot.reports.data.watcher import Folded
from bot.reports.document import (
    INTERVAL,
    Cell,
    Document,
    Item,
    Summary,
    Table,
    chance_text,
    people_text,
    percent_text,
)
from bot.reports.kinds.all_polls import links, listed, scope_lines
from bot.reports.sections import plots
from bot.reports.sections.across.side_by_side import (
    aligned,
    are_alike,
    headlines_chart,
    headlines_table,
    levels_tables,
    measures_table,
    shared_measures,
)
from bot.reports.sections.contents import Kind, sections_of
from bot.reports.sections.contrasts import (
    INTERVAL_DISAGREES,
    Contrast,
    contrast_of,
    contrast_row,
    gap_interval,
    p_cell,
    p_text,
    points_text,
)
from bot.reports.sections.model_words import explain_models
from bot.reports.sections.participants import head_count, simulation_warning, warning_lines
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import FEW, SIGNIFICANT, Values, holm, mean_share
from bot.reports.stats.measures import Measure, for_testing, leading, measures_of
from bot.reports.stats.permutation import SHUFFLES
from bot.survey.state import Outcome

_NAMED_DIFFERENCES = 3
_METHOD = (
    "Differences are in percentage points. Two-sided studentised permutation tests over "
    f"participants, {SHUFFLES:,} seeded shuffles. Holm's p allows for testing all these rows."
)


@dataclass(frozen=True)
class _Test:
    codes: tuple[str, str]
    contrast: Contrast
    values: Sequence[Values]  # of the people whom each figure rests on
    holm: float = 1


class Comparison:
    """The report of /compare: two or more polls side by side."""

    def __init__(self, analyses: Sequence[Analysis]) -> None:
        self.sides = list(aligned(analyses))

    @property
    def codes(self) -> list[str]:
        return [side.study.poll.code for side in self.sides]

    def document(self) -> Document:
        studies = [side.study for side in self.sides]
        said = self._explained()
        findings = [*said, *self._cautions(), *scope_lines(studies)]
        differences = self._two_polls() if len(self.sides) == 2 else self._many_polls()
        each: list[Item] = [
            headlines_table(self.sides, as_found=False),
            *self._head_counts(),
            *self._distributions(),
        ]
        own: dict[str, Iterable[Item]] = {"Differences": differences, "Each poll": each}
        sections = sections_of(Kind.COMPARISON, self.sides, own)
        stories = " / ".join(dict.fromkeys(study.poll.title() for study in studies))
        warning = simulation_warning(studies)
        return Document(
            self._title, stories, listed(self.codes), warning, findings, sections, links(studies)
        )

    def summary(self) -> Summary:
        studies = [side.study for side in self.sides]
        answer, *figures = self._explained()
        return [
            [Bold(f"📊 {self._title}")],
            warning_lines(studies),
            [Bold(answer), *figures],
            [*self._cautions(), *scope_lines(studies)],
            Folded(self._head_counts()),
        ]

    @property
    def _title(self) -> str:
        codes = self.codes
        return " against ".join(codes) if len(codes) == 2 else f"{len(codes)} polls compared"

    @cached_property
    def _pairs(self) -> list[tuple[Sequence[Analysis], list[Measure]]]:
        """Every two polls that can be tested against each other, and on what."""
        alike = (pair for pair in combinations(self.sides, 2) if are_alike(*pair))
        return [(pair, shared) for pair in alike if (shared := shared_measures(pair))]

    @cached_property
    def _sizes(self) -> dict[str, tuple[int, int]]:
        """By the code of each of those polls: the people who have its figure, and all who count."""
        firsts = ((side.study, shared[0]) for pair, shared in self._pairs for side in pair)
        return {x.poll.code: (len(first.values(x.counted)), len(x.counted)) for x, first in firsts}

    @cached_property
    def _tests(self) -> list[_Test]:
        """Those that the finding rests on."""
        tests = (x for pair, shared in self._pairs for x in _test(pair, for_testing(shared)))
        return _adjusted([test for test in tests if test.contrast.has_enough_people])

    def _explained(self) -> list[str]:
        findings = list(self._findings())
        return list(filter(None, [*findings, explain_models(findings)]))

    def _findings(self) -> Iterator[str]:
        if not self._tests:
            yield self._why_no_test()
            return
        if len(self._tests) == 1:
            [test] = self._tests
            verdict = "The polls differ" if test.holm < SIGNIFICANT else "No difference is shown"
            yield f"{verdict}."
            yield _evidence(test, "permutation test, p")
        else:
            yield from self._several_findings()
        tested = {code for test in self._tests for code in test.codes}
        if others := [code for code in self.codes if code not in tested]:
            yield f"Not tested (too few people, or no other poll is alike): {listed(others)}."

    def _why_no_test(self) -> str:
        if not self._pairs:
            return "These polls measure different things, so they are shown without a test."
        if empty := [code for code, (_, counted) in self._sizes.items() if not counted]:
            return f"No test yet: nobody counts in {listed(empty, 'or')}."
        small = [code for code, (scored, _) in self._sizes.items() if scored < FEW]
        return f"Too early to tell: the figure rests on fewer than {FEW} people in {listed(small)}."

    def _several_findings(self) -> Iterator[str]:
        ranked = sorted(self._tests, key=lambda x: (x.holm, -abs(x.contrast.gap.value)))
        clear = [test for test in ranked if test.holm < SIGNIFICANT]
        tests = f"{len(ranked)} permutation tests, with Holm's adjustment"
        if not clear:
            yield f"No difference is shown in {tests}."
            yield f"{_figures(ranked[0])} (closest: {_gap(ranked[0], 'adjusted p')})."
            return
        yield f"The polls differ in {len(clear)} of {tests}."
        for test in clear[:_NAMED_DIFFERENCES]:
            yield _evidence(test, "adjusted p")

    def _cautions(self) -> Iterator[str]:
        for code, (scored, counted) in self._sizes.items():
            if scored < counted:
                yield f"In {code}, only {scored:,} of the {counted:,} who count have this figure."
        for pair, common in self._pairs:
            if len(common) < (figures := len(leading(measures_of(pair[0])))):
                yield (
                    f"Of the {figures} figures, {listed(_codes(pair))} share only {len(common)}. "
                    "The rest are not tested."
                )
        shared = {who for test in self._tests for who in test.values[0] if who in test.values[1]}
        if shared:
            where = "both polls" if len(self.sides) == 2 else "several polls"
            yield f"In {where}, and paired in the tests: {people_text(len(shared))}."
        chances = [[measures[0].chance(side) for side in pair] for pair, measures in self._pairs]
        known = [(a, b) for a, b in chances if a is not None and b is not None]
        a, b = max(known, key=lambda two: abs(two[0] - two[1]), default=(0, 0))
        if abs(a - b) > 0.02:
            yield f"Random tapping would differ too: {chance_text(a)} against {chance_text(b)}."

    def _head_counts(self) -> list[str]:
        return [f"{side.study.poll.code}: {head_count(side.study)}" for side in self.sides]

    def _two_polls(self) -> Iterator[Item]:
        one, other = self.codes
        header = ["Measure", one, INTERVAL, other, INTERVAL, "Difference", INTERVAL, "p"]
        tests = _adjusted([test for pair, shared in self._pairs for test in _test(pair, shared)])
        if tests:
            pairs = {x.contrast.label: (x.contrast.one, x.contrast.other) for x in tests}
            counts = " and ".join(f"{len(values):,}" for values in tests[0].values)
            names = [f"Poll {code}" for code in self.codes]
            yield plots.paired_chart("Headline shares", f"{counts} people", pairs, names)
            rows = [[*contrast_row(test.contrast), p_cell(test.holm)] for test in tests]
            yield Table("Headline shares", [*header, "p (Holm)"], rows, _METHOD)
        else:
            yield from headlines_chart(self.sides, as_found=False)
        if tests and (failures := [contrast_row(x.contrast) for x in _alertness(self.sides)]):
            yield Table("Alertness", header, failures, "Of those who completed or failed.")

    def _many_polls(self) -> Iterator[Item]:
        yield from headlines_chart(self.sides, as_found=False)
        if self._tests:
            yield _differences("Differences, two polls at a time", self._tests)
        for sides in self._like_polls:
            if len(sides) > 1:
                names = [side.study.poll.code for side in sides]
                yield from measures_table(f"Every measure in {listed(names)}", sides, names)
        failures = [test for pair, _ in self._pairs for test in _alertness(pair)]
        if failures:
            yield _differences("Alertness, two polls at a time", _adjusted(failures))

    @cached_property
    def _like_polls(self) -> list[list[Analysis]]:
        """The polls in which someone counts, grouped by what they measure."""
        groups: list[list[Analysis]] = []
        for side in self.sides:
            if side.study.counted:
                if not (like := [group for group in groups if are_alike(group[0], side)]):
                    groups.append([side])
                else:
                    like[0].append(side)
        return groups

    def _distributions(self) -> Iterator[Table]:
        for sides in self._like_polls:
            yield from levels_tables(sides, [side.study.poll.code for side in sides])


def _codes(pair: Sequence[Analysis]) -> tuple[str, str]:
    return pair[0].study.poll.code, pair[1].study.poll.code


def _test(pair: Sequence[Analysis], measures: Sequence[Measure]) -> Iterator[_Test]:
    for measure in measures:
        estimates = [measure.estimate(side, side.study.counted) for side in pair]
        values = [measure.values(side.study.counted) for side in pair]
        for contrast in contrast_of(measure.label, estimates, values):
            yield _Test(_codes(pair), contrast, values)


def _adjusted(tests: Sequence[_Test]) -> list[_Test]:
    adjusted = holm([test.contrast.p for test in tests])
    return [replace(test, holm=p) for test, p in zip(tests, adjusted, strict=True)]


def _evidence(test: _Test, name_of_p: str) -> str:
    sentence = f"{_figures(test)} ({_gap(test, name_of_p)})."
    disagrees = test.holm < SIGNIFICANT and test.contrast.includes_zero
    return f"{sentence} {INTERVAL_DISAGREES}" if disagrees else sentence


def _figures(test: _Test) -> str:
    contrast, (one, other) = test.contrast, test.codes
    first, second = percent_text(contrast.one.value), percent_text(contrast.other.value)
    return f"{contrast.label}: {first} in {one}, {second} in {other}"


def _gap(test: _Test, name_of_p: str) -> str:
    gap = test.contrast.gap
    interval = f"{points_text(gap.value)} points, 95% CI {gap_interval(gap)}"
    return f"{interval}; {name_of_p} {p_text(test.holm, '= ')}"


def _differences(title: str, tests: Sequence[_Test]) -> Table:
    header = ["Polls", "Measure", "First", INTERVAL, "Second", INTERVAL, "Difference", INTERVAL]
    rows: list[list[Cell]] = [
        [" against ".join(test.codes), *contrast_row(test.contrast), p_cell(test.holm)]
        for test in tests
    ]
    return Table(title, [*header, "p", "p (Holm)"], rows, _METHOD)


def _alertness(pair: Sequence[Analysis]) -> Iterator[_Test]:
    if not any(side.study.asks_ideal_only for side in pair):
        values = [_failures(side) for side in pair]
        rates = [mean_share(list(some.values())) for some in values]
        for contrast in contrast_of("Failed the checks", rates, values):
            yield _Test(_codes(pair), contrast, values)


def _failures(side: Analysis) -> Values:
    outcomes = ((record.participant, record.state.outcome) for record in side.study.included)
    failed = {Outcome.COMPLETED: 0.0, Outcome.FAILED_ALERTNESS: 1.0}
    return {who: failed[outcome] for who, outcome in outcomes if outcome in failed}
