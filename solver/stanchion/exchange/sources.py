"""The text and the archives that readers start from, and the limits on them."""

import io
import math
import zipfile
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

from stanchion.errors import ModelError
from stanchion.io.files import LARGEST_FILE, marked_encoding, read_bytes
from stanchion.model.values import LARGEST

DEEPEST = 32  # includes within includes, blocks within blocks
MOST_INCLUDES = 10_000
MOST_NODES, MOST_ITEMS = 4_000_000, 2_000_000


class Line(NamedTuple):
    text: str
    number: int
    file: str = ""  # unless it is the main one

    @property
    def place(self) -> str:
        return f"At line {self.number}{f' of {self.file}' * bool(self.file)}"

    def fault(self, text: str) -> ModelError:
        return ModelError(f"{self.place}: {text}")


def unicode_text(data: bytes) -> str | None:
    """None if it is neither UTF-8 nor UTF-16."""
    encoding, start = marked_encoding(data), data[:400]
    if encoding is None and start.count(0) > len(start) / 5:
        encoding = "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError as error:
        if encoding:
            raise ModelError(f"Its {encoding.upper()} text breaks at byte {error.start}.") from None
        return None


def number(text: object, what: str) -> float:
    try:
        value = float(text)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    if not abs(value) <= LARGEST or "_" in str(text):
        raise ModelError(f"{what} must be a number, not '{str(text)[:40]}'.")
    return value


def whole(text: str, what: str) -> int:
    if not (text.isascii() and text.isdecimal() and len(text) < 10):
        raise ModelError(f"{what} must be a whole number, not '{text[:40]}'.")
    return int(text)


def lines_with_includes(
    path: Path, included: Callable[[str, Iterator[str]], str | None], assume: Callable[[str], None]
) -> Iterator[Line]:
    """`included` takes a line and those after it, and returns the file that it names, if any."""
    size = count = 0

    def lines(file: Path, chain: tuple[Path, ...]) -> Iterator[Line]:
        nonlocal size, count
        data = read_bytes(file)
        size, count = size + len(data), count + 1
        if (text := unicode_text(data)) is None:
            text = data.decode("cp1252", "replace")
            assume("The text is not Unicode, and its names are read as Western European.")
        rows = enumerate(text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1)
        following, name = (row for _, row in rows), file.name * (len(chain) > 1)
        for index, row in rows:
            line = Line(row, index, name)
            if (target := included(row, following)) is None:
                yield line
                continue
            target = target.replace("\\", "/").replace("\0", "")
            options = (folder / target for folder in (file.parent, path.parent))
            if (found := next(filter(_is_file, options), None)) is None:
                raise line.fault(f"the included file '{target[:200]}' is not there.")
            if found.resolve() in chain:
                raise line.fault(f"'{target}' includes itself.")
            if len(chain) > DEEPEST or count > MOST_INCLUDES or size > LARGEST_FILE:
                raise line.fault(
                    f"includes are limited to {DEEPEST} deep, {MOST_INCLUDES:,} in number and "
                    f"{LARGEST_FILE // 10**6:,} MB in all."
                )
            yield from lines(found, (*chain, found.resolve()))

    return lines(path, (path.resolve(),))


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # such as a name that is too long
        return False


def unpacked(data: bytes, ending: str) -> dict[str, bytes]:
    """The members of a zip archive whose names end so."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if sum(each.file_size for each in members) > LARGEST_FILE:
                raise ModelError(f"Unpacked, it is over the limit of {LARGEST_FILE // 10**6:,} MB.")
            wanted = (each for each in members if each.filename.lower().endswith(ending))
            return {each.filename: archive.read(each) for each in wanted}
    except ModelError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OSError) as error:
        raise ModelError(f"It is cut short or damaged, or is no zip archive ({error}).") from None
