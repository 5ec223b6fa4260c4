"""The questions of the guided set-up. The answers so far decide which comes next."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from bot.errors import shorten
from bot.handlers.researcher.opening import pairs
from bot.handlers.researcher.opening.precision import headline_is_mean, margin
from bot.handlers.researcher.wizard import decision
from bot.handlers.researcher.wizard.asks import (
    KEEP,
    NONE,
    SPLIT,
    Answers,
    Ask,
    and_question,
    language_choices,
    listed,
)
from bot.handlers.researcher.wizard.extras import extra_questions, with_extras
from bot.polls.editing.entries import Entry, parameter_entry, strategy_title
from bot.polls.paper import POLL_COUNT, SIZES, TERMS, paper_tables
from bot.polls.parts.formulas import HOW_TO_WRITE, NEW, read_formulas
from bot.polls.parts.stories import BUILT_IN, built_in
from bot.polls.parts.texts import in_language
from bot.polls.poll import CODE_RULE, Poll
from bot.polls.reading.pairs import example_pairs
from bot.polls.reading.validation import make_poll
from locales import DEFAULT_LANGUAGE
from strategies import BUILT_IN_MODELS, MAX_ISSUES, MIN_ISSUES, installed_strategies, strategy_class
from strategies.builtin.common import USUAL_MODELS
from strategies.registry import as_typed

_OWN, _PAPER = "own", "paper"
_PARAMETER, _MODELS, _FORMULA = "strategy.", "strategy.models", "formula"
# Better than a strategy's defaults, which stay as they are for files and programs.
_RECOMMENDED = {"model_comparison": {"normalization": "fair"}}
_AIMS = {  # the types of poll for each; the other built-in ones test a property
    "Each person's utility model": (
        "adaptive",
        "model_tournament",
        "general_asymmetry",
        "model_comparison",
    ),
    "Choices in my own pairs": ("own_pairs",),
    "Ideal budgets alone": ("ideal_only",),
}


def next_question(answers: Answers, free_code: str) -> Ask | None:
    """The first question that has no answer yet. None at the review."""
    return next((ask for ask in _questions(answers, free_code) if ask.key not in answers), None)


def _questions(answers: Answers, free_code: str) -> Iterator[Ask]:
    if "story" not in answers:  # a set-up from before this question is for research
        purposes = {"A group's decision": decision.DECISION, "Research": "research"}
        prompt = (
            "What is it for?\n\nA group's decision: a club or a board votes on how to divide "
            "its money.\n\nResearch: a study of how people compare budgets."
        )
        yield Ask("purpose", prompt, purposes)
    if decision.is_decision(answers):
        yield from decision.questions(answers)
        yield _code(free_code)
    else:
        yield from _research(answers, free_code)


def _code(free_code: str) -> Ask:
    prompt = f"Type a code for the link ({CODE_RULE}), or tap this one."
    return Ask("code", prompt, {free_code: free_code}, "word")


def _research(answers: Answers, free_code: str) -> Iterator[Ask]:
    stories = {in_language(built_in(name).title, DEFAULT_LANGUAGE): name for name in BUILT_IN}
    prompt = f"Whose budget is it?\n\nOr replicate the paper, with all {POLL_COUNT} of its polls."
    yield Ask("story", prompt, {**stories, "My own story": _OWN, "Replicate the paper": _PAPER})
    if is_replication(answers):
        yield from _replication(stories)
        yield from extra_questions(answers)
        return
    yield from (
        _own_story(answers) if answers["story"] == _OWN else _built_in_story(answers["story"])
    )
    if "strategy" not in answers:
        yield from _strategy(answers)
    yield from _parameters(answers)
    yield _quota(answers)
    yield _code(free_code)
    yield from extra_questions(answers)


def is_replication(answers: Answers) -> bool:
    """Whether the set-up is for all of the paper's polls, as /paper opens them."""
    return answers.get("story") == _PAPER


def _replication(stories: dict[str, str]) -> Iterator[Ask]:
    yield Ask("paper_story", "Which story? Most of the paper's results are for the first.", stories)
    sizes = {f"{size} issues": str(size) for size in SIZES}
    yield Ask("issues", "How many issues? Most of the paper's results are for three.", sizes)
    prompt = (
        f"How many completed participations do you need in each of the {POLL_COUNT} polls? "
        "Most of the paper's had 30 to 40. Tap or type."
    )
    yield Ask("quota", prompt, {"No quota": NONE, "30": "30", "40": "40", "100": "100"}, "word")


