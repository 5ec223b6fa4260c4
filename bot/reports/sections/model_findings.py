"""The findings of the polls that ask which model describes people, or whether weights do.

They rest on the population's shares. A head count of each person's likeliest model would take
noise for followers, and would give one quantity two figures.
"""

from collections.abc import Iterator
from dataclasses import replace

from bot.reports.data.elsewhere import SheetStudy
from bot.reports.data.shares import CLEAR, KindShares
from bot.reports.data.study import Study
from bot.reports.document import Claimed, Finding, estimate_text, join_words
from bot.reports.sections.cautions import IMPRECISE_IDEAL, is_about_weights
from bot.reports.sections.shares import as_estimate, is_telling, kind_title
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import FEW
from strategies.builtin.adaptive import Adaptive
from strategies.builtin.general_asymmetry import GeneralAsymmetry
from strategies.builtin.model_tournament import ModelTournament
from strategies.fitting import RIVALS, PopulationShare
from strategies.fitting.shares import NONE
from strategies.results import capitalized

_MOST, _MANY = 0.5, 0.25  # where an interval must start, for these words
_SURE = 0.95  # the probability with which a kind must be the largest, to be called so
_WEIGHTS_MEANING = "some issues, or cuts, count more than others"
_TAPPING = "most people's answers are too close to random."
_NOT_A_COUNT = (
    "These shares are estimated from everyone's answers together, and are no head counts."
)


def is_led_by_shares(study: Study) -> bool:
    """Whether the poll's finding is that of `shares_finding`."""
    asks_which = isinstance(study.strategy, Adaptive | GeneralAsymmetry | ModelTournament)
    return asks_which or isinstance(study, SheetStudy)


def shares_finding(analysis: Analysis) -> Finding:
    """The finding of a poll that `is_led_by_shares`, in which someone counts."""
    shares = analysis.rivalry.shares
    assert shares
    if isinstance(analysis.study.strategy, GeneralAsymmetry) and shares.weights:
        question, first = "whether people have unequal weights", shares.weights
        found = _whether_weights(analysis, shares, first)
    else:
        question, first = "which model describes people", shares.kinds[0]
        found = _which_model(analysis, shares)
    if len(analysis.study.counted) < FEW:
        found = replace(found, answer=f"Too few people count so far to tell {question}.")
    elif not found.answer or analysis.study.is_self_selected:
        found = replace(found, answer=f"This poll cannot tell {question}.")
    label = f"Estimated share of {kind_title(shares, first)}"
    return replace(found, details=[_NOT_A_COUNT], point=(label, as_estimate(first)))


def weights_sentences(analysis: Analysis) -> Iterator[str]:
    """For a poll that `asks_about_weights`: how many people have them."""
    shares = analysis.rivalry.shares
    if analysis.results.asks_about_weights and shares and (weights := shares.weights):
        figure = f"an estimated {_of_people(weights)}"
        if weights.low > CLEAR:
            yield f"Unequal weights fit clearly better for {figure}."
        else:
            yield f"The answers show no need for unequal weights, which describe {figure}."


def _which_model(analysis: Analysis, shares: KindShares) -> Finding:
    """Its answer is empty if the poll cannot tell."""
    first = shares.kinds[0]
    shown = shares.clear if first in shares.clear else [first, *shares.clear]
    figures = [f"{kind_title(shares, kind)} {estimate_text(as_estimate(kind))}" for kind in shown]
    figure = f"Estimated share of the people: {'; '.join(figures)}."
    beside = [] if shares.weights in shown else list(weights_sentences(analysis))
    # A poll that is about weights has this caution from the start.
    warns = shares.weights in shown and not (shares.has_probes or is_about_weights(analysis))
    return Finding(_leader(shares), figure, beside, cautions=[IMPRECISE_IDEAL] if warns else [])


def _leader(shares: KindShares) -> str:
    first = shares.kinds[0]
    models = list(filter(is_telling, shares.clear))
    if first.names == (NONE,) and first.low > _MOST:
        return f"No model shows: {_TAPPING}"
    if not models:
        return ""
    fits = "fit best" if models[0] == shares.weights and shares.has_probes else "fits best"
    subject = capitalized(kind_title(shares, models[0]))
    if models[0].low > _MOST:
        return Claimed(f"{subject} {fits} for most people.", *models[0].names)
    if models[0] == first and shares.lead >= _SURE:
        return Claimed(f"{subject} {fits} for the largest group of people.", *first.names)
    if len(models) > 1:
        titles = [kind_title(shares, kind) for kind in models]
        return Claimed(f"People differ: some follow {join_words(titles, 'and some')}.", "differ")
    who = "many" if models[0].low > _MANY else "some"
    return f"{subject} {fits} for {who} people, but this poll cannot tell which model leads."


def _whether_weights(analysis: Analysis, shares: KindShares, weights: PopulationShare) -> Finding:
    """Its answer is empty if the poll cannot tell."""
    first, answer = shares.kinds[0], ""
    if weights.low > CLEAR:
        who = "most people" if weights.low > _MOST else "some people"
        answer = f"Yes, for {who}: {_WEIGHTS_MEANING}."
        if not shares.has_probes:
            answer = f"Perhaps: {who} answer as if {_WEIGHTS_MEANING}."
        answer = Claimed(answer, "weights")
    elif first.names == (NONE,) and first.low > _MOST:
        answer = f"No weights show: {_TAPPING}"
    elif weights.high < _MOST:
        answer = "Not for most people: simpler models, without asymmetry, do as well."
    figure = " ".join(weights_sentences(analysis))
    rivals = list(filter(_is_rival, shares.clear))
    cautions = [
        f"For an estimated {_of_people(kind)}, a rule of thumb fits the answers clearly "
        f"better than any utility model tried: {kind_title(shares, kind)}."
        for kind in rivals
    ]
    return Finding(answer, figure, cautions=cautions)


def _is_rival(kind: PopulationShare) -> bool:
    return set(kind.names) <= set(RIVALS)


def _of_people(share: PopulationShare) -> str:
    return f"{estimate_text(as_estimate(share))} of the people"
