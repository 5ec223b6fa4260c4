"""The finding of a symmetry poll. A slip breaks a group as asymmetry does; repeats tell which."""

from dataclasses import replace

from bot.reports.document import Claimed, Finding, estimate_text
from bot.reports.sections.answers import unless_imprecise
from bot.reports.sections.contrasts import Contrast, contrast_of, gap_interval, p_text, points_text
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import FEW, SIGNIFICANT, mean_share
from strategies.results import Invariance, Share

_NEARLY_ALL = 0.95  # of the groups: this leaves little for either noise or asymmetry to explain
_STEADY = 0.6  # agreement with oneself; tappers, at one half, would show no gap either
_REMEMBERED = "People who remember their first answer would inflate the gap."
_NO_REPEATS = "To tell noise from asymmetry, run the poll with repeats=4."


def symmetry_finding(analysis: Analysis, invariance: Invariance, by_groups: Finding) -> Finding:
    """The finding by the repeats. Without any, `by_groups` with the answer that it allows."""
    contrast = _agreement(analysis)
    answer = _answer(analysis, invariance.term, contrast)
    if contrast is None:
        return replace(by_groups, answer=answer, details=[_NO_REPEATS, *by_groups.details])
    gap = (
        f"The gap is {points_text(contrast.gap.value)} points (95% CI "
        f"{gap_interval(contrast.gap)}; one-sided permutation test, "
        f"p {p_text(_one_sided(contrast), '= ')})."
    )
    has_gap = _has_gap(contrast)
    return Finding(
        answer,
        f"People agreed with themselves in {estimate_text(contrast.one)} of repeated pairs, and in "
        f"{estimate_text(contrast.other)} of the same pairs {invariance.change}.",
        cautions=[*([_REMEMBERED] if has_gap else []), *by_groups.cautions],
        details=[gap, *([] if has_gap else [_REMEMBERED]), *by_groups.details],
    )


def symmetry_answer(analysis: Analysis, invariance: Invariance) -> str:
    """The first sentence of `symmetry_finding`."""
    return _answer(analysis, invariance.term, _agreement(analysis))


def _agreement(analysis: Analysis) -> Contrast | None:
    """With a repeated pair, against that with its variants. None without repeats."""
    values = (analysis.extras.same_pair, analysis.extras.changed_pair)
    estimates = [mean_share(list(shares.values())) for shares in values]
    return next(contrast_of("", estimates, values, analysis.is_rough), None)


def _one_sided(contrast: Contrast) -> float:
    """The p-value, given that asymmetry can only widen the gap."""
    return contrast.p / 2 if contrast.gap.value > 0 else 1 - contrast.p / 2


def _has_gap(contrast: Contrast) -> bool:
    return contrast.has_enough_people and _one_sided(contrast) < SIGNIFICANT


def _answer(analysis: Analysis, term: str, contrast: Contrast | None) -> str:
    if contrast and _has_gap(contrast):
        return _fails(analysis, term)
    if answer := _by_groups(analysis, analysis.results.headlines[0], term):
        return answer
    if contrast is None:
        return f"This poll cannot tell noise from asymmetry, so {term} stays open."
    if contrast.has_enough_people and contrast.one.low >= _STEADY:
        return f"This poll finds no asymmetry: {term} may hold, or fail too mildly to show."
    return f"This poll cannot tell whether {term} holds: noise could explain the answers."


def _by_groups(analysis: Analysis, groups: Share, term: str) -> str:
    """An answer that needs no repeats, if there is one: noise never falls below random tapping."""
    found = analysis.estimate(groups)
    if found is None or len(analysis.study.counted) < FEW or analysis.study.is_self_selected:
        return ""
    if analysis.is_above_chance(groups):
        return Claimed(f"Mostly yes: {term} holds.", "holds") if found.value >= _NEARLY_ALL else ""
    return _fails(analysis, term) if analysis.differs_from_chance(groups) else ""


def _fails(analysis: Analysis, term: str) -> str:
    return Claimed(unless_imprecise(analysis, f"No: {term} fails."), "fails")
