"""Poll files, read as people save and write them.

What has one meaning is mended, and any other mistake is named.
"""

import re
import tomllib
from typing import Any

import tomli_w

from bot.errors import Problem, shorten
from bot.polls.parts.texts import in_language, spellings, without_marks
from bot.polls.poll import Poll
from bot.polls.reading.decoding import check_format, decode
from bot.polls.reading.validation import make_poll

MAX_FILE_BYTES = 100_000
_PLAIN_TEXT = "Save it as plain text in UTF-8 (in TextEdit: Format, Make Plain Text)."
_SHOWN_TO_PEOPLE = ("consent", "instructions", "thanks", "questions")
_MAX_DEPTH = 6
_CURLY = "[“”„‘’«»]"
_IN_ACRONYM = r'(?<=[א-ת])"(?=[א-ת])'  # as in צה"ל. No TOML string can end there.
# Strings and comments. One that is never closed matches too, or finding them would be quadratic.
_PROSE = re.compile(
    r'("""(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z)'
    r"|'''.*?(?:'{3,5}|\Z)"
    rf'|"(?:\\[^\n]|[^"\\\n]|{_IN_ACRONYM})*+"?'
    r"|'[^'\n]*'?"
    r"|#[^\n]*)",
    re.DOTALL,
)
# More dotted parts than any key has: a.b.c.d.e.f.g
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{_MAX_DEPTH}}}")
_FENCE = re.compile(r"\W{0,3}?(```|~~~)")  # the edge of a Markdown code block: ```toml
_TRUTH = re.compile(r"\b(true|false)\b", re.IGNORECASE)  # True, FALSE
_ODD_SPACE = re.compile(r"[^\S\n]")  # any space within a line, such as a no-break one
_PLACE_IN_ERROR = re.compile(r"line (\d+), column")  # Invalid value (at line 3, column 9)
_QUOTE_IN_TEXT = re.compile(
    r'"[^\s=,.\]}#"][^"=]*"[^\s,.=\]}#]'  # a text goes on after its closing quote: "the "best
    r'|\w"\w'  # a quote inside a word: it"s
    r'|"[^"=]*\s"\w[^"]*"'  # a quoted word after a space: " the "best"
)


def check_file_size(size: int) -> None:
    """Raise Problem if so many bytes are too many for a poll file."""
    if size > MAX_FILE_BYTES:
        raise Problem(
            f"The file is too large. A poll file is plain text of at most "
            f"{MAX_FILE_BYTES // 1000} kB, not a Word document or a PDF."
        )


def read_poll(content: bytes) -> Poll:
    """The poll that a file describes. Raises Problem, which names the mistake and its fix."""
    return make_poll(read_table(content))


def read_table(content: bytes) -> dict[str, Any]:
    """A poll file's keys and values, not yet checked as a poll. Raises Problem."""
    check_format(content, _PLAIN_TEXT)
    check_file_size(len(content))
    table: dict[str, Any] = _tidied(parse(decode(content)))
    if not table:
        raise Problem("The file is empty. /file CODE gives you one to start from.")
    return table


def write_poll(poll: Poll) -> str:
    """The text of a file from which `read_poll` gives this poll again.

    An option's code is left out where it is just its words, so that it follows them in an edit.
    """
    table = poll.as_editable()
    for question in table.get("questions", ()):
        for option in question.get("options", ()):
            text = option["text"]
            if option["code"] == spellings(text)[0] == in_language(text, poll.default_language):
                del option["code"]
    return tomli_w.dumps(table, multiline_strings=True)


