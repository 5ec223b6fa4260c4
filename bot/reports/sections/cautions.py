"""What would make a finding mislead if it stood alone, such as a blind spot, ties or a rival."""

from collections.abc import Iterator, Sequence
from statistics import fmean

from bot.reports.data.pace import pace_warning
from bot.reports.data.study import Study
from bot.reports.document import estimate_text, join_words, people_text, round_text
from bot.reports.sections.answers import held_claim
from bot.reports.stats.followers import follow_strangers
from bot.reports.stats.headlines import Analysis, contribution
from bot.reports.stats.inference import FEW, Estimate, mean_share
from strategies.builtin.common import USUAL_MODELS
from strategies.fitting import RIVALS
from strategies.results import Contender, Share, model_title
from strategies.rivals import ONE_ISSUE

IMPRECISE_IDEAL = (
    "An imprecise ideal gives the same answers as unequal weights: a stated ideal may be a few "
    "points off, and this poll has no probes to check that."
)
_MANY_MODELS = 4  # so many are not listed
_ALIKE = 0.85  # a model that makes so many of another's choices passes for it


def blind_spot(analysis: Analysis, leader: Contender, found: Estimate) -> str:
    """What else would give this poll's answer, because of how its questions are built."""
    results, share = analysis.results, leader.share
    if len(analysis.study.counted) < FEW:
        return ""
    if not held_claim(analysis, leader, found):
        return results.blind_spot
    if results.any_ideal_scores and share == results.headlines[0]:
        strangers = follow_strangers(analysis.study, USUAL_MODELS)
        reached = round_text(fmean(contribution(share, x[share.score]) for x in strangers))
        return (
            "This does not show that the stated ideal is the peak: people who chose flawlessly by "
            f"someone else's ideal would score about {reached}."
        )
    return leader.caution or _alike_models(analysis, leader)


def _alike_models(analysis: Analysis, winner: Contender) -> str:
    """The usual models that predict the winning model's side of the pairs too."""
    if not (winner.model and winner.share.is_mean):
        return ""
    others = (model for model in USUAL_MODELS if model != winner.model)
    if not (alike := [x for x in others if (analysis.reached(winner.share, x) or 0) >= _ALIKE]):
        return ""
    return (
        f"This does not show that people follow {model_title(winner.model)}: "
        f"{_titles(alike, 'and')} would predict these choices about as well."
    )


def is_about_weights(analysis: Analysis) -> bool:
    """Whether the poll looks for unequal weights or for asymmetry."""
    return analysis.results.asks_about_weights or analysis.results.about_asymmetry


def ideal_caution(analysis: Analysis) -> str:
    """That an imprecise ideal could pass for the asymmetry in question, unless probes say not.

    The fits, which `asks_about_weights` rests on, allow for what the probes show.
    """
    if not is_about_weights(analysis):
        return ""
    if not analysis.extras.left_ideal:
        return IMPRECISE_IDEAL
    if analysis.results.asks_about_weights or analysis.extras.shows_exact_ideals:
        return ""
    return f"An imprecise ideal gives the same answers. {probes_sentence(analysis)}"


def pace_caution(study: Study) -> str:
    """That many of those who count were too fast to have read the questions, if so."""
    warning = pace_warning(sum(record.too_fast for record in study.counted), len(study.counted))
    return f"{warning} /show {study.poll.code} lists them." if warning else ""


def probes_sentence(analysis: Analysis) -> str:
    """How often people left their own ideal. Empty without probes."""
    if (left := mean_share(list(analysis.extras.left_ideal.values()))) is None:
        return ""
    return (
        f"People left their own ideal for a budget 5 points away in {estimate_text(left)} of the "
        "probes."
    )


def repeats_sentence(analysis: Analysis) -> str:
    """How often people agreed with themselves. Empty without repeats."""
    if (agreed := mean_share(list(analysis.extras.same_pair.values()))) is None:
        return ""
    return (
        f"People agreed with themselves in {estimate_text(agreed)} of repeated pairs. Slips alone "
        "keep any figure of consistency from 100%."
    )


def ties(analysis: Analysis, share: Share, estimate: Estimate) -> Iterator[str]:
    """The ceilings that could account for the headline, or that hold for every model."""
    ceilings = analysis.ceilings(share) if estimate.value < 1 else {}
    models = analysis.results.headlines[0].followers  # indifference holds for either side
    indifferent = [model for model in models if analysis.followers(model).indifferent]
    near = {m: x for m, x in ceilings.items() if m not in indifferent and x >= estimate.low}
    if indifferent and analysis.is_toss_up(share) and not analysis.rivalry.better()[0]:
        is_all = len(indifferent) == len(models) >= _MANY_MODELS
        whose = "the usual utility models" if is_all else _titles(indifferent, "or")
        yield (
            f"Flawless followers of {whose} are indifferent in these questions, and would look "
            "like random tappers."
        )
    if near and (len(ceilings) == len(share.followers) or min(near.values()) <= estimate.high):
        limits = (f"of {model_title(m)} at about {x:.0%}" for m, x in near.items())
        yield f"Ties would keep flawless followers {', and '.join(limits)}."


def counter_models(analysis: Analysis, share: Share, estimate: Estimate) -> Iterator[str]:
    """The models that lack the property in question, and would reach the headline all the same."""
    if share == analysis.results.headlines[0] and analysis.is_above_chance(share):
        for model in analysis.results.counter_models:
            if (reached := analysis.reached(share, model) or 0) >= estimate.low:
                yield (
                    f"{model_title(model)} lacks this property, yet its flawless followers would "
                    f"reach about {reached:.0%} here."
                )


def better_rivals(analysis: Analysis, models: Sequence[str]) -> list[str]:
    """The rules of thumb that fit better, or that pass for the `models` that a finding names."""
    rivalry = analysis.rivalry
    sentences = [*_fit(analysis, "clearly better than", *rivalry.better())]
    if ONE_ISSUE in rivalry.better()[0] and not analysis.extras.left_ideal:
        sentences[0] += " An imprecise ideal can look like that."
    if alike := {model: rivals for model in models if (rivals := rivalry.lookalikes(model))}:
        pairs = (f"{model_title(m)} from simply {_titles(x, 'or')}" for m, x in alike.items())
        sentences.append(f"For most people, these questions cannot tell {', nor '.join(pairs)}.")
    return sentences


def equal_rivals(analysis: Analysis, found: Estimate) -> list[str]:
    """The rules of thumb that fit as well as any model, or could give the headline `found`."""
    rivalry = analysis.rivalry
    sentences = [*_fit(analysis, "as well as", *rivalry.as_good())]
    if not (sentences or rivalry.describes_most or analysis.has_slow_tappers):
        sentences += _could_give_as_much(analysis, found)
    return sentences


def _fit(analysis: Analysis, how: str, rivals: Sequence[str], people: int) -> Iterator[str]:
    if rivals:
        yield (
            f"For {people:,} of {people_text(len(analysis.study.counted))}, a rule of thumb fits "
            f"the answers {how} any utility model tried: {_titles(rivals, 'or')}."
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
        yield f"A rule of thumb could give as much: {_titles(rivals, 'or')}."


def _titles(names: Sequence[str], last: str) -> str:
    return join_words(list(map(model_title, names)), last)
