"""One budget for the whole group, by each rule, from the ideals of the people who count."""

from collections.abc import Iterator
from functools import partial

from bot.reports.data.study import Study
from bot.reports.document import (
    Cell,
    Chart,
    Finding,
    Item,
    Table,
    in_line,
    people_text,
    percent_text,
)
from bot.reports.sections import plots
from bot.reports.sections.announcement import Announcement
from bot.reports.sections.decision import (
    budget_cells,
    decision_finding,
    decision_table,
)
from bot.reports.stats.headlines import Analysis
from strategies import AGGREGATION_RULES

TITLE = "The group's budget"
_FIRST = "mean"  # the rule that everyone knows, from which the others are measured


def budget_finding(study: Study) -> Finding:
    """The chosen rule's budget. In a poll without one, the average and how far the others are."""
    if not (budgets := study.group_budgets):
        return Finding("No budget yet: no vote counts so far.")
    if rule := study.poll.chosen_rule:
        return decision_finding(study, rule)
    shares = zip(study.poll.issue_names(), budgets[_FIRST], strict=True)
    average = ", ".join(f"{in_line(name)} {_text(share)}" for name, share in shares)
    gap = max(abs(a - b) for x in budgets.values() for a, b in zip(x, budgets[_FIRST], strict=True))
    others = (
        "The other rules give the same."
        if gap < 0.05
        else f"The other rules differ from it by up to {gap:.1f} points in an issue."
    )
    return Finding(f"On average, the group wants {average}.", others)


def budget_lines(study: Study) -> list[str]:
    """For the chat."""
    lines = [
        f"• {AGGREGATION_RULES[rule].title}: {' · '.join(map(_text, budget))}"
        for rule, budget in study.group_budgets.items()
    ]
    return lines and ["By each rule, with the issues in that order:", *lines]


def _text(share: float) -> str:
    return percent_text(share / 100)


def budget_items(analysis: Analysis) -> Iterator[Item]:
    """The budget by every rule, in a poll that asks for nothing else. A chosen rule's leads."""
    study = analysis.study
    if not (study.asks_ideal_only and study.group_budgets):
        return
    if rule := study.poll.chosen_rule:
        if not study.among:  # a part of the voters has no result to announce
            yield Announcement(study, rule).chart()
        yield decision_table(study, rule)
    else:
        yield _chart(study)
    if len(study.group_budgets) > 1:
        yield _budgets(study)
    if not study.poll.is_decision:
        yield _rules_table()


def _chart(study: Study) -> Chart:
    budgets = {AGGREGATION_RULES[rule].title: x for rule, x in study.group_budgets.items()}
    issues = study.poll.issue_names()
    draw = partial(plots.budgets, rows=budgets, issues=issues)
    return Chart(TITLE, people_text(len(study.counted)), draw, 3.9 + 0.2 * len(issues))


def _budgets(study: Study) -> Table:
    rows: list[list[Cell]] = []
    for rule, budget in study.group_budgets.items():
        mark = " (chosen)" if rule == study.poll.chosen_rule else ""
        rows.append([AGGREGATION_RULES[rule].title + mark, *budget_cells(study, budget)])
    note = f"From the budgets of {people_text(len(study.counted))}. Figures are rounded."
    if study.poll.chosen_rule:
        note += " The other rules are for comparison only, and decide nothing."
    return Table("The budget by each rule", ["Rule", *study.poll.issue_names()], rows, note)


def _rules_table() -> Table:
    rows = [list[Cell](rule) for rule in AGGREGATION_RULES.values()]
    return Table("The rules", ["Rule", "What it favours", "Can lying pay?"], rows)
