"""The tables as a LaTeX document, from which each can be copied into a paper."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import takewhile
from pathlib import Path

from bot.reports.document import Cell, Document, Table

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{booktabs,graphicx,iftex}
% \fittable shrinks a table that is wider than the text.
\newcommand{\fittable}[1]{\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{#1}}
% \foreign[SCRIPT]{TEXT} is text outside Latin-1. It needs XeLaTeX and the font DejaVu Sans.
\ifXeTeX
  \usepackage{fontspec}
  \TeXXeTstate=1
  \newcommand{\foreign}[2][]{\leavevmode{\ifx\relax#1\relax\fontspec{DejaVu Sans}#2%
    \else\fontspec{DejaVu Sans}[Script=#1]\beginR#2\endR\fi}}
\else
  \usepackage[T1]{fontenc}
  \IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
  \newcommand{\foreign}[2][]{\textit{(needs XeLaTeX)}}
\fi
\begin{document}"""

_COMMANDS = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    **{character: f"{{{character}}}" for character in "[]*-`'"},  # no arguments, no ligatures
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "–": "--",
    "—": "---",
    "−": "$-$",
    "’": "'",
    "‘": "`",
    "“": "``",
    "”": "''",
    "…": r"\dots{}",
    "€": r"\texteuro{}",
}
_SCRIPTS = {"HEBREW": "[Hebrew]", "ARABIC": "[Arabic]"}  # by the first word of a letter's name
_BETWEEN_WORDS = " ,.:;'\"/-"


def write_latex(document: Document, provenance: str, target: Path) -> None:
    """Writes the findings and the tables as a LaTeX document."""
    heading = escape(f"{document.source}: {document.title}")
    lines = [f"% {provenance}", _PREAMBLE, rf"\section*{{{heading}}}"]
    opening = (document.warning, *document.findings, *document.details)
    lines += [f"{escape(text)}\n" for text in opening if text]
    for number, table in enumerate(document.tables, 1):
        lines += _table(table, number, document)
    target.write_text("\n".join([*lines, r"\end{document}", ""]), encoding="utf-8")


def escape(text: str) -> str:
    """Any text as one line that LaTeX prints and does not run."""
    composed = unicodedata.normalize("NFC", " ".join(text.split()))
    rest, parts = "".join(filter(str.isprintable, composed)), []
    while rest:
        script = _script(rest[0])
        run = rest[0] if script is None else _first_run(rest, script)
        escaped = "".join(_COMMANDS.get(character, character) for character in run)
        parts.append(escaped if script is None else rf"{{\protect\foreign{script}{{{escaped}}}}}")
        rest = rest[len(run) :]
    return "".join(parts)


def _first_run(text: str, script: str) -> str:
    """The words in this script that open a text, with the punctuation between them."""
    same = takewhile(lambda x: x in _BETWEEN_WORDS or _script(x) == script, text)
    return "".join(same).rstrip(_BETWEEN_WORDS)


def _script(character: str) -> str | None:
    """The optional argument of the macro that this character needs, or None if it needs none."""
    if ord(character) <= 0xFF or character in _COMMANDS:
        return None
    return _SCRIPTS.get(unicodedata.name(character, "").partition(" ")[0].partition("-")[0], "")


def _table(table: Table, number: int, document: Document) -> Iterator[str]:
    columns = "".join("l" if table.is_text(n) else "r" for n in range(len(table.header)))
    caption = " ".join(filter(None, (f"{table.title}.", table.note, document.warning)))
    label = re.sub("[^a-z0-9]+", "-", document.source)
    yield from ("", r"\begin{table}[!htbp]", r"\centering", rf"\caption{{{escape(caption)}}}")
    yield rf"\label{{tab:{label}-{number}}}\smallskip"
    yield rf"\fittable{{\begin{{tabular}}{{{columns}}}"
    yield from (r"\toprule", _row(table.header))
    for rows in filter(None, (table.rows, table.footer)):
        yield from (r"\midrule", *map(_row, rows))
    yield from (r"\bottomrule", r"\end{tabular}}", r"\end{table}")


def _row(cells: Sequence[Cell]) -> str:
    return " & ".join(escape(str(cell)) for cell in cells) + r" \\"
