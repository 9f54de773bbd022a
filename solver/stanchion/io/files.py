"""Whole files in and out, with errors that name the file."""

import codecs
import gc
import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from stanchion.errors import FileError

LARGEST_FILE = 1_000_000_000  # bytes
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, most: int = -1) -> bytes:
    """All of it, or the first `most`."""
    try:
        if path.exists() and not path.is_file() and not path.is_dir():
            raise OSError(0, "it is not a file")
        if path.stat().st_size > LARGEST_FILE and most < 0:
            raise OSError(0, f"it is over the limit of {LARGEST_FILE // 10**6:,} MB")
        with path.open("rb") as file:
            return file.read(most)
    except (OSError, ValueError) as error:
        raise FileError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from error


def marked_encoding(data: bytes) -> str | None:
    return next((name for mark, name in _MARKS if data.startswith(mark)), None)


def read_text(path: Path) -> str:
    """UTF-8, or the encoding that a byte-order mark declares."""
    data = read_bytes(path)
    encoding = marked_encoding(data) or "utf-8-sig"
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise FileError(
            f"Cannot read {path}: line {line} is not UTF-8 text. If this is a Stanchion model "
            "that was edited, save it again as UTF-8."
        ) from error


def write_atomically(path: Path, data: bytes) -> None:
    """Replace the file in one step, so that a failure leaves the previous one whole."""
    target = path.resolve()  # write through a link, not over it
    draft = target.parent / f".{uuid.uuid4().hex}.tmp"
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            if not os.access(target, os.W_OK):
                raise PermissionError(0, "the file is read-only")
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise FileError(f"Cannot write {path}: {error.strerror}.") from error
    finally:
        with suppress(OSError):
            draft.unlink()


@contextmanager
def no_collection() -> Iterator[None]:
    """While many lasting objects are made, looking for garbage among them doubles the time."""
    enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if enabled:
            gc.enable()
