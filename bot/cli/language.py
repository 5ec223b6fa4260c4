"""`budgetpoll language`: a researcher's own catalogs."""

import re
from collections.abc import Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import Annotated

import typer
from babel.messages import Catalog, Message
from babel.messages.pofile import write_po
from pydantic import ValidationError

from bot.errors import Problem, shorten
from bot.polls.parts.ready import READY, ready_in
from bot.polls.parts.stories import BUILT_IN, story_in
from locales import DEFAULT_LANGUAGE, catalogs, english_name, language_code
from locales.codes import base_language
from locales.po import UnusableCatalog, read_text
from locales.reading import UNTRANSLATED, fault_of, read_catalog, usable_part

app = typer.Typer(no_args_is_help=True, help="Add a language, or correct one.")
_TEMPLATE = catalogs.FOLDER / "he.po"  # every shipped catalog has every message, with its notes
_HEADER = """\
# Write each translation between the quotes after msgstr, and save the file as UTF-8.
# Keep every {placeholder} and /command as it is. What is left empty is shown in English."""


@app.command()
def new(language: Annotated[str, typer.Argument(help="A code such as fr or pt_BR.")]) -> None:
    """Write a catalog to translate. One that is there already only gains the messages it lacks."""
    code = _code(language)
    path = _file_of(code) or _folder() / f"{code}.po"
    try:
        if path.exists():
            typer.echo(f"{path} was there already. Messages added to it: {_extend(path)}.")
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(_written(_to_translate(code, Catalog(code))), encoding="utf-8")
            typer.echo(f"Wrote {path}, for {english_name(code)}.")
    except UnusableCatalog as error:
        raise Problem(f"{path} is there already, and cannot be used. {error}") from None
    except OSError as error:
        raise Problem(f"Cannot write {path}: {error.strerror}. Check the folder.") from None
    typer.echo("Translate it, run budgetpoll language check, and start the bot again.")


@app.command()
def check(language: Annotated[str, typer.Argument(help="By default, all of yours.")] = "") -> None:
    """Name what your catalogs lack. Exits with 1 if anything would be shown in English."""
    paths = [_file_of(_code(language))] if language else catalogs.own_files()
    if not any(paths):
        fix = f"budgetpoll language new {language or 'fr'}"
        raise Problem(f"There is no such catalog in {_folder()}. Begin one with: {fix}")
    are_whole = [_report(path) for path in paths if path]
    if not all(are_whole):
        raise typer.Exit(1)


def _code(language: str) -> str:
    if code := language_code(language):
        return code
    raise Problem(
        f'There is no language "{shorten(language)}". Write its English name, or a code like pt_BR.'
    )


def _folder() -> Path:
    if folder := catalogs.own_folder():
        return folder
    raise Problem(f"Name a folder for your catalogs in .env: {catalogs.FOLDER_SETTING}=languages")


def _file_of(code: str) -> Path | None:
    return next((path for path in catalogs.own_files() if language_code(path.stem) == code), None)


def _messages() -> list[Message]:
    return [message for message in read_catalog(_TEMPLATE)[1] if message.id]


def _to_translate(code: str, present: Catalog) -> Catalog:
    """The messages that `present` lacks. A shipped language's come with their translations."""
    shipped = catalogs.FOLDER / f"{code}.po"
    known = read_catalog(shipped)[1] if shipped.exists() else Catalog(code)
    catalog = Catalog(code, header_comment=_HEADER, project="budgetpoll", fuzzy=False)
    catalog.mime_headers = [("Plural-Forms", (known if len(known) else present).plural_forms)]
    for message in _messages():
        if message.id not in present:
            empty = ("",) * catalog.num_plurals if message.pluralizable else ""
            text = known[message.id].string if message.id in known else empty
            catalog.add(message.id, text, flags=message.flags, auto_comments=message.auto_comments)
    return catalog


def _written(catalog: Catalog, with_header: bool = True) -> str:
    written = BytesIO()
    write_po(written, catalog, omit_header=not with_header)
    return written.getvalue().decode()


def _extend(path: Path) -> int:
    """Append the messages that a catalog lacks, and count them. Its own lines stay."""
    lacking = _to_translate(*read_catalog(path))
    if len(lacking):
        draft = path.with_suffix(".partial")
        draft.write_text(f"{read_text(path)}\n{_written(lacking, False)}", encoding="utf-8")
        draft.replace(path)
    return len(lacking)


def _report(path: Path) -> bool:
    """Print a catalog's faults, and return whether it is whole."""
    try:
        code, catalog = read_catalog(path)
    except UnusableCatalog as error:
        typer.echo(f"{path} is not used at all. {error}")
        return False
    faults = [*_message_faults(code, catalog), *_text_faults(code)]
    for fault in faults:
        typer.echo(f"{path.name}{fault}")
    verdict = f"{len(faults)} to mend, in English until then" if faults else "complete"
    typer.echo(f"{path} ({english_name(code)}): {verdict}.")
    return not faults


def _message_faults(code: str, catalog: Catalog) -> Iterator[str]:
    inherited = _inherited(code)
    for wanted in _messages():
        english = wanted.id if isinstance(wanted.id, str) else wanted.id[0]
        quoted = shorten(re.sub(r"\s+", " ", english), 60)
        message = catalog.get(wanted.id)
        fault = fault_of(message, catalog.num_plurals) if message else UNTRANSLATED
        if message and message.pluralizable != wanted.pluralizable:
            fault = "has changed between one form and several. Delete it, and run language new"
        if fault is None or (fault == UNTRANSLATED and any(wanted.id in one for one in inherited)):
            continue
        if message is None:
            yield f': "{quoted}" is missing. Add it with: budgetpoll language new {code}'
        else:
            yield f':{message.lineno}: "{quoted}": {fault}'


def _inherited(code: str) -> list[Catalog]:
    """The catalogs that stand in for a message which this one leaves out."""
    base = base_language(code)
    paths = [catalogs.FOLDER / f"{code}.po", catalogs.FOLDER / f"{base}.po"]
    paths += filter(None, [_file_of(base)] if base != code else [])
    if base == DEFAULT_LANGUAGE:
        paths.append(_TEMPLATE)  # every message is in English to begin with
    inherited = []
    for path in paths:
        with suppress(UnusableCatalog):
            inherited.append(usable_part(read_catalog(path)[1]))
    return inherited


def _text_faults(code: str) -> Iterator[str]:
    """Where a translated story or ready question breaks the limits of a poll file."""
    for kind, names, make in (("story", BUILT_IN, story_in), ("question", READY, ready_in)):
        for name in names:
            try:
                make(name, code)
            except ValidationError as error:
                first = error.errors()[0]
                cause = first["msg"].removeprefix("Value error, ")
                text = (
                    f' in "{shorten(first["input"])}",' if isinstance(first["input"], str) else ""
                )
                yield f": the {kind} {name}:{text} {cause}"
