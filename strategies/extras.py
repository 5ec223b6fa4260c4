"""Probes and repeats: the questions that may follow a strategy's own, and that no score counts.

A probe sets the ideal against a neighbour, which shows whether the stated ideal is the true peak.
A repeat asks a test question again, which shows how often a person agrees with themselves.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from strategies.budgets import STEP, Budget, transferred
from strategies.questions import PROBE, REPEAT, TEST, Answer, Option, Question, ranked_roles

IDEAL, NEIGHBOUR = "ideal", "neighbour"  # the roles in a probe
REPEAT_OF = "repeat_of"  # a repeat's tag: the number, from 1, of its original among all shown
MAX_PROBES = 20

TAG_MEANINGS = {
    "tag_from_issue": "In a probe, the issue from which the neighbour takes 5 points",
    "tag_to_issue": "In a probe, the issue to which the neighbour gives 5 points",
    f"tag_{REPEAT_OF}": "In a repeat, the number of the question that it asks again",
}

_GROUP = "group"  # repeats are spread over the values of this tag, where questions have it

_Move = tuple[int, int]  # the issue that loses and the one that gains, from 0


def extra_questions(
    ideal: Budget, own: Sequence[Question], seed: int, probes: int, repeats: int
) -> list[Question]:
    """The probes and then the repeats that follow `own`, which is all that was shown before.

    ValueError if these questions cannot have so many.
    """
    if not probes and not repeats:
        return []
    pairs = [place for place, question in enumerate(own) if _is_one_year_pair(question)]
    _check_counts(len(pairs), probes, repeats)
    # Streams of their own, so that neither changes the other or the strategy's questions.
    for_probes, for_repeats = np.random.default_rng(seed).spawn(2)
    repeated = _places_to_repeat(own, pairs, repeats, for_repeats)
    return [*_probes(ideal, probes, for_probes), *(_repeat(own, place) for place in repeated)]


def left_ideal(questions: Sequence[Question], answers: Sequence[Answer]) -> list[bool]:
    """For each answered probe, whether the neighbour was chosen."""
    return [
        ranked_roles(question, answer)[0] == NEIGHBOUR
        for question, answer in zip(questions, answers, strict=False)
        if question.kind == PROBE
    ]


def agreed_with_self(questions: Sequence[Question], answers: Sequence[Answer]) -> list[bool]:
    """For each answered repeat, whether the same budget was chosen as the first time."""
    agreed = []
    for question, answer in zip(questions, answers, strict=False):
        if question.kind == REPEAT:
            place = int(question.tags[REPEAT_OF]) - 1
            first_choice = questions[place].options[answers[place][0]]
            agreed.append(question.options[answer[0]] == first_choice)
    return agreed


def _is_one_year_pair(question: Question) -> bool:
    options = question.options
    return question.kind == TEST and len(options) == 2 and len(options[0].years) == 1


def _check_counts(pairs: int, probes: int, repeats: int) -> None:
    if not 0 <= probes <= MAX_PROBES:
        raise ValueError(f"probes is a number from 0 to {MAX_PROBES}, not {probes}.")
    if not pairs:
        raise ValueError(
            "probes and repeats need a strategy that asks pairs of one-year budgets, and this "
            "one asks none. Set both to 0, or choose another strategy."
        )
    if not 0 <= repeats <= pairs:
        raise ValueError(
            f"This poll has {pairs} pairs to ask again, so repeats is a number from 0 to {pairs}, "
            f"not {repeats}."
        )


def _probes(ideal: Budget, count: int, rng: Generator) -> list[Question]:
    """Each neighbour once. An ideal with too few meets them again, with the letters swapped."""
    moves, first_letter = _moves(ideal, rng), int(rng.integers(2))
    probes: list[Question] = []
    while missing := count - len(probes):
        lap = [
            _probe(ideal, move, letter=(first_letter + index) % 2)
            for index, move in enumerate(moves[:missing])
        ]
        probes += [lap[index] for index in rng.permutation(len(lap))]
        first_letter += 1
    return probes


def _moves(ideal: Budget, rng: Generator) -> list[_Move]:
    """Every move of 5 points, in an order whose start has each issue lose and gain equally often.

    Moves that leave an issue with nothing come last: people react to a zero as such.
    """
    issues = rng.permutation(len(ideal)).tolist()
    moves = [
        (loser, issues[(place + offset) % len(issues)])
        for offset in range(1, len(issues))
        for place, loser in enumerate(issues)
        if ideal[loser] >= STEP
    ]
    return sorted(moves, key=lambda move: ideal[move[0]] == STEP)


def _probe(ideal: Budget, move: _Move, letter: int) -> Question:
    loser, gainer = move
    options = [Option(NEIGHBOUR, (transferred(ideal, STEP, loser, gainer),))]
    options.insert(letter, Option(IDEAL, (ideal,)))
    return Question(PROBE, tuple(options), {"from_issue": loser + 1, "to_issue": gainer + 1})


def _places_to_repeat(
    own: Sequence[Question], pairs: Sequence[int], count: int, rng: Generator
) -> list[int]:
    """Random pairs, one of each group before a second of any, in the order first asked."""
    shuffled = rng.permutation(pairs).tolist()
    # The question just answered is the easiest to remember, so it is its group's last resort.
    shuffled.sort(key=lambda place: place == len(own) - 1)
    taken: Counter[object] = Counter()
    laps = {}
    for place in shuffled:
        group = own[place].tags.get(_GROUP)
        laps[place] = taken[group]
        taken[group] += 1
    return sorted(sorted(shuffled, key=laps.__getitem__)[:count])


def _repeat(own: Sequence[Question], place: int) -> Question:
    original = own[place]
    tags = {**original.tags, REPEAT_OF: place + 1}
    return Question(REPEAT, original.options[::-1], tags)