def _own_story(answers: Answers) -> Iterator[Ask]:
    prompt = "In which language will you write it? Tap one, or type another's name."
    yield Ask("language", prompt, language_choices(), "word")
    yield Ask("title", "Type the story's title.", typed="text")
    prompt = "Type a few sentences on what participants should imagine."
    yield Ask("description", prompt, {"No description": NONE}, "text")
    yield Ask("names", f"Type {MIN_ISSUES} to {MAX_ISSUES} issues, one on each line.", typed="text")
    if "strategy" not in answers or "and" in answers:  # 0.1.0 went on without asking
        yield from and_question("and", answers["names"], "issues")


def _built_in_story(name: str) -> Iterator[Ask]:
    issues = [in_language(issue, DEFAULT_LANGUAGE) for issue in built_in(name).issues]
    sizes = {f"{size} issues": str(size) for size in range(MIN_ISSUES, len(issues) + 1)}
    prompt = f"How many issues? The first of: {', '.join(issues)}. Three are easiest to answer."
    yield Ask("issues", prompt, sizes)


def _strategy(answers: Answers) -> Iterator[Ask]:
    """Two steps, since all the types of poll would not fit on a phone's screen."""
    installed, size = installed_strategies(), _size(answers)
    fitting = {name: kind for name, kind in installed.usable.items() if size in kind.sizes}
    rest = [name for name in fitting if not any(name in names for names in _AIMS.values())]
    shipped = [name for name in rest if fitting[name].__module__.startswith("strategies.builtin")]
    groups = {
        **{aim: [name for name in names if name in fitting] for aim, names in _AIMS.items()},
        "One property of preferences": shipped,
        "A plug-in's question": [name for name in rest if name not in shipped],
    }
    broken = (f"⚠ {shorten(cause, 300)}" for cause in list(installed.broken.values())[:3])
    prompt = "\n\n".join(["What do you want to find out?", *broken])
    yield Ask("aim", prompt, {aim: aim for aim, names in groups.items() if names})
    names = groups.get(answers["aim"], [])
    blocks = [
        "Which type of poll?",
        "\n".join(
            f"• {strategy_title(x)}{' 📄' * (x in TERMS)}: {fitting[x].summary}" for x in names
        ),
        "📄 is one of the paper's polls." if TERMS.keys() & names else "",
        "If unsure, take Adaptive." if "adaptive" in names else "",
    ]
    choices = {strategy_title(name): name for name in names}
    yield Ask("strategy", "\n\n".join(filter(None, blocks)), choices)


def _quota(answers: Answers) -> Ask:
    usual = (30, 100, 300)
    prompt = "How many completed participations do you need? Tap or type."
    # The words are needed only while the question stands, and ideal_only has no share to report.
    if "quota" not in answers and answers["strategy"] != "ideal_only":
        poll = Poll.model_validate(_table_so_far(answers))
        widths = "\n".join(f"{people} people: {margin(poll, people)}" for people in usual)
        basis = (
            '"About" is for people who differ as much as the paper\'s did.'
            if headline_is_mean(poll)
            else "That is at its widest, for a share near a half."
        )
        prompt += (
            f"\n\nThe 95% interval of the report's headline, if everyone counts:\n{widths}\n{basis}"
            "\n\nIn a split, each poll fills its own quota. 100 people split between two polls "
            f"are 50 for each: {margin(poll, 50)}."
        )
    return Ask("quota", prompt, {"No quota": NONE, **{str(n): str(n) for n in usual}}, "word")


def _parameters(answers: Answers) -> Iterator[Ask]:
    fields = strategy_class(answers["strategy"]).model_fields
    better = _RECOMMENDED.get(answers["strategy"], {})
    asked = [parameter_entry(key, better.get(key, x.default), x) for key, x in fields.items()]
    for entry in (entry for entry in asked if entry.field.is_required()):
        yield from _required(entry, answers)
    if optional := [entry for entry in asked if not entry.field.is_required()]:
        usual = "\n".join(f"• {entry.label}: {entry.in_words(entry.value)}" for entry in optional)
        choices = {"Keep them": "keep", "Change them": "change"}
        yield Ask("usual", f"These are the usual settings.\n\n{usual}", choices)
        if answers["usual"] == "change":
            yield from map(_parameter, optional)


