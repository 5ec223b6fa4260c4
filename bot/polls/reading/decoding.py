"""From the bytes of a saved file to its text, whichever program saved it."""

import codecs
import re

from bot.errors import Problem

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"{\\rtf": "rich text (RTF)",
    b"PK\x03\x04": "a Word document (.docx), an Excel workbook (.xlsx) or another zipped file",
    b"\xd0\xcf\x11\xe0": "a Word or Excel document",
    b"%PDF": "a PDF",
}
_LINE_END = re.compile(r"\r+\n?")  # of Windows or an old Mac, also when converted twice


def check_format(content: bytes, fix: str) -> None:
    """Raise Problem, with the fix, if the file is a document rather than text."""
    for start, name in _OTHER_FORMATS.items():
        if content.startswith(start):
            raise Problem(f"This file is {name}. {fix}")


def decode(content: bytes, fallback: str | None = None) -> str:
    """The file's text, with plain line ends.

    What is not Unicode is read in the `fallback` encoding. Without one it raises Problem.
    """
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in content[:2]:
        encoding = "utf-16-be" if content[0] == 0 else "utf-16-le"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        if fallback is None or encoding != "utf-8":
            line = content.count(b"\n", 0, error.start) + 1
            raise Problem(
                f"Line {line} is not Unicode text. Save the file as plain text in UTF-8."
            ) from None
        text = content.decode(fallback, errors="backslashreplace")
    return _LINE_END.sub("\n", text.lstrip("\ufeff").rstrip("\x1a"))
