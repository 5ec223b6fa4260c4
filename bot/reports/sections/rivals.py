"""The sentences of a finding on other explanations: rules of thumb, and unequal weights."""

from collections.abc import Iterator, Sequence

from bot.reports.document import people_text
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import Estimate
from bot.reports.stats.verdicts import join_titles
from strategies.fitting import RIVALS
from strategies.results import model_title


def rival_sentences(analysis: Analysis, found: Estimate, models: Sequence[str]) -> list[str]:
    """`models` are those that the finding names."""
    rivalry = analysis.rivalry
    sentences = [*_fit(analysis, "clearly better than", *rivalry.better())]
    if alike := {model: rivals for model in models if (rivals := rivalry.lookalikes(model))}:
        pairs = (f"{model_title(m)} from simply {join_titles(x, 'or')}" for m, x in alike.items())
        sentences.append(f"For most people, these questions cannot tell {', nor '.join(pairs)}.")
    if not sentences:
        sentences += _fit(analysis, "as well as", *rivalry.as_good())
    if not (sentences or rivalry.describes_most or analysis.has_slow_tappers):
        sentences += _could_give_as_much(analysis, found)
    return sentences


def _fit(analysis: Analysis, how: str, rivals: Sequence[str], people: int) -> Iterator[str]:
    if rivals:
        yield (
            f"For {_out_of(analysis, people)}, a rule of thumb fits the answers {how} any utility "
            f"model tried: {join_titles(rivals, 'or')}."
        )


def _could_give_as_much(analysis: Analysis, found: Estimate) -> Iterator[str]:
    """Where verdicts are few or there are no fits, a rival is judged by the headline it gives."""
    share = analysis.headline
    if share is None or not analysis.is_above_chance(share):
        return
    chance = analysis.expected(share) or 0
    reached = {rival: analysis.reached(share, rival) or 0 for rival in RIVALS}
    # Halfway, or an indifferent rival's luck would reach a headline just above random tapping.
    bar = max(found.low, (chance + found.value) / 2)
    if rivals := [rival for rival, value in reached.items() if value >= bar]:
        yield f"A rule of thumb could give as much: {join_titles(rivals, 'or')}."


def weights_sentences(analysis: Analysis) -> Iterator[str]:
    rivalry = analysis.rivalry
    if not (analysis.results.asks_about_weights and (fitted := len(rivalry.verdicts))):
        return
    clause = f"Unequal weights fit clearly better for {_out_of(analysis, rivalry.weighted)}"
    if rivalry.shows_weights:
        yield f"{clause}."
        return
    if rivalry.weighted:
        yield f"{clause}, which luck alone could give. Mild weights often go unseen."
    else:
        among = f" in a sample of {fitted}" if fitted < len(analysis.study.counted) else ""
        yield f"Nobody{among} needs unequal weights: something simpler fits about as well."


def _out_of(analysis: Analysis, people: int) -> str:
    fitted = len(analysis.rivalry.verdicts)
    sample = "a sample of " if fitted < len(analysis.study.counted) else ""
    return f"{people:,} of {sample}{people_text(fitted)}"