def _required(entry: Entry, answers: Answers) -> Iterator[Ask]:
    ask = _parameter(entry)
    if answers["strategy"] == "own_pairs":
        issues = issue_names(answers)
        choices = {"Try the examples": as_typed(example_pairs(len(issues)))}
        yield Ask(pairs.KEY, pairs.request(issues), choices, "sheet")
    elif answers["strategy"] == "model_comparison":
        yield replace(ask, choices={**ask.choices, "My own formula": _FORMULA})
        if answers[_MODELS] == _FORMULA:
            yield Ask(_FORMULA, f"{HOW_TO_WRITE}.", typed="text")
            prompt = f"Against which model? Tap one, or type another.\n\n{_model_legend()}"
            yield Ask("against", prompt, {name: name for name in USUAL_MODELS}, "word")
    else:
        yield ask


def issue_names(answers: Answers) -> list[str]:
    """The issues of the story that was chosen."""
    return Poll.model_validate(_table_so_far(answers)).issue_names()


def _parameter(entry: Entry) -> Ask:
    usual = () if entry.field.is_required() else [entry.value]
    choices = {entry.in_words(value): as_typed(value) for value in usual}
    choices |= {label: value or NONE for label, value in entry.choices.items()}
    about = entry.field.description or entry.label
    legend = _model_legend() if entry.key == _MODELS else None
    prompt = "\n\n".join(filter(None, [about, legend, "Tap a value or type one."]))
    return Ask(entry.key, prompt, choices, "word")


def _model_legend() -> str:
    return "\n".join(f"{name}: {meaning}" for name, meaning in BUILT_IN_MODELS.items())


def _names(answers: Answers) -> list[str]:
    """Until the question about "and" is answered it parts them, unless 0.1.0 went on unasked."""
    return listed(answers["names"], answers.get("and", KEEP if "strategy" in answers else SPLIT))


def _size(answers: Answers) -> int:
    return len(_names(answers)) if "names" in answers else int(answers["issues"])


def poll_so_far(answers: Answers) -> Poll:
    """Make the poll, with stand-ins for what is not asked yet, so that a mistake shows at its step.

    Of a replication it makes the first poll.
    """
    if decision.is_decision(answers):
        return make_poll(decision.table_so_far(answers))
    table = _replication_tables(answers)[0] if is_replication(answers) else _table_so_far(answers)
    return make_poll(with_extras(table, answers))


def replication_polls(answers: Answers) -> list[Poll]:
    """Make all the polls of a replication."""
    return [make_poll(with_extras(table, answers)) for table in _replication_tables(answers)]


def _replication_tables(answers: Answers) -> list[dict[str, Any]]:
    tables = paper_tables(answers.get("paper_story", "government"), answers.get("issues", "3"))
    quota = answers.get("quota", NONE)
    return [table | {"quota": None if quota == NONE else quota} for table in tables]


def _table_so_far(answers: Answers) -> dict[str, Any]:
    given = {key: v for key, v in answers.items() if v != NONE or not _may_be_unset(key, answers)}
    table: dict[str, Any] = {"code": "draft", "story": "government"}
    if given.get(_MODELS) == _FORMULA:
        del given[_MODELS]
    if _FORMULA in given:
        table["models"] = {NEW: given[_FORMULA]}
    if "against" in given:
        given[_MODELS] = f"{read_formulas([given[_FORMULA]], {})[0]},{given['against']}"
    table["strategy"] = _strategy_so_far(given)
    table |= {
        key: given[key] for key in ("code", "story", "issues", "language", "quota") if key in given
    }
    if given.get("story") == _OWN:
        names = _names(given) if "names" in given else ["A", "B", "C"]
        title, description = given.get("title", "Title"), given.get("description")
        table["story"] = {"title": title, "description": description, "issues": names}
    return table


def _may_be_unset(key: str, answers: Answers) -> bool:
    if key.startswith(_PARAMETER):
        fields = strategy_class(answers["strategy"]).model_fields
        return fields[key.removeprefix(_PARAMETER)].default is None
    return key in ("quota", "description")


def _strategy_so_far(given: Answers) -> dict[str, Any]:
    parameters = {
        key.removeprefix(_PARAMETER): v for key, v in given.items() if key.startswith(_PARAMETER)
    }
    fields = strategy_class(given["strategy"]).model_fields if "strategy" in given else None
    if fields is None or any(
        info.is_required() and key not in parameters for key, info in fields.items()
    ):
        return {"name": "single_peaked"}  # it serves every size
    return {"name": given["strategy"], **_RECOMMENDED.get(given["strategy"], {}), **parameters}
