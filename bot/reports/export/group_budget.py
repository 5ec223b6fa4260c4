"""group_budget.csv: each rule's budget, for the polls that chose one beforehand."""

from collections.abc import Iterator, Sequence

from bot.reports.data.study import Study
from bot.reports.export.columns import POLL, SIMULATED, Dataset, Row, public
from strategies import AGGREGATION_RULES

_COLUMNS = [
    POLL,
    SIMULATED,
    public("rule", "string", f"One of: {', '.join(AGGREGATION_RULES)}"),
    public("chosen", "boolean", "True for the rule that was chosen beforehand, and decides"),
    public("issue", "Int64", "The issue's place, from 1"),
    public("name", "string", "The issue's name"),
    public("percent", "Float64", "The issue's share of the budget"),
    public("amount", "Float64", "Its amount, rounded so that all sum to the total, if any"),
    public("currency", "string", "The amount's currency"),
]


def group_budget_datasets(studies: Sequence[Study]) -> list[Dataset]:
    """One dataset, with the chosen rule's rows first. None if no poll has chosen a rule."""
    deciding = [study for study in studies if study.poll.chosen_rule]
    rows = [row for study in deciding for row in _rows(study)]
    return [Dataset("group_budget", _COLUMNS, lambda: rows, len(rows))] if deciding else []


def _rows(study: Study) -> Iterator[Row]:
    poll, money = study.poll, study.poll.money
    for rule in sorted(study.group_budgets, key=lambda rule: rule != poll.chosen_rule):
        budget = study.group_budgets[rule]
        amounts = money.split(budget, whole_units=True) if money else None
        for n, name in enumerate(poll.issue_names()):
            yield {
                "poll": poll.code,
                "simulated": study.simulated,
                "rule": rule,
                "chosen": rule == poll.chosen_rule,
                "issue": n + 1,
                "name": name,
                "percent": budget[n],
                "amount": float(amounts[n]) if amounts else None,
                "currency": money.currency if money else None,
            }
