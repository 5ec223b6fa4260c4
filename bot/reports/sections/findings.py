"""A poll's finding in words: the headline, and whatever would make it mislead if it stood alone."""

from collections.abc import Iterator, Sequence

from bot.reports.document import chance_text, interval_text, people_text, percent_text
from bot.reports.sections.exclusions import exclusions_that_matter
from bot.reports.stats.camps import FIRM, firm_camps
from bot.reports.stats.headlines import Analysis
from bot.reports.stats.inference import Estimate
from bot.reports.stats.rivals import WEIGHTED
from bot.reports.stats.verdicts import join_titles
from strategies.fitting import RIVALS
from strategies.results import Contender, Share, model_title

_FEW = 10
_WORTH_NAMING = 0.1  # of the people, on another side than the leader's
_MINORITY = 1 / 4  # of the larger camp
_TAPPERS_FOLLOW = "What random tapping would give follows with the fits."


def finding(analysis: Analysis) -> str:
    study = analysis.study
    if study.strategy is None:
        return "No scores: the strategy's package is not installed. The answers are exported."
    if not study.counted:
        return "No result yet: nobody counts so far."
    leader = analysis.leader
    if leader is None or not analysis.results.headlines:
        return "This strategy has no headline share. Its scores are in the tables."
    if (estimate := analysis.estimate(leader.share)) is None:
        return "The headline share is undefined for everyone who counts. The rest is in the tables."
    clause = leader.finding.replace("{}", percent_text(estimate.value))
    camps = _camps(analysis, leader.share)
    others = _other_sides(analysis, leader.share)
    shown = (side for side in (leader, *others) if not _is_toss_up(analysis, side.share))
    sides = analysis.results.contenders if camps else shown
    sentences = [
        f"{clause} (95% CI {interval_text(estimate)}).",
        _against_chance(analysis, leader.share, estimate, bool(camps)),
        *(f"{x.share.label}: {percent_text(value)}." for x, value in others.items()),
        *([camps] if camps else _ties(analysis, leader.share, estimate)),
        *_rival_sentences(analysis, estimate, [side.model for side in sides if side.model]),
        *_weights_sentences(analysis),
        *exclusions_that_matter(analysis, leader.share, estimate),
    ]
    return study.name_issues(" ".join(filter(None, sentences)))


def chance_note(analysis: Analysis, *scores: str) -> str:
    """For under a table: where its figures for random tapping come from."""
    if all(map(analysis.tapping.is_exact, scores)):
        if analysis.tapping.straight_lining_matters:
            return "Random tapping is calculated, without tappers who keep to one letter."
        return "Random tapping is exact."
    if analysis.awaits_tappers:
        return _TAPPERS_FOLLOW
    return f"Random tapping is estimated from {analysis.results.tappers:,} seeded runs."


def _against_chance(analysis: Analysis, share: Share, estimate: Estimate, has_camps: bool) -> str:
    study = analysis.study
    if study.among and study.among.score and study.among.poll == study.poll.code:
        return "These people were chosen by their score in this very poll, so it tests nothing."
    if (chance := analysis.expected(share)) is None:
        return _TAPPERS_FOLLOW if analysis.awaits_tappers else ""
    baseline = f"Random tapping would give {chance_text(chance)}"
    if not analysis.tapping.is_exact(share.score):
        if analysis.has_slow_tappers:
            baseline += f" (from {analysis.results.tappers:,} runs)"
    elif chance_text(chance) == chance_text(1):
        return f"{baseline} after the same exclusions: the poll is too short to show anything."
    if len(study.counted) < _FEW:
        return f"{baseline}. So few people say little."
    if analysis.differs_from_chance(share):
        return f"{baseline}, outside that interval."
    if not estimate.low <= chance <= estimate.high:
        return f"{baseline}, and could give this result by luck."
    if has_camps:
        return f"{baseline} too, but these are not random answers."
    if share.is_mean and len(analysis.results.contenders) == 2:
        return f"{baseline}, within that interval, so neither side is shown to lead."
    return f"{baseline}, within that interval."


def _is_toss_up(analysis: Analysis, share: Share) -> bool:
    return analysis.expected(share) is not None and not analysis.is_above_chance(share)


def _other_sides(analysis: Analysis, first: Share) -> dict[Contender, float]:
    """Where people divide by a score's text, the headline is one side of several.

    A weighted family is often the likeliest by a hair, so it is named only if verdicts agree.
    """
    if not isinstance(first.equals, str):
        return {}
    results = analysis.results
    sides = results.contenders or [Contender("", share) for share in results.headlines]
    least = _WORTH_NAMING if results.contenders else 0
    return {
        side: found.value
        for side in sides
        if side.share != first and side.share.score == first.score
        if side.model not in WEIGHTED or analysis.rivalry.shows_weights
        if (found := analysis.estimate(side.share)) and found.value > least
    }


def _camps(analysis: Analysis, share: Share) -> str:
    if (camps := firm_camps(analysis, share)) is None:
        return ""
    top, bottom = camps
    smaller, larger = sorted(camp.people for camp in camps)
    kind = "There are two firm camps" if smaller >= _MINORITY * larger else "A minority dissents"
    high, low = (chance_text(camp.chance) for camp in camps)
    ends = f"{high} of people at each end" if high == low else f"{high} and {low} of people there"
    return (
        f"{kind}: this share is {FIRM:.0%} or more for {people_text(top.people)}, and "
        f"{1 - FIRM:.0%} or less for {bottom.people:,}. Random tapping would put {ends}."
    )


def _ties(analysis: Analysis, share: Share, estimate: Estimate) -> Iterator[str]:
    """The ceilings that could account for the headline, or that hold for every model."""
    ceilings = analysis.ceilings(share) if estimate.value < 1 else {}
    models = analysis.results.headlines[0].followers  # indifference holds for either side
    indifferent = [model for model in models if analysis.followers(model).indifferent]
    near = {m: x for m, x in ceilings.items() if m not in indifferent and x >= estimate.low}
    if near and (len(ceilings) == len(share.followers) or min(near.values()) <= estimate.high):
        limits = (f"of {model_title(m)} at about {x:.0%}" for m, x in near.items())
        yield f"Ties would keep flawless followers {', and '.join(limits)}."
    if indifferent and _is_toss_up(analysis, share) and not analysis.rivalry.better()[0]:
        yield (
            f"Flawless followers of {join_titles(indifferent, 'or')} are indifferent in these "
            "questions, and would look like random tappers."
        )


def _rival_sentences(analysis: Analysis, found: Estimate, models: Sequence[str]) -> list[str]:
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


def _weights_sentences(analysis: Analysis) -> Iterator[str]:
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
