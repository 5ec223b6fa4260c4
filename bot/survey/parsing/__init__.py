"""Read a budget from whatever a person typed."""

from bot.survey.parsing.reader import read_budget
from bot.survey.parsing.results import Ambiguous, Cause, Refused, Understood

__all__ = ["Ambiguous", "Cause", "Refused", "Understood", "read_budget"]