def _tidied(value: Any, path: tuple[str, ...] = ()) -> Any:
    """The value with its keys in lower case, and no direction marks but in texts for people."""
    if len(path) > _MAX_DEPTH:
        raise Problem(f"{shorten('.'.join(path), 80)}: no key lies this deep. Remove it.")
    if isinstance(value, list):
        return [_tidied(item, (*path, str(n))) for n, item in enumerate(value, 1)]
    if isinstance(value, str):
        is_text = path[0] in _SHOWN_TO_PEOPLE or (path[0] == "story" and len(path) > 1)
        return value if is_text else without_marks(value)
    if not isinstance(value, dict):
        return value
    table = {}
    for key, item in value.items():
        name = without_marks(key).strip().lower()
        if name in table:
            raise Problem(
                f"{shorten('.'.join((*path, name)), 80)}: this key is there twice. Keep one."
            )
        table[name] = _tidied(item, (*path, name))
    return table


def parse(text: str) -> dict[str, Any]:
    """Read TOML, after mending the slips that have one meaning. Raises Problem."""
    text = _mended(_without_fence(text))
    # The parser takes memory by the square of a key's parts.
    if found := _LONG_KEY.search(skeleton := _skeleton(text)):
        line = skeleton.count("\n", 0, found.start()) + 1
        raise Problem(f"Line {line}: a key has at most {_MAX_DEPTH} parts with dots between.")
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        raise Problem(_explain(text, str(error))) from None
    except (RecursionError, ValueError):
        raise Problem("A value is too long or too deeply nested. Simplify it.") from None


def _skeleton(text: str) -> str:
    """The text with one letter for each string and comment, and every line in its place."""
    return _PROSE.sub(lambda prose: "s" + "\n" * prose[0].count("\n"), text)


def _without_fence(text: str) -> str:
    """What stands in a Markdown code block, on the lines where it stood."""
    lines = text.split("\n")
    fences = [n for n, line in enumerate(_skeleton(text).split("\n")) if _FENCE.match(line)]
    if len(fences) > 2:
        raise Problem("The file has several Markdown code blocks (```). Keep only the poll's text.")
    if len(fences) == 1:
        lines[fences[0]] = ""
    elif fences:
        lines = [""] * (fences[0] + 1) + lines[fences[0] + 1 : fences[1]]
    return "\n".join(lines)


def _mended(text: str) -> str:
    """Mend odd spaces, TRUE and the quote in an acronym. Valid TOML keeps its meaning."""
    pieces = _PROSE.split(text)
    for place, piece in enumerate(pieces):
        if place % 2 == 0:
            spaced = _ODD_SPACE.sub(" ", without_marks(piece))
            pieces[place] = _TRUTH.sub(lambda truth: truth[0].lower(), spaced)
        elif piece.startswith('"'):
            pieces[place] = re.sub(_IN_ACRONYM, r'\\"', piece)
    return "".join(pieces)


def _explain(text: str, error: str) -> str:
    """The parser's error with the line that it is about, and the likely fix."""
    place = _PLACE_IN_ERROR.search(error)
    row = int(place[1]) - 1 if place else _last_opened(text)
    line = text.split("\n")[row].strip()
    if not place:
        error = error.replace("at end of document", f"from line {row + 1} to the end")
    return f"{shorten(error, 200)}: {shorten(line, 80)}\n{_fix(line, error)}"


def _last_opened(text: str) -> int:
    """The line where the string begins that runs to the end, or else the last line."""
    strings = [prose for prose in _PROSE.finditer(text) if prose.end() == len(text)]
    return text.count("\n", 0, strings[0].start() if strings else len(text.rstrip()))


def _fix(line: str, error: str) -> str:
    if "overwrite" in error or "twice" in error:
        return "Give each key and each [heading] once."
    is_unclosed = line.replace('\\"', "").count('"') % 2 == 1
    if re.search(_CURLY, line if is_unclosed else _skeleton(line)):
        return 'Use straight quotes (") in place of the curly ones.'
    if _QUOTE_IN_TEXT.search(line):
        return 'A quote inside a text needs a backslash before it: "the \\"best\\" one".'
    if is_unclosed:
        return 'A quote is never closed. End the text with a straight one ("), like its start.'
    return 'A poll file is TOML: write each line as key = "text", key = 12 or [heading].'
