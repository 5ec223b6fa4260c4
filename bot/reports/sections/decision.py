"""The one budget of a poll whose rule was chosen beforehand, for the page and for overviews."""

from collections.abc import Sequence

from bot.reports.data.study import Study
from bot.reports.document import (
    Cell,
    Figures,
    Finding,
    Table,
    count_text,
    in_line,
    percent,
    percent_text,
)
from strategies import AGGREGATION_RULES

_LOCALE = "en"  # reports are in English


def decision_finding(study: Study, rule: str) -> Finding:
    """The budget by `rule` in one sentence, how it was reached, and whether it can still change."""
    parts = zip(study.poll.issue_names(), _parts(study, study.group_budgets[rule]), strict=True)
    budget = "; ".join(f"{in_line(name)} {part}" for name, part in parts)
    chosen = AGGREGATION_RULES[rule]
    how = (
        f"It comes from {count_text(study.votes, 'vote', 'votes')}, by the rule that was chosen "
        f"beforehand: {chosen.title}."
    )
    whole = "The group's final budget" if study.final else "The group's budget"
    if money := study.poll.money:
        whole += f" of {money.text(money.total, _LOCALE)}"
    cautions = [] if study.is_final else ["The vote is not final, so this can change."]
    return Finding(f"{whole}: {budget}.", how, cautions=cautions)


def decision_table(study: Study, rule: str) -> Table:
    """Each issue's amount and share, with their sums."""
    budget, money = study.group_budgets[rule], study.poll.money
    columns: dict[str, list[Cell]] = {"For": [*study.poll.issue_names(), "All"]}
    if money:
        total = Figures(money.text(money.total, _LOCALE), {"": money.total})
        columns["Amount"] = [*budget_cells(study, budget), total]
    columns["Share"] = [percent(share / 100) for share in (*budget, 100)]
    *rows, footer = zip(*columns.values(), strict=True)
    title = f"The budget, by the chosen rule: {AGGREGATION_RULES[rule].title}"
    return Table(title, list(columns), rows, "Shares are rounded.", [footer])


def budget_cells(study: Study, budget: Sequence[float]) -> list[Cell]:
    """A cell for each issue: its amount if the poll divides money, or else its share."""
    if (money := study.poll.money) is None:
        return [percent(share / 100) for share in budget]
    amounts = zip(_parts(study, budget), money.split(budget, whole_units=True), strict=True)
    return [Figures(text, {"": float(amount)}) for text, amount in amounts]


def _parts(study: Study, budget: Sequence[float]) -> list[str]:
    """Amounts that add up to the total, or without money percents."""
    if money := study.poll.money:
        return money.texts(budget, _LOCALE, whole_units=True)
    return [percent_text(share / 100) for share in budget]
