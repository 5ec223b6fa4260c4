"""What a report says of typed formulas: the poll's own, and those chosen afterwards."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from bot.polls.parts.formulas import formula_cautions
from bot.reports.data.study import Study
from bot.reports.document import estimate_text, round_text
from bot.reports.stats.headlines import Analysis
from strategies.fitting import MODELS
from strategies.results import model_title


def afterwards_lines(analysis: Analysis) -> Iterator[str]:
    """How each formula that was chosen afterwards fits, beside the best built-in model."""
    study = analysis.study
    for formula in study.afterwards:
        named = f"{model_title(formula)}, the formula {formula.text},"
        if not (explained := analysis.explained):
            yield f"{named} could not be fitted: that needs choices between one-year budgets."
            continue
        best = max(MODELS, key=lambda model: explained[model].value)
        yield (
            f"{named} was chosen afterwards, so this is no test of it. It explains "
            f"{estimate_text(explained[formula])} of the answers, and the best built-in model, "
            f"{model_title(best)}, explains {round_text(explained[best].value)}."
        )
    yield from formula_cautions(study.afterwards, study.poll.size)


def formulas_lines(studies: Sequence[Study]) -> Iterator[str]:
    """For a report's scope: what was chosen afterwards, and any name with two meanings."""
    for formula in studies[0].afterwards:
        yield f"{model_title(formula)} was chosen afterwards, so its fit is no test of it."
    texts = defaultdict(set)
    for study in studies:
        for name, formula in study.poll.formulas.items():
            texts[name].add(formula.text)
    for name in (name for name in texts if len(texts[name]) > 1):
        yield f"{model_title(name)} is not the same formula in each poll. methods.md has them all."
