"""Zip archives that Telegram will carry."""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

MAX_BYTES = 49_000_000  # a bot may send 50 MB
_BLOCK_BYTES = 8192
_ENTRY_BYTES = 400  # an entry's headers and name, at most


def pack(folder: Path, target: Path, limit: int = MAX_BYTES) -> tuple[Path, ...]:
    """One archive, or several that each open on their own."""
    with ZipFile(target, "w", ZIP_DEFLATED) as whole:
        for path in sorted(filter(Path.is_file, folder.rglob("*"))):
            whole.write(path, path.relative_to(folder))
    if target.stat().st_size <= limit:
        return (target,)
    target.unlink()
    return _pack_in_parts(folder, whole.infolist(), target, limit)


def _pack_in_parts(
    folder: Path, entries: list[ZipInfo], target: Path, limit: int
) -> tuple[Path, ...]:
    parts: list[Path] = []
    room = 0
    with ExitStack() as stack:
        for name, path, span, size in _pieces(folder, entries, limit - _ENTRY_BYTES):
            if size + _ENTRY_BYTES > room:
                parts.append(target.with_stem(f"{target.stem}-part{len(parts) + 1}"))
                part, room = stack.enter_context(ZipFile(parts[-1], "w", ZIP_DEFLATED)), limit
            _add(part, name, path, span)
            room -= size + _ENTRY_BYTES
    return tuple(parts)


def _pieces(
    folder: Path, entries: list[ZipInfo], limit: int
) -> Iterator[tuple[str, Path, range, int]]:
    """Each name, file, span of bytes and packed size.

    A file too large alone is cut into NAME.001 and on.
    """
    step = limit * 99 // 100  # packing can make bytes that are already packed slightly larger
    for entry in entries:
        path, whole = folder / entry.filename, range(entry.file_size)
        if entry.compress_size <= limit:
            yield entry.filename, path, whole, entry.compress_size
            continue
        for number, start in enumerate(whole[::step], 1):
            span = whole[start : start + step]
            yield f"{entry.filename}.{number:03}", path, span, len(span) * 100 // 99


def _add(archive: ZipFile, name: str, path: Path, span: range) -> None:
    """A block at a time, since a piece held whole would be a large report's peak of memory."""
    entry = ZipInfo.from_file(path, name)
    entry.compress_type = ZIP_DEFLATED
    with path.open("rb") as source, archive.open(entry, "w") as target:
        source.seek(span.start)
        for start in span[::_BLOCK_BYTES]:
            target.write(source.read(min(_BLOCK_BYTES, span.stop - start)))
