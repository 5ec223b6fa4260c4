"""The crowds that a plan supposes. The bot's own process imports this."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from bot.envelopes import PlanRequest
from bot.errors import Problem
from bot.polls.poll import Poll
from bot.simulation import read_crowd, read_mix
from strategies.crowds import Temperament
from strategies.respondents import PER_ISSUE, PER_SIGN, RANDOM
from strategies.results import Results, capitalized, model_title
from strategies.rivals import RIVALS

_MAJORITY = 0.7
_USUAL = "people follow the usual mix of models"
_DOING = {
    RANDOM: "tap at random",
    PER_ISSUE: "have a weight for each issue",
    PER_SIGN: "weigh cuts more than gains",
}


@dataclass(frozen=True)
class Supposed:
    """A crowd that the real one may be like."""

    condition: str  # ends "If ..."
    mix: Mapping[str, float]  # each behaviour's share of those who start
    lacks_property: bool = False

    @property
    def name(self) -> str:
        return capitalized(self.condition)

    @property
    def majority(self) -> str | None:
        """The behaviour of most of its people, if there is one."""
        return next((name for name, share in self.mix.items() if share > 0.5), None)


def temperament_of(request: PlanRequest) -> Temperament:
    """How the people of a plan make mistakes."""
    return read_crowd(request.crowd or "noisy")


def supposed_crowds(poll: Poll, request: PlanRequest) -> list[Supposed]:
    """The crowd that was asked for, or else those that matter for this type of poll."""
    try:
        questions = poll.strategy.question_count(poll.size)
    except ValueError as error:  # its plug-in is gone
        raise Problem(str(error)) from None
    if not questions:
        raise Problem(
            f"{poll.code} asks only for ideals, so it has no finding to plan for. "
            "A plan needs a poll with questions."
        )
    usual = Supposed(_USUAL, _as_shares(temperament_of(request).models))
    if request.models is not None:
        return [_supposed(read_mix(request.models, poll.formulas))]
    if request.crowd:
        return [usual]
    if len(sides := contested(poll)) > 1:
        rest = dict.fromkeys(sides, (1 - _MAJORITY) / (len(sides) - 1))
        return [Supposed(_doing(side, _MAJORITY), rest | {side: _MAJORITY}) for side in sides]
    without = replace(_supposed({_declared(poll).plan_against: 1}), lacks_property=True)
    return [_supposed({sides[0]: 1}) if sides else usual, without]


def contested(poll: Poll) -> tuple[str, ...]:
    """The behaviours that a poll is meant to find."""
    return _declared(poll).plan_for or _declared(poll).models


def _declared(poll: Poll) -> Results:
    return poll.strategy.results(poll.size) or Results("", ())


def _supposed(weights: Mapping[str, float]) -> Supposed:
    mix = _as_shares(weights)
    condition = " and ".join(_doing(*part) for part in mix.items())
    return Supposed(condition, mix, lacks_property=list(mix) == [RANDOM])


def _as_shares(weights: Mapping[str, float]) -> dict[str, float]:
    return {name: weight / sum(weights.values()) for name, weight in weights.items()}


def _doing(behaviour: str, share: float) -> str:
    verb = "go by" if behaviour in RIVALS else "follow"
    doing = _DOING.get(behaviour, f"{verb} {model_title(behaviour)}")
    return f"all {doing}" if share == 1 else f"{share:.0%} {doing}"
