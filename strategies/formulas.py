"""Utility models that a researcher types, such as -sum(2.25*cut^2 + gain^2).

The text is parsed into a tree, which is walked here in floats. Nothing is compiled or run.
"""

import ast
import re
from collections.abc import Callable
from functools import cached_property, reduce
from itertools import permutations
from typing import Any, Self

import numpy as np

from strategies.budgets import Floats

MAX_LENGTH = 200  # characters, which also bounds the tree's depth

_VARIABLES = ("p", "q", "cut", "gain")
_OF_ONE_VALUE: dict[str, Callable[[Floats], Floats]] = {
    "sum": lambda values: values.sum(axis=1, keepdims=True),
    "abs": np.abs,
    "sqrt": np.sqrt,
    "log": np.log,
    "exp": np.exp,
}
_EXTREMES = {"min": np.fmin, "max": np.fmax}  # these pass over an issue's 0/0
_FUNCTIONS = (*_OF_ONE_VALUE, *_EXTREMES)
_OPERATORS: dict[type[ast.operator], Callable[[Floats, Floats], Floats]] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: lambda a, b: np.where((a == 0) | (b == 0), 0, a * b),  # 0*log(0) is 0, as in KL
    ast.Div: np.divide,
    ast.Pow: np.power,
}
_AS_TYPED = str.maketrans("−–×·÷", "--**/")  # what phones and papers write
_TOKEN = re.compile(r"(?P<plain>[0-9.]+(e[+-]?[0-9]+)?|[-+*/^(), ])|[a-z_][a-z0-9_]*|.")
_DECIMAL_COMMA = re.compile(r"(?<=[0-9]),[0-9]")
_TRIAL_IDEAL = np.array([45.0, 35.0, 20.0])
_TRIAL_MOVES = np.array(list(permutations((4.0, -1.0, -3.0))))


class Formula(str):
    """A model's name that carries its formula, and is the utility function too.

    It goes wherever a name does, into a worker process as well. No table of names is kept, so two
    polls can give one name to different formulas. ValueError names a mistake and its place.
    """

    text: str
    _tree: ast.expr

    def __new__(cls, name: str, text: str) -> Self:
        formula = super().__new__(cls, name)
        formula.text = " ".join(text.lower().translate(_AS_TYPED).replace("**", "^").split())
        formula._tree = _parse(formula.text)
        formula._try_out()
        return formula

    def __reduce__(self) -> tuple[Any, ...]:
        return Formula, (str(self), self.text)

    def __call__(self, ideal: Floats, budgets: Floats) -> Floats:
        """A utility for each row. A budget without a finite one is the worst."""
        values = self._values(ideal, budgets)[:, 0]
        return np.where(np.isfinite(values), values, -np.inf)

    @cached_property
    def degree(self) -> float:
        """The power with which its cost grows, to the nearest half: 2 for a sum of squares.

        Noise and fair pairs go by that root, so that squaring a formula changes nothing.
        """
        peak, near, far = (self(_TRIAL_IDEAL, _TRIAL_IDEAL + n * _TRIAL_MOVES) for n in range(3))
        with np.errstate(all="ignore"):
            power = np.median(np.log2((peak - far) / (peak - near)))
        return float(np.clip(round(2 * power) / 2, 0.5, 4)) if np.isfinite(power) else 1.0

    def _try_out(self) -> None:
        values = self._values(_TRIAL_IDEAL, _TRIAL_IDEAL[None])
        if values.shape[1] > 1:
            raise ValueError("it gives a number for each issue. Put it in sum(…) or min(…).")
        if not np.isfinite(values).all():
            raise ValueError(
                "it has no finite value at the ideal itself, where cut and gain are 0. "
                "Look for a division by 0 or a log of 0."
            )

    def _values(self, ideal: Floats, budgets: Floats) -> Floats:
        """A row for each budget, with one column or one for each issue."""
        p, q = np.broadcast_arrays(ideal, budgets)
        variables = {"p": p, "q": q, "cut": np.maximum(p - q, 0), "gain": np.maximum(q - p, 0)}

        def value(node: ast.expr) -> Floats:
            match node:
                case ast.Constant(int(number) | float(number)):
                    return np.full((len(q), 1), float(number))
                case ast.Name(name) if name in variables:
                    return np.asarray(variables[name])
                case ast.UnaryOp(sign, operand):
                    return -value(operand) if isinstance(sign, ast.USub) else value(operand)
                case ast.BinOp(left, operator, right) if type(operator) in _OPERATORS:
                    return _OPERATORS[type(operator)](value(left), value(right))
                case ast.Call(ast.Name(name), [one], []) if name in _OF_ONE_VALUE:
                    return _OF_ONE_VALUE[name](value(one))
                case ast.Call(ast.Name(name), [one], []) if name in _EXTREMES:
                    return np.asarray(_EXTREMES[name].reduce(value(one), axis=1, keepdims=True))
                case ast.Call(ast.Name(name), [_, _, *_] as several, []) if name in _EXTREMES:
                    return reduce(_EXTREMES[name], map(value, several))
            raise _mistake(self.text, _place(self.text, node.col_offset), _misuse(node))

        with np.errstate(all="ignore"):
            return value(self._tree)


def _parse(text: str) -> ast.expr:
    if not 0 < len(text) <= MAX_LENGTH:
        raise ValueError(f"a formula has 1 to {MAX_LENGTH} characters, and this has {len(text)}.")
    for token in _TOKEN.finditer(text):
        if not token["plain"] and token[0] not in (*_VARIABLES, *_FUNCTIONS):
            known = ", ".join((*_VARIABLES, "numbers", "+ - * / ^", "round brackets", *_FUNCTIONS))
            raise _mistake(text, token.start(), f'"{token[0]}" is not known. Use {known}')
    if comma := _DECIMAL_COMMA.search(text):
        raise _mistake(
            text, comma.start(), "write a decimal with a point, or a space after a comma"
        )
    try:
        return ast.parse(text.replace("^", "**"), mode="eval").body
    except SyntaxError as error:
        place = _place(text, error.offset - 1) if error.offset else len(text)
        is_balanced = text.count("(") == text.count(")")
        cause = "a value or a sign is missing, like the * in 2*cut"
        raise _mistake(text, place, cause if is_balanced else "a bracket has no partner") from None


def _misuse(node: ast.expr) -> str:
    match node:
        case ast.Name(name):
            return f"{name} needs brackets, as in {name}(q)"
        case ast.Call(ast.Name(name)) if name in _FUNCTIONS:
            return f"{name} takes one value" + (" or several" if name in _EXTREMES else "")
        case ast.Call():
            return "write * before a bracket"
    return "a sign, a point or a comma is out of place"


def _place(text: str, offset: int) -> int:
    """The place in the text of an offset in what was parsed, where each ^ is two stars."""
    return len(text.replace("^", "**")[:offset].replace("**", "^"))


def _mistake(text: str, place: int, cause: str) -> ValueError:
    return ValueError(f"{cause}. See character {place + 1}:\n{text[:place]}▶{text[place:]}")
