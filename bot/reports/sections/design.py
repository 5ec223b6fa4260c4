"""The poll itself: its story, its issues and its settings."""

from collections.abc import Iterator

from bot.polls.parts.texts import in_language
from bot.reports.data.study import Study
from bot.reports.document import Item, Table, in_line, in_words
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
    """How the poll was set up. poll-as-run.toml has every key."""
    study = analysis.study
    poll, parameters = study.poll, dict(study.poll.strategy_table)
    settings: dict[str, object] = {
        "Type of poll": in_words(parameters.pop("name")),
        "Issues": ", ".join(map(in_line, poll.issue_names())),
        "Their order": "random for each person" if poll.shuffle_issues else None,
        **{_described(study, key): value for key, value in parameters.items()},
        **{f"The formula {name}": formula.text for name, formula in poll.formulas.items()},
        "The rule that decides": poll.chosen_rule,
        "What is divided": poll.money and poll.money.text(poll.money.total, "en"),
    }
    if not study.asks_ideal_only:
        settings |= {"How questions are shown": poll.display, "Probes of the ideal": poll.probes}
        settings |= {"Pairs asked again": poll.repeats}
        settings |= {_CHECKS.get(key) or in_words(key): value for key, value in poll.alertness}
    rows = [[label, _value(value)] for label, value in settings.items() if value is not None]
    if story := poll.resolved_story.description:
        yield in_language(story, poll.default_language)
    yield Table("Settings", ["Setting", "Value"], rows)


def _described(study: Study, key: str) -> str:
    field = type(study.strategy).model_fields.get(key) if study.strategy else None
    return (field.description if field else None) or in_words(key)


def _value(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return as_typed(value)
