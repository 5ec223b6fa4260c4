"""Photos, documents, stickers and voice notes, and their limits."""

import io
import mimetypes
import secrets
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from PIL import Image

from bot.sandbox.errors import ApiError, bad_request

MEGABYTE = 1024 * 1024
MAX_UPLOAD = 50 * MEGABYTE
MAX_PHOTO = 10 * MEGABYTE
MAX_DOWNLOAD = 20 * MEGABYTE
MAX_PHOTO_SIDES = 10_000
MAX_PHOTO_RATIO = 20

FileKind = Literal["photo", "document", "sticker", "voice"]


@dataclass(frozen=True, slots=True)
class File:
    kind: FileKind
    name: str
    data: bytes = field(repr=False)
    width: int = 0
    height: int = 0
    id: str = field(default_factory=lambda: secrets.token_urlsafe(18), repr=False)

    @property
    def mime_type(self) -> str:
        return mimetypes.guess_type(self.name)[0] or "application/octet-stream"

    def reference(self) -> dict[str, Any]:
        return {"file_id": self.id, "file_unique_id": self.id[:12], "file_size": len(self.data)}

    def wire(self) -> Any:
        picture = {**self.reference(), "width": self.width, "height": self.height}
        match self.kind:
            case "photo":
                return [picture]
            case "sticker":
                return {**picture, "type": "regular", "is_animated": False, "is_video": False}
            case "voice":
                return {**self.reference(), "duration": 1, "mime_type": self.mime_type}
            case "document":
                return {**self.reference(), "file_name": self.name, "mime_type": self.mime_type}


def too_large() -> ApiError:
    return ApiError(413, "Request Entity Too Large")


def as_document(file: File) -> File:
    if len(file.data) > MAX_UPLOAD:
        raise too_large()
    if not file.data:
        raise bad_request("file must be non-empty")
    return file


def as_photo(file: File) -> File:
    if len(file.data) > MAX_PHOTO:
        raise bad_request(f"file of size {len(file.data)} bytes is too big for a photo")
    width, height = _dimensions(file.data)
    ratio = max(width, height) / min(width, height)
    if width + height > MAX_PHOTO_SIDES or ratio > MAX_PHOTO_RATIO:
        raise bad_request("PHOTO_INVALID_DIMENSIONS")
    return replace(file, kind="photo", width=width, height=height)


def _dimensions(data: bytes) -> tuple[int, int]:
    try:
        with Image.open(io.BytesIO(data), formats=["PNG", "JPEG", "GIF", "WEBP"]) as image:
            return image.size
    except (OSError, Image.DecompressionBombError):
        raise bad_request("IMAGE_PROCESS_FAILED") from None
