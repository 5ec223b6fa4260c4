"""Each participant against every candidate, beside random tapping on the same questions."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from itertools import permutations
from math import ceil
from statistics import fmean
from typing import Any

import numpy as np

from strategies.fitting.comparisons import Comparisons
from strategies.fitting.evidence import verdict
from strategies.fitting.families import FAMILIES, best_solutions
from strategies.fitting.people import Asked, Given, People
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
from strategies.fitting.tappers import adaptive_tapper, fixed_tapper
from strategies.fitting.weighing import Weigher
from strategies.models import Floats
from strategies.strategy import Strategy

_MAX_TAPPERS = 200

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
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> PollFit:
    """Fit everyone. `progress(done, total)` follows every step, and may raise to stop the work.

    `extra_models` join the built-in ones: l3, say, or a plug-in. `classes` are the models and
    families among which the `shares` are estimated. Give the `strategy` if it is a plug-in that
    adapts, so that random tappers are asked as it would ask them. If anyone answered probes,
    `shifted_ideal` is a candidate too.
    """
    classes = class_names(classes)
    people = People(participants, [*extra_models, *(c for c in classes if c not in NO_MODELS)])
    adapted = strategy.adapts if strategy else people.adapted
    for_tappers = _tapper_questions(people)
    steps = people.count + len(for_tappers)
    fits: dict[int, Fit] = {}
    overlaps = np.zeros(())
    for questions, weigher, members in people.each_group():
        overlaps = overlaps + questions.overlaps * len(members)
        fit = cache(partial(_fit, questions, weigher, adapted))  # many also give the same answers
        for place, given in members:
            fits[place] = fit(given)
            progress(len(fits), steps)
    rng, tapped = np.random.default_rng(0), []
    for ideal, tests, _ in for_tappers:
        models, shifts = people.models(len(ideal)), Shifts(ideal) if people.have_probes else None
        if adapted:
            tapped.append(adaptive_tapper(strategy, ideal, len(tests), models, shifts, rng))
        else:
            tapped.append(fixed_tapper(ideal, tests, shifts, rng))
        progress(people.count + len(tapped), steps)
    return _summary([fits[place] for place in range(people.count)], tapped, overlaps, classes)


def weigh_poll(
    participants: Iterable[Answered], *, extra_models: Iterable[str] = ()
) -> tuple[tuple[tuple[str, ...], ...], tuple[Overlap, ...]]:
    """Give the verdicts, in order, and the overlaps of `fit_poll`, without its slow searches."""
    everyone, overlaps = weigh_people(participants, extra_models)
    return tuple(person.verdict for person in everyone), overlaps


def weigh_people(
    participants: Iterable[Answered],
    extra_models: Iterable[str] = (),
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> tuple[list[Weighed], tuple[Overlap, ...]]:
    """Like `weigh_poll`, but with each person's evidence, from which the shares are estimated."""
    people, weighed = People(participants, extra_models), {}
    names, overlaps = [], np.zeros(())
    for questions, weigher, members in people.each_group():
        names, overlaps = list(questions.columns), overlaps + questions.overlaps * len(members)
        alike = (*questions.inseparable, *questions.indistinguishable)
        for place, given in members:
            weighed[place] = Weighed(weigher.weigh(given.tests + given.probes).evidences, alike)
            progress(len(weighed), people.count)
    in_order = [weighed[place] for place in range(people.count)]
    return in_order, _overlaps(names, overlaps, people.count)


def _tapper_questions(people: People) -> list[Asked]:
    """The questions for each random tapper: those of evenly spaced participants."""
    asked = [key for key, members in people.groups.items() for _ in members]
    if not asked:
        return []
    # The share explained varies less in a long poll, where each tapper also costs far more.
    answers = fmean(len(each.tests) for each in asked)
    count = min(_MAX_TAPPERS, ceil((_MAX_TAPPERS / answers) ** 2))
    return [asked[int((tapper + 0.5) * len(asked) / count)] for tapper in range(count)]


def _summary(
    fits: Sequence[Fit],
    tapped: Sequence[Mapping[str, int]],
    overlaps: Floats,
    classes: tuple[str, ...],
) -> PollFit:
    candidates = tuple(
        CandidateSummary(
            name=column[0].name,
            explained=fmean(candidate.explained for candidate in column),
            chance=fmean(
                [candidate.chance for candidate in column if candidate.chance is not None]
                or [tapper[column[0].name] for tapper in tapped]
            ),
        )
        for column in zip(*(fit.candidates for fit in fits), strict=True)
    )
    return PollFit(
        fits=tuple(fits),
        candidates=candidates,
        verdicts=_counts(fit.verdict for fit in fits),
        indistinguishable=_counts(group for fit in fits for group in fit.indistinguishable),
        tappers=len(tapped),
        classes=classes,
        overlaps=_overlaps(
            [c.name for c in candidates if c.name not in (*FAMILIES, SHIFTED)], overlaps, len(fits)
        ),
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
    return tuple(Count(names=names, participants=count) for names, count in largest_first)


def _fit(questions: QuestionSet, weigher: Weigher, adapted: bool, given: Given) -> Fit:
    """The counts are of the test questions alone; the evidence is of the probes too."""
    comparisons = Comparisons(questions.orders(given.tests))
    evidences, model, peak = weigher.weigh(given.tests + given.probes)
    counts = dict(_models(questions, comparisons, adapted))
    if weigher.shifts:
        explained = questions.shifted_count(comparisons, weigher.shifts)
        counts[SHIFTED] = {"explained": explained, "chance": None, "model": model, "peak": peak}
    counts.update(_families(questions, comparisons))
    candidates = tuple(
        CandidateFit(
            name=name,
            evidence=fmean(evidences[name].by_noise),
            evidence_by_noise=evidences[name].by_noise,
            evidence_by_haze=evidences[name].by_haze,
            **fields,
        )
        for name, fields in counts.items()
    )
    return Fit(
        answers=len(given.tests),
        candidates=candidates,
        verdict=verdict({candidate.name: candidate.evidence for candidate in candidates}),
        indistinguishable=questions.indistinguishable,
        inseparable=questions.inseparable,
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
