"""Read a budget, a part of one, or a number from whatever a person typed.

A text passes through `scanner` (tokens), `numerals` (numbers), `amounts` (their units) and
`pairing` (their issues). `reader` runs those steps for a whole budget, and `parts` for less.
`intent` tells a correction from a new budget.
"""

from bot.survey.parsing.intent import after_correction, is_plain_number, kinds_in
from bot.survey.parsing.parts import read_number, read_parts
from bot.survey.parsing.reader import read_amounts, read_budget
from bot.survey.parsing.results import Cause, Parts, Refused, Understood
from bot.survey.parsing.tokens import Kind

__all__ = [
    "Cause",
    "Kind",
    "Parts",
    "Refused",
    "Understood",
    "after_correction",
    "is_plain_number",
    "kinds_in",
    "read_amounts",
    "read_budget",
    "read_number",
    "read_parts",
]
