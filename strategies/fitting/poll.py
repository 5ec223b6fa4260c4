"""A whole poll's fits, beside random tapping on the same questions."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, partial
from math import ceil
from statistics import fmean

import numpy as np

from strategies.budgets import Budget
from strategies.fitting.costs import FAMILIES
from strategies.fitting.participant import fit_orders, read
from strategies.fitting.question_set import Options, QuestionSet, Ranking, options_of
from strategies.fitting.results import Answered, CandidateSummary, Count, Fit, PollFit
from strategies.models import Model, canonical_model, find_model

MODELS = ("l1", "l2", "linf", "leontief", "anti_leontief", "kl", "cosine")

_MOST_TAPPERS = 200

_Asked = tuple[Budget, Options]
_Groups = Mapping[_Asked, Sequence[tuple[int, list[Ranking]]]]  # each one's place and rankings


def fit_participant(answered: Answered, *, extra_models: Iterable[str] = ()) -> Fit:
    """One participant, with every candidate's `chance` on that participant's own questions."""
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
    progress: Callable[[int, int], object] = lambda done, total: None,
) -> PollFit:
    """Fit everyone. `progress(done, total)` follows every step, and may raise to stop the work.

    `extra_models` join the built-in ones: l3, say, or a plug-in.
    """
    models = {name: find_model(name) for name in (*MODELS, *map(canonical_model, extra_models))}
    groups = _grouped(participants)
    count, seats = sum(map(len, groups.values())), _seats(groups)
    fits: dict[int, Fit] = {}
    tapped: list[dict[str, int]] = []
    for place, fit in _fits(groups, models):
        fits[place] = fit
        progress(len(fits), count + len(seats))
    for explained in _tappers(seats):
        tapped.append(explained)
        progress(count + len(tapped), count + len(seats))
    return _summary([fits[place] for place in range(count)], tapped)


def _grouped(participants: Iterable[Answered]) -> _Groups:
    groups = defaultdict(list)
    for place, (ideal, rankings) in enumerate(map(read, participants)):
        groups[ideal, options_of(rankings)].append((place, rankings))
    return dict(sorted(groups.items()))


def _fits(groups: _Groups, models: Mapping[str, Model]) -> Iterator[tuple[int, Fit]]:
    for (ideal, options), members in groups.items():
        questions = QuestionSet(ideal, options, models)
        fit = cache(partial(fit_orders, questions))  # many also give the same answers
        yield from ((place, fit(questions.orders(rankings))) for place, rankings in members)


def _seats(groups: _Groups) -> list[_Asked]:
    """The questions for each random tapper: those of evenly spaced participants."""
    asked = [key for key, members in groups.items() for _ in members]
    if not asked:
        return []
    # The share explained varies less in a long poll, where each tapper also costs far more.
    answers = fmean(len(options) for _, options in asked)
    count = min(_MOST_TAPPERS, ceil((_MOST_TAPPERS / answers) ** 2))
    return [asked[int((seat + 0.5) * len(asked) / count)] for seat in range(count)]


def _tappers(seats: Iterable[_Asked]) -> Iterator[dict[str, int]]:
    """How many answers each family explains, by the same exact search as for people."""
    rng = np.random.default_rng(0)
    for ideal, options in seats:
        questions = QuestionSet(ideal, options, {})
        solutions = questions.solutions(questions.random_orders(rng), FAMILIES)
        yield {family: solutions[family].explained for family in FAMILIES}


def _summary(fits: Sequence[Fit], tapped: Sequence[Mapping[str, int]]) -> PollFit:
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
    )


def _counts(groups: Iterable[tuple[str, ...]]) -> tuple[Count, ...]:
    largest_first = sorted(Counter(groups).items(), key=lambda item: (-item[1], item[0]))
    return tuple(Count(names=names, participants=count) for names, count in largest_first)
