"""What is said about a public archive: to its researcher, and in its README to its readers."""

from collections import Counter
from collections.abc import Iterator, Sequence

from bot.errors import shorten
from bot.markup import Bold, Code
from bot.reports.data.requests import LANGUAGE
from bot.reports.data.study import Study
from bot.reports.data.watcher import Folded
from bot.reports.document import Summary, count_text, in_line, people_text
from bot.reports.export.public.rare import FEWEST, Combinations, Rare
from bot.reports.kinds.all_polls import listed, scope_lines
from bot.reports.sections.participants import simulation_warning, warning_lines
from locales import english_name

README = "README-public.md"
_MOST_SHOWN = 10  # rare combinations
_ALL_SHARED = f"Every combination of own answers is shared by {FEWEST} people or more."
_LEFT_OUT = (
    "Left out: panel ids and link parameters, free text, reasons for exclusions, times of day, "
    "completion codes, return URLs, and the answers of those who withdrew."
)
_README = """\
Begin with `report.html`. `codebook.csv` explains every column, and `poll-as-run.toml` is the poll
without its panel's settings. With several polls, each has its own files in a folder under `polls`.

`load.R` and `load.py` read the CSV files with the right types. The results count the rows where
`counted` is true.

Participant codes were drawn for this archive alone, and rows are in random order. A person has one
code in all its polls. Response times are rounded to a tenth of a second."""


def readme(studies: Sequence[Study], provenance: str, without: Sequence[str]) -> str:
    """The text of the archive's README."""
    title, warning = "# Public data from budgetpoll", simulation_warning(studies)
    paragraphs = (title, warning, provenance, _README, _left_out(without))
    return "\n\n".join(filter(None, paragraphs)) + "\n"


def public_summary(studies: Sequence[Study], without: Sequence[str] = ()) -> Summary:
    """The message that comes with the archive.

    It names rare answers, so none of it goes into the archive.
    """
    rows = count_text(sum(len(x.records) for x in studies), "participation", "participations")
    counted = count_text(sum(len(x.counted) for x in studies), "counts", "count")
    size = (
        f"{rows}, of which {counted}. The figures are those of the private report. "
        "The participant codes are fresh, and the rows shuffled."
    )
    combinations = Combinations(studies)
    rare = combinations.rare(combinations.questions)
    languages = _rare_languages(studies)
    risky = combinations.to_leave_out(studies[0].by) if rare else []
    risky += [LANGUAGE] if languages else []
    return [
        [Bold(f"📦 Public archive: {listed([study.poll.code for study in studies])}")],
        warning_lines(studies),
        [size, *scope_lines(studies)],
        list(_warnings(rare, languages)),
        _remedy(studies, [*without, *risky]) if risky else [],
        [_ALL_SHARED] if combinations.questions and not rare else [],
        [f"{_left_out(without)} Your own texts stay in, such as the consent: read them first."],
        Folded(_rarest(rare, several_polls=len(studies) > 1)),
    ]


def _remedy(studies: Sequence[Study], left_out: Sequence[str]) -> list[str]:
    """The whole command, since whoever tapped a button has typed none to add to."""
    words = ["/report", *(study.poll.code for study in studies), "public"]
    if by := studies[0].by:
        words += ["by", by]
    if among := studies[0].among:
        test = [f"{among.score}{among.operator}{among.value}"] if among.score else []
        words += ["among", among.poll, *test]
    command = Code(" ".join([*words, "without", *left_out]))
    return ["For an archive in which nobody is that rare, copy and send this:", command]


def _left_out(without: Sequence[str]) -> str:
    return f"{_LEFT_OUT} Also left out: {', '.join(without)}." if without else _LEFT_OUT


def _rare_languages(studies: Sequence[Study]) -> list[str]:
    rare: set[str] = set()
    for study in studies:
        used = Counter(x.state.language for x in study.records if x.state.language)
        rare.update(code for code, people in used.items() if people < FEWEST and len(used) > 1)
    return sorted(map(english_name, rare))


def _warnings(rare: Sequence[Rare], languages: Sequence[str]) -> Iterator[str]:
    if rare:
        people = people_text(len({person for one in rare for person in one.people}))
        yield Bold(f"⚠ {people} could be recognised by their answers to your own questions.")
        yield f"Fewer than {FEWEST} people in their poll share that combination of answers."
    if languages:
        yield f"⚠ Fewer than {FEWEST} people in a poll used {listed(languages, 'or')}."


def _rarest(rare: Sequence[Rare], several_polls: bool) -> Iterator[str]:
    if rare:
        yield "Rare combinations, and how many share each:"
    for one in rare[:_MOST_SHOWN]:
        answers = (f"{name} {in_line(str(x))}" for name, x in sorted(one.combination, key=str))
        place = f" in {one.poll}" if several_polls else ""
        yield f"• {shorten(', '.join(answers), 200)}: {one.sharing}{place}"
    if len(rare) > _MOST_SHOWN:
        yield f"…and {len(rare) - _MOST_SHOWN:,} more."
