"""A poll's finding: the answer, its figure, and what would make it mislead if it stood alone."""

from collections.abc import Iterator
from dataclasses import replace

from bot.reports.document import Finding, ci_text, estimate_text, round_text
from bot.reports.sections import cautions
from bot.reports.sections.answers import answer, camps_sentence, leanings, splits_people
from bot.reports.sections.exclusions import exclusions_that_matter
from bot.reports.sections.group_budget import budget_finding
from bot.reports.sections.model_findings import is_led_by_shares, shares_finding, weights_sentences
from bot.reports.sections.model_words import explain_models
from bot.reports.sections.pairs import pairs_finding
from bot.reports.sections.symmetry import symmetry_answer, symmetry_finding
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import FEW, Estimate
from strategies.builtin.own_pairs import OwnPairs
from strategies.results import Contender, Share, model_title

_SELF_SELECTED = "These people were chosen by their score in this very poll, so it tests nothing."


def finding(analysis: Analysis) -> Finding:
    """The poll's finding, with the models that it names explained."""
    study = analysis.study
    if study.strategy is None:
        return Finding(
            "No scores: the strategy's package is not installed.", "The answers are exported."
        )
    if study.asks_ideal_only:
        return budget_finding(study)
    if not study.counted:
        return Finding("No result yet: nobody counts so far.")
    found = _with_common_parts(analysis, _own_finding(analysis))
    found = replace(found, explanation=explain_models([found.answer, found.figure]))
    if not found.explanation:  # then a caution that names a model is the first to do so
        explained = [f"{x} {explain_models([x])}".strip() for x in found.cautions]
        found = replace(found, cautions=explained)
    return found.reworded(study.name_issues)


def answer_alone(analysis: Analysis) -> str:
    """The bold sentence of a poll in which someone counts, without the work of the rest."""
    if is_led_by_shares(analysis.study):
        return shares_finding(analysis).answer
    if isinstance(strategy := analysis.study.strategy, OwnPairs):
        return pairs_finding(analysis, strategy).answer
    if invariance := analysis.results.invariance:
        return symmetry_answer(analysis, invariance)
    leader = analysis.leader
    estimate = analysis.estimate(leader.share) if leader else None
    return answer(analysis, leader, estimate) if leader and estimate else ""


def _own_finding(analysis: Analysis) -> Finding:
    """The parts that depend on the kind of strategy."""
    if is_led_by_shares(analysis.study):
        return shares_finding(analysis)
    if isinstance(strategy := analysis.study.strategy, OwnPairs):
        return pairs_finding(analysis, strategy)
    leader = analysis.leader
    if leader is None or not analysis.results.headlines:
        return Finding("This strategy has no headline share.", "Its scores are in the tables.")
    if (estimate := analysis.estimate(leader.share)) is None:
        return Finding(
            "The headline share is undefined for everyone who counts.", "The rest is in the tables."
        )
    found = _by_headline(analysis, leader, estimate)
    if invariance := analysis.results.invariance:
        return symmetry_finding(analysis, invariance, found)
    if not found.answer:  # a plug-in that words none leads with its figure
        clause, _, bracket = found.figure.removesuffix(").").rpartition(" (")
        return replace(found, answer=f"{clause}.", figure=f"{bracket}.")
    return found


def _with_common_parts(analysis: Analysis, own: Finding) -> Finding:
    """Add what holds for any strategy. Its cautions go first, so that they are never folded."""
    ideal, probes = cautions.ideal_caution(analysis), cautions.probes_sentence(analysis)
    first = [
        _SELF_SELECTED if analysis.study.is_self_selected else "",
        ideal,
        cautions.pace_caution(analysis.study),
    ]
    last = [
        "" if probes in ideal else probes,
        "" if analysis.results.invariance else cautions.repeats_sentence(analysis),
        *analysis.results.notes,
    ]
    return replace(
        own,
        cautions=[*filter(None, first), *own.cautions],
        details=[*own.details, *filter(None, last)],
    )


def _by_headline(analysis: Analysis, leader: Contender, estimate: Estimate) -> Finding:
    share = leader.share
    clause = leader.finding.replace("{}", round_text(estimate.value))
    camps, is_split = camps_sentence(analysis, leader), splits_people(analysis, leader)
    shown = [] if analysis.is_toss_up(share) else [leader]
    named = analysis.results.contenders if is_split else shown
    rivals = cautions.better_rivals(analysis, [side.model for side in named if side.model])
    weights = list(weights_sentences(analysis))
    shows_weights = bool(weights) and analysis.rivalry.shows_weights
    warnings = [
        *(weights if shows_weights else []),
        *rivals,
        *exclusions_that_matter(analysis, share, estimate),
        "" if is_split else camps,
        *cautions.counter_models(analysis, share, estimate),
    ]
    details = [
        *([] if shows_weights else weights),
        *([] if camps else cautions.ties(analysis, share, estimate)),
        *([] if rivals else cautions.equal_rivals(analysis, estimate)),
    ]
    beside = [
        camps if is_split else leanings(analysis, leader),
        _why_no_winner(analysis, leader, estimate),
        "" if camps else _doubt(analysis, share, estimate),
        *_further_figures(analysis),
    ]
    bracket = "; ".join(filter(None, [ci_text(estimate), _baseline(analysis, share)]))
    return Finding(
        answer(analysis, leader, estimate),
        f"{clause} ({bracket}).",
        list(filter(None, beside)),
        cautions=list(filter(None, warnings)),
        details=list(filter(None, details)),
        blind_spot=cautions.blind_spot(analysis, leader, estimate),
    )


def _further_figures(analysis: Analysis) -> Iterator[str]:
    for share in analysis.results.also:
        if found := analysis.estimate(share):
            yield f"{share.label}: {estimate_text(found)}."


def _baseline(analysis: Analysis, share: Share) -> str:
    """A clause on what the figure would be if there were nothing to find."""
    if analysis.study.is_self_selected or (chance := analysis.expected(share)) is None:
        return ""
    if even := analysis.even_crowd.get(share):
        ends = dict.fromkeys(map(round_text, sorted(even)))
        return f"an evenly split crowd would give {' to '.join(ends)}"
    return f"random tapping would give {round_text(chance)}"


def _why_no_winner(analysis: Analysis, leader: Contender, estimate: Estimate) -> str:
    """A sentence if a model passes only one of its two bars, the even crowd and random tapping."""
    even = analysis.even_crowd.get(leader.share)
    if not even or analysis.study.is_self_selected or not analysis.is_toss_up(leader.share):
        return ""
    if estimate.low > max(even):
        return "To name a winner, the share must also be clearly above the 50% of random tapping."
    if analysis.differs_from_chance(leader.share):
        favoured = model_title(str(leader.model))
        return f"That does not show a majority, since these pairs can favour {favoured}."
    return ""


def _doubt(analysis: Analysis, share: Share, estimate: Estimate) -> str:
    """A sentence if the figure says less than its interval suggests."""
    if analysis.study.is_self_selected or (chance := analysis.expected(share)) is None:
        return ""
    if analysis.is_too_short(share):
        return "The poll is too short to show anything: random tappers who count score the same."
    if len(analysis.study.counted) < FEW:
        return "So few people say little."
    if analysis.differs_from_chance(share) or estimate.low <= chance <= estimate.high:
        return ""
    return "Random tapping could give this result by luck."
