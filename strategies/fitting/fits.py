"""Each participant against every candidate, beside random tapping on the same questions."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import count, permutations
from statistics import fmean
from typing import Any

import numpy as np

from strategies.fitting.comparisons import Comparisons
from strategies.fitting.evidence import verdict
from strategies.fitting.families import best_solutions
from strategies.fitting.people import Given, People
from strategies.fitting.poll_fit import PollFit
from strategies.fitting.question_set import QuestionSet
from strategies.fitting.results import (
    Answered,
    CandidateFit,
    CandidateSummary,
    Count,
    Fit,
    Overlap,
)
from strategies.fitting.shares import NO_MODELS, Weighed, class_names
from strategies.fitting.shifts import SHIFTED, Shifts
from strategies.fitting.tappers import Tappers
from strategies.fitting.weighing import NOISE_LEVELS
from strategies.models import Floats
from strategies.strategy import Strategy

_Progress = Callable[[int, int], object]  # what is done, and of how much
_Counts = Iterator[tuple[str, dict[str, Any]]]  # the fields of each CandidateFit but its evidence


def fit_participant(answered: Answered, *, extra_models: Iterable[str] = ()) -> Fit:
    """Fit one participant, with every candidate's `chance` on that participant's own questions.

    `extra_models` join the built-in ones: l3, say, or a plug-in.
    """
    poll = fit_poll([answered], extra_models=extra_models)
    candidates = tuple(
        candidate.model_copy(update={"chance": summary.chance})
        for candidate, summary in zip(poll.fits[0].candidates, poll.candidates, strict=True)
    )
    return poll.fits[0].model_copy(update={"candidates": candidates})


def fit_poll(
    participants: Iterable[Answered],
    *,
    extra_models: Iterable[str] = (),
    classes: Iterable[str] | None = None,
    strategy: Strategy | None = None,
    progress: _Progress = lambda done, total: None,
) -> PollFit:
    """Fit everyone. `progress(done, total)` follows every step, and may raise to stop the work.

    `extra_models` join the built-in ones: l3, say, or a plug-in. `classes` are the models and
    families among which the `shares` are estimated. Give the `strategy` if it is a plug-in that
    adapts, so that random tappers are asked as it would ask them. If anyone answered probes,
    `shifted_ideal` is a candidate too.
    """
    classes = class_names(classes)
    people = People(participants, [*extra_models, *(c for c in classes if c not in NO_MODELS)])
    tappers, steps = Tappers(people, strategy), count(1)
    total = 2 * people.count + len(tappers.asked)

    def tick() -> None:
        progress(next(steps), total)

    weighed, overlaps = weigh(people, tick)
    fits = dict(each_fit(people, weighed, tappers.adapted, tick))
    in_order, chances = [fits[place] for place in range(people.count)], tappers.chances(tick)
    return PollFit(
        fits=tuple(in_order),
        candidates=tuple(_summaries(in_order, chances)),
        verdicts=_counts(fit.verdict for fit in in_order),
        indistinguishable=_counts(group for fit in in_order for group in fit.indistinguishable),
        tappers=len(tappers.asked),
        classes=classes,
        overlaps=overlaps,
    )


def weigh_poll(
    participants: Iterable[Answered], *, extra_models: Iterable[str] = ()
) -> tuple[tuple[tuple[str, ...], ...], tuple[Overlap, ...]]:
    """Give the verdicts, in order, and the overlaps of `fit_poll`, without its slow searches."""
    everyone, overlaps = weigh_people(participants, extra_models)
    return tuple(person.verdict for person in everyone), overlaps


def weigh_people(
    participants: Iterable[Answered], extra_models: Iterable[str] = ()
) -> tuple[list[Weighed], tuple[Overlap, ...]]:
    """Like `weigh_poll`, but with each person's evidence, from which the shares are estimated."""
    return weigh(People(participants, extra_models), lambda: None)


def weigh(people: People, tick: Callable[[], object]) -> tuple[list[Weighed], tuple[Overlap, ...]]:
    """The quick half of a fit: everyone's evidence, in order. `tick` follows each person."""
    weighed, names, overlaps = {}, [], np.zeros(())
    for ideal, questions, members in people.each_group():
        names, overlaps = list(questions.columns), overlaps + questions.overlaps * len(members)
        alike = questions.inseparable, questions.indistinguishable
        weighing = cache(people.weigher(ideal).weigh)  # many also give the same answers
        for place, given in members:
            weighed[place] = Weighed(weighing(given.tests + given.probes), *alike)
            tick()
    in_order = [weighed[place] for place in range(people.count)]
    return in_order, _overlaps(names, overlaps, people.count)


