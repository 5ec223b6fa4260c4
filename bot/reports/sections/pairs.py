"""The finding and the chart of a poll with own pairs, which have no common side."""

from bot.reports.document import (
    Chart,
    Claimed,
    Finding,
    ci_text,
    join_words,
    people_text,
    round_text,
)
from bot.reports.sections import plots
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import FEW, SIGNIFICANT, exceeds, proportion
from strategies.builtin.own_pairs import OwnPairs

_QUOTED = 3  # pairs, in the finding


def pairs_finding(analysis: Analysis, strategy: OwnPairs) -> Finding:
    """How many pairs have a clear favourite, and the most one-sided of them."""
    study, count, people = analysis.study, len(strategy.pairs), len(analysis.study.counted)
    for_first = [round(sum(analysis.values(share))) for share in analysis.results.headlines]
    majorities = [max(hits, people - hits) for hits in for_first]
    clear = [exceeds(most, people, 0.5, SIGNIFICANT / 2 / count) for most in majorities]
    figures, points = [], []
    for index in sorted(range(count), key=lambda index: -majorities[index])[:_QUOTED]:
        winner, loser = map(_in_a_sentence, strategy.pairs[index])
        if for_first[index] < majorities[index]:
            winner, loser = loser, winner
        found = proportion(majorities[index], people)
        assert found
        doubt = "" if clear[index] else "; no clear favourite"
        figures.append(
            f"In pair {index + 1}, {round_text(found.value)} chose {winner} over {loser} "
            f"({ci_text(found)}{doubt})."
        )
        points.append((f"Pair {index + 1}: {winner} over {loser}", found))
    beside = [
        f"These are the {_QUOTED} most one-sided pairs." if count > _QUOTED else "",
        f"The numbers are for {join_words(study.poll.issue_names(), 'and')}.",
        "Signs mark a shift from the person's ideal." if "+" in "".join(figures) else "",
    ]
    how = "A favourite is clear if luck would hardly give such a majority in any of the pairs."
    return Finding(
        _answer(people, sum(clear), count),
        " ".join(figures),
        list(filter(None, beside)),
        details=[how],
        point=points[0],
    )


def _in_a_sentence(option: str) -> str:
    """With slashes, so that its shares stay apart from the sentence's other numbers."""
    return "the ideal" if set(option.split()) == {"0"} else option.replace(" ", "/")


def _answer(people: int, clear: int, count: int) -> str:
    if people < FEW:
        return "Too few people count so far to tell which options they prefer."
    if not clear:
        return "This poll cannot tell which options people prefer."
    where = f" in {clear} of the {count} pairs" if count > 1 else ""
    return Claimed(f"There is a clear favourite{where}.", "favourite")


def pairs_chart(analysis: Analysis) -> Chart:
    """Each pair's share for its first option."""
    shares = ((share.label, analysis.estimate(share)) for share in analysis.results.headlines)
    points = [plots.Point(label, found, 0.5) for label, found in shares if found]
    people = people_text(len(analysis.study.counted))
    return plots.intervals_chart("People who chose each pair's first option", people, points)
