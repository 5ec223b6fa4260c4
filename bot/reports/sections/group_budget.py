"""One budget for the whole group, by each rule, from the ideals of the people who count."""

from collections.abc import Iterator, Sequence
from functools import partial

from bot.reports.data.study import Study
from bot.reports.document import (
    Cell,
    Chart,
    Figures,
    Finding,
    Item,
    Table,
    count_text,
    in_line,
    people_text,
    percent,
    percent_text,
)
from bot.reports.sections import plots
from bot.reports.sections.announcement import Announcement
from bot.reports.stats.headlines import Analysis
from strategies import AGGREGATION_RULES

TITLE = "The group's budget"
_LOCALE = "en"  # reports are in English
_FIRST = "mean"  # the rule that everyone knows, from which the others are measured


def budget_finding(study: Study) -> Finding:
    """The chosen rule's budget. In a poll without one, the average and how far the others are."""
    if not (budgets := study.group_budgets):
        return Finding("No budget yet: no vote counts so far.")
    if rule := study.poll.chosen_rule:
        return _decision(study, rule)
    shares = zip(study.poll.issue_names(), budgets[_FIRST], strict=True)
    average = ", ".join(f"{in_line(name)} {_text(share)}" for name, share in shares)
    gap = max(abs(a - b) for x in budgets.values() for a, b in zip(x, budgets[_FIRST], strict=True))
    others = (
        "The other rules give the same."
        if gap < 0.05
        else f"The other rules differ from it by up to {gap:.1f} points in an issue."
    )
    return Finding(f"On average, the group wants {average}.", others)


def _decision(study: Study, rule: str) -> Finding:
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
    rule = study.poll.chosen_rule
    # A part of the voters has no result to announce.
    yield Announcement(study, rule).chart() if rule and not study.among else _chart(study)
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
        rows.append([AGGREGATION_RULES[rule].title + mark, *_cells(study, budget)])
    note = f"From the budgets of {people_text(study.votes)}. Figures are rounded."
    if study.poll.chosen_rule:
        note += " Only the chosen rule decides."
    return Table("The budget by each rule", ["Rule", *study.poll.issue_names()], rows, note)


def _cells(study: Study, budget: Sequence[float]) -> list[Cell]:
    """A cell for each issue: its amount if the poll divides money, or else its share."""
    if (money := study.poll.money) is None:
        return [percent(share / 100) for share in budget]
    amounts = zip(_parts(study, budget), money.split(budget, whole_units=True), strict=True)
    return [Figures(text, {"": float(amount)}) for text, amount in amounts]


def _parts(study: Study, budget: Sequence[float]) -> list[str]:
    """Amounts that add up to the total, or without money percents."""
    if money := study.poll.money:
        return money.texts(budget, _LOCALE, whole_units=True)
    return list(map(_text, budget))


def _rules_table() -> Table:
    rows = [list[Cell](rule) for rule in AGGREGATION_RULES.values()]
    return Table("The rules", ["Rule", "What it favours", "Can lying pay?"], rows)
