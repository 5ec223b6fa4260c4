"""The poll itself: its story, its issues and its settings."""

from collections.abc import Iterator

from bot.polls.parts.texts import in_language
from bot.reports.data.study import Study
from bot.reports.document import Cell, Item, Table, in_line, in_words
from bot.reports.stats.headlines import Analysis
from strategies.registry import as_typed

_CHECKS = {
    "max_failures": "Alertness checks that one may fail",
    "on_fail": "What the poll does after a failure",
    "block": "Whoever fails is kept out of later polls",
    "min_seconds": "The least time for an answer, in seconds",
    "distractor": "How far a check's other budget is from the ideal",
}


def design_items(analysis: Analysis) -> Iterator[Item]:
    """How the poll was set up, with the key of each setting."""
    study = analysis.study
    poll, parameters = study.poll, dict(study.poll.strategy_table)
    kind = in_words(parameters.pop("name"))
    rows: list[list[Cell]] = [["Type of poll", kind, "strategy"]]
    rows.append(["Issues", ", ".join(map(in_line, poll.issue_names())), "issues"])
    if poll.shuffle_issues:
        rows.append(["Their order", "random for each person", "shuffle_issues"])
    rows += [[_described(study, key), _value(x), key] for key, x in parameters.items()]
    rows += [[f"The formula {name}", x.text, "models"] for name, x in poll.formulas.items()]
    if poll.chosen_rule:
        rows.append(["The rule that decides", poll.chosen_rule, "rule"])
    if money := poll.money:
        rows.append(["What is divided", money.text(money.total, "en"), "total, currency"])
    if not study.asks_ideal_only:
        rows.append(["How questions are shown", poll.display, "display"])
        rows.append(["Probes of the ideal", str(poll.probes), "probes"])
        rows.append(["Pairs asked again", str(poll.repeats), "repeats"])
        rows += [[_CHECKS.get(key) or in_words(key), _value(x), key] for key, x in poll.alertness]
    if story := poll.resolved_story.description:
        yield in_language(story, poll.default_language)
    yield Table("Settings", ["Setting", "Value", "Key in a poll file"], rows)


def _described(study: Study, key: str) -> str:
    field = type(study.strategy).model_fields.get(key) if study.strategy else None
    return (field.description if field else None) or in_words(key)


def _value(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return as_typed(value)
