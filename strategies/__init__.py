"""The science of budgetpoll: which questions an ideal budget gets, and what the answers mean."""

from strategies.alertness import ALERTNESS_CHECKS, fails_check
from strategies.arranging import arrange, draw, straight_lined
from strategies.budgets import Budget, rescale
from strategies.models import model_names
from strategies.questions import Answer, Choice, Option, Question, Unsuitable, pair
from strategies.reach import turned_away_share
from strategies.registry import create, parse_assignments, strategy_class, strategy_names
from strategies.strategy import Scores, Strategy

__all__ = [
    "ALERTNESS_CHECKS",
    "Answer",
    "Budget",
    "Choice",
    "Option",
    "Question",
    "Scores",
    "Strategy",
    "Unsuitable",
    "arrange",
    "create",
    "draw",
    "fails_check",
    "model_names",
    "pair",
    "parse_assignments",
    "rescale",
    "straight_lined",
    "strategy_class",
    "strategy_names",
    "turned_away_share",
]
