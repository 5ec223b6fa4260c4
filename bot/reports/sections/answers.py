"""A finding's first sentence: yes, no, which side, two camps, or that the poll cannot tell."""

from bot.reports.document import Claimed, people_text
from bot.reports.stats.camps import FIRM, Camp, firm_camps
from bot.reports.stats.headlines import Analysis, values_of
from bot.reports.stats.inference import FEW, Estimate
from bot.reports.stats.tapping import level_of
from strategies.results import Contender, Share, model_title

_MINORITY = 1 / 3  # of the larger camp
_NEAR = 0.2  # how far above random tapping an interval may end, and still show no sign


def answer(analysis: Analysis, leader: Contender, found: Estimate) -> str:
    """The answer that the leading side's share allows. Empty if the strategy words none."""
    results = analysis.results
    if not results.question:
        return ""
    if len(analysis.study.counted) < FEW:
        return f"Too few people count so far to tell {results.question}."
    if not analysis.study.is_self_selected:
        claim, side = held_claim(analysis, leader, found), leader.model or leader.share.label
        if splits_people(analysis, leader):
            # Only an even crowd to compare with can show that one camp is the larger.
            if claim and analysis.even_crowd:
                return Claimed(f"{claim.removesuffix('.')}, but people split into two camps.", side)
            return Claimed("People split into two camps.", "camps")
        if claim:
            return Claimed(claim, side)
        if results.no_sign and _is_like_tapping(analysis, leader.share, found):
            return results.no_sign
    return f"This poll cannot tell {results.question}."


def held_claim(analysis: Analysis, leader: Contender, found: Estimate) -> str:
    """The strongest of the leader's claims that holds, if any does."""
    held = [claim.text for claim in leader.claims if found.low >= claim.at_least]
    if not (held and analysis.is_above_chance(leader.share)):
        return ""
    return unless_imprecise(analysis, held[0]) if leader.needs_exact_ideal else held[0]


def unless_imprecise(analysis: Analysis, claim: str) -> str:
    """A claim that an imprecise ideal would also bring about, with that condition if it is open."""
    if analysis.extras.shows_exact_ideals:
        return claim
    return f"{claim.removesuffix('.')}, unless the stated ideals are imprecise."


def splits_people(analysis: Analysis, leader: Contender) -> bool:
    """Whether two camps are the answer: both are large, and hold most people or leave no lead."""
    if not leader.camp or (camps := firm_camps(analysis, leader.share)) is None:
        return False
    hold_most = 2 * sum(camp.people for camp in camps) > len(analysis.study.counted)
    return analysis.is_toss_up(leader.share) or (hold_most and not _has_minority(camps))


def leanings(analysis: Analysis, leader: Contender) -> str:
    """How many people made most of their choices for each of two sides. Empty for other polls."""
    share = leader.share
    other = _other_side(analysis, leader)
    if not (share.is_mean and other) or len(analysis.study.counted) < FEW:
        return ""
    if analysis.even_crowd and analysis.is_toss_up(share) and analysis.differs_from_chance(share):
        return ""  # an even crowd could lean as unequally, so the counts would mislead
    values = list(map(level_of, values_of(share, analysis.study.counted).values()))
    more, fewer = sum(x > 0.5 for x in values), sum(x < 0.5 for x in values)
    ways = ["this way", "the other way", "neither way"]
    if leader.model and other.model:
        ways = [f"to {model_title(leader.model)}", f"to {model_title(other.model)}", "to neither"]
    return (
        f"Of {people_text(len(values))}, {more:,} leaned {ways[0]}, {fewer:,} {ways[1]} and "
        f"{len(values) - more - fewer:,} {ways[2]}."
    )


def camps_sentence(analysis: Analysis, leader: Contender) -> str:
    """Both firm camps, and who is counted in them. Empty if there are none."""
    if (camps := firm_camps(analysis, leader.share)) is None:
        return ""
    top, bottom = camps
    sides = f"{top.people:,} score {FIRM:.0%} or more and {bottom.people:,} at most {1 - FIRM:.0%}"
    if leader.camp and (other := _other_side(analysis, leader)):
        verb = leader.camp.split()[0]  # said once: "113 side with KL and 99 with L1"
        second = f"{bottom.people:,} {other.camp.removeprefix(f'{verb} ')}"
        sides = (
            f"{top.people:,} {leader.camp} and {second}, each in {FIRM:.0%} of the pairs or more"
        )
    if analysis.even_crowd and analysis.is_toss_up(leader.share):
        # Whoever has the easier side of the pairs is more often firm, so two counts would mislead.
        firm = f"{top.people + bottom.people:,} keep to one side in {FIRM:.0%} of the pairs or more"
        sides = f"{firm}, and this poll cannot tell which model has more followers"
    counts = f"Of {people_text(len(analysis.study.counted))}, {sides}."
    if splits_people(analysis, leader):
        return f"{counts} Random tapping would not give such camps."
    return (
        f"{'A minority dissents' if _has_minority(camps) else 'There are two firm camps'}. {counts}"
    )


def _other_side(analysis: Analysis, leader: Contender) -> Contender | None:
    others = [side for side in analysis.results.contenders if side is not leader]
    return others[0] if len(others) == 1 else None


def _has_minority(camps: tuple[Camp, Camp]) -> bool:
    smaller, larger = sorted(camp.people for camp in camps)
    return smaller < _MINORITY * larger


def _is_like_tapping(analysis: Analysis, share: Share, found: Estimate) -> bool:
    """Whether the share is shown to be near random tapping, in a poll that could show more."""
    chance = analysis.expected(share)
    return chance is not None and found.high - chance < _NEAR and not analysis.is_too_short(share)