def each_fit(
    people: People, weighed: Sequence[Weighed], adapted: bool, tick: Callable[[], object]
) -> Iterator[tuple[int, Fit]]:
    """The slow half, with the counts: each person's position and fit, in no useful order."""
    for ideal, questions, members in people.each_group():
        fits: dict[Given, Fit] = {}
        for place, given in members:
            if given not in fits:
                shifts = people.weigher(ideal).shifts
                fits[given] = _fit(questions, shifts, adapted, given, weighed[place])
            yield place, fits[given]
            tick()


def _summaries(fits: Sequence[Fit], tapped: Mapping[str, float]) -> Iterator[CandidateSummary]:
    for column in zip(*(fit.candidates for fit in fits), strict=True):
        exact = [candidate.chance for candidate in column if candidate.chance is not None]
        yield CandidateSummary(
            name=column[0].name,
            explained=fmean(candidate.explained for candidate in column),
            chance=fmean(exact) if exact else tapped[column[0].name],
        )


def _overlaps(names: Sequence[str], sums: Floats, people: int) -> tuple[Overlap, ...]:
    """From `QuestionSet.overlaps`, summed over the people."""
    found = (
        Overlap(name=a, other=b, agreement=sums[0, i, j] / people, inseparable=int(sums[1, i, j]))
        for (i, a), (j, b) in permutations(enumerate(names), 2)
    )
    return tuple(sorted(found, key=lambda overlap: -overlap.agreement))


def _counts(groups: Iterable[tuple[str, ...]]) -> tuple[Count, ...]:
    largest_first = sorted(Counter(groups).items(), key=lambda item: (-item[1], item[0]))
    return tuple(Count(names=names, participants=people) for names, people in largest_first)


def _fit(
    questions: QuestionSet, shifts: Shifts | None, adapted: bool, given: Given, weighed: Weighed
) -> Fit:
    """The counts are of the test questions alone; the evidence is of the probes too."""
    comparisons = Comparisons(questions.orders(given.tests))
    names, table, model, peak = weighed.weighing
    counts = dict(_models(questions, comparisons, adapted))
    if shifts:
        explained = questions.shifted_count(comparisons, shifts)
        counts[SHIFTED] = {"explained": explained, "chance": None, "model": model, "peak": peak}
    counts.update(_families(questions, comparisons))
    evidences, levels = weighed.evidences, dict(zip(names, table.tolist(), strict=True))
    candidates = tuple(
        CandidateFit(
            name=name,
            evidence=evidences[name],
            evidence_by_noise=levels[name][:NOISE_LEVELS],
            evidence_by_haze=levels[name][NOISE_LEVELS:],
            **fields,
        )
        for name, fields in counts.items()
    )
    return Fit(
        answers=len(given.tests),
        candidates=candidates,
        verdict=verdict(evidences),
        indistinguishable=weighed.indistinguishable,
        inseparable=weighed.inseparable,
    )


def _models(questions: QuestionSet, comparisons: Comparisons, adapted: bool) -> _Counts:
    """The counts of the models and rivals. Like a family, one_issue has its best member's."""
    counts = comparisons.explained(questions.model_signs(comparisons)).tolist()
    for name, columns in questions.columns.items():
        own = counts[columns]
        # Adapted questions have no exact chance, as a tapper would have been asked others.
        chance = None if adapted or len(own) > 1 else questions.model_chances[columns.start]
        issue = own.index(max(own)) + 1 if len(own) > 1 else None
        yield name, {"explained": max(own), "chance": chance, "issue": issue}


def _families(questions: QuestionSet, comparisons: Comparisons) -> _Counts:
    solutions = best_solutions(questions.gaps(comparisons), comparisons)
    for family, (explained, r, weights) in solutions.items():
        issues = len(weights) // 2
        sides = {"loss_weights": weights[:issues], "gain_weights": weights[issues:]}
        yield family, {"explained": explained, "chance": None, "r": r, **sides}
