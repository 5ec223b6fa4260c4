"""Explains the utility models that a finding names, after it."""

import re
from collections.abc import Iterable

from strategies.results import capitalized, model_meaning, model_title

_NAMES = ("kl", "anti_leontief", "leontief", "linf", "cosine", "lp")
_BY_TITLE = {model_title(name).lower(): name for name in _NAMES}
# A model's title as a word of its own, such as KL, L1 or L2.5, with either case of a leading "an".
_TITLE = re.compile(
    r"(?<![\w-])(?:L\d+(?:\.\d+)?|"
    + "|".join(model_title(name).replace("an ", "[Aa]n ") for name in _NAMES)
    + r")(?![\w-])"
)


def explain_models(texts: Iterable[str]) -> str:
    """A short sentence on each model that these texts name. Give it none of a person's words."""
    titles = (title.lower() for text in texts for title in _TITLE.findall(text))
    names = dict.fromkeys(_BY_TITLE.get(title, title) for title in titles)
    return " ".join(f"{capitalized(model_title(x))}: {model_meaning(x)}." for x in names)
