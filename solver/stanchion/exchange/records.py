"""Records from PEER files, and from columns of numbers."""

import os
import re
import unicodedata
from pathlib import Path

import numpy as np

from stanchion.errors import FileError, ModelError, unknown_name
from stanchion.exchange.sources import number, unicode_text
from stanchion.io.files import read_bytes
from stanchion.model import values
from stanchion.model.materials import GRAVITY
from stanchion.model.records import Record

RECORD_UNITS = {
    "g": GRAVITY,
    "m/s2": 1.0,
    "cm/s2": 0.01,
    "mm/s2": 0.001,
    "in/s2": 0.0254,
    "ft/s2": 0.3048,
    "factor": 1.0,
}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eEdD][-+]?\d+)?"
_NO_NUMBER = r"(?i)[-+]?(?:nan|inf|infinity)|#?n/a|#[A-Z/0]+[!?]"  # as programs write one


def read_record(
    path: str | os.PathLike[str], units: str | None = None, step: float | None = None
) -> Record:
    """Read an accelerogram or a load history: a PEER .AT2 file, columns of time and value, or one
    column of values.

    Args:
        path: The file to read.
        units: The unit of its values: "g", "m/s2", "cm/s2", "mm/s2", "in/s2", "ft/s2" or "factor".
            Only a PEER file gives its own.
        step: The time between values, in s, for a file of one column.

    Returns:
        A `st.Record`, in m/s² or as factors, for `Model.set_record`.
    """
    given = None if units is None else str(units).replace("²", "2").replace("^", "")
    if given is not None and given not in RECORD_UNITS:
        raise unknown_name("unit of a record", units, RECORD_UNITS)
    step = None if step is None else values.number(step, "The step", positive=True)
    data = read_bytes(Path(path))
    try:
        lines = (
            unicodedata.normalize("NFKC", unicode_text(data) or data.decode("latin-1"))
            .replace("−", "-")
            .rstrip("\x1a")
            .splitlines()
        )
        head = next((n for n, line in enumerate(lines[:20]) if "NPTS" in line.upper()), None)
        if head is not None:
            return _peer(lines, head, given, step)
        if given is None:
            raise ModelError("Say which units its values are in, such as g or m/s2.")
        return _columns(lines, RECORD_UNITS[given], step)
    except ModelError as error:
        raise FileError(f"Cannot open {path}. {error}") from None


def _peer(lines: list[str], head: int, units: str | None, step: float | None) -> Record:
    title, found = " ".join(lines[:head]).upper(), re.findall(_NUMBER, lines[head])
    if len(found) < 2 or re.search("(VELOCITY|DISPLACEMENT) TIME", title):
        raise ModelError(f"At line {head + 1}: it is no record of acceleration with NPTS and DT.")
    count, own = (number(each, f"At line {head + 1}: NPTS or DT") for each in found[:2])
    stated = "g" if re.search(r"UNITS OF G\b", title) else units
    if stated is None or (units or stated) != stated or (step or own) != own:
        raise ModelError(f"Its own step is {own:g} s, and its units are {stated or 'not stated'}.")
    sizes = [
        number(word.upper().replace("D", "E"), f"At line {index}: a value")
        for index, line in enumerate(lines[head + 1 :], head + 2)
        for word in re.sub(r"(?<=\d)-", " -", line).split()
    ]
    if len(sizes) < count or any(sizes[int(count) :]):
        raise ModelError(f"It has {len(sizes):,} values, and line {head + 1} says {count:,.0f}.")
    return Record(own * np.arange(len(sizes)), np.multiply(sizes, RECORD_UNITS[stated]))


def _is_damaged(heading: str, row: str) -> bool:
    """Whether the line above the first row of numbers is one too, and so must not be skipped."""
    parting = next((mark for mark in ";\t|," if mark in row), None)
    cells = [cell.strip(' "') for cell in heading.split(parting)]
    return len(cells) == len(row.split(parting)) and any(
        re.fullmatch(rf"{_NO_NUMBER}|(?=.*[.,]){_NUMBER}", cell.replace(",", ".")) for cell in cells
    )


def _columns(lines: list[str], size: float, step: float | None) -> Record:
    body = [
        (n, text)
        for n, line in enumerate(lines, 1)
        if (text := line.strip()).strip(',;"\t') and (text[0] != "#" or re.match(_NO_NUMBER, text))
    ]
    first = next(
        (
            n
            for n, (_, text) in enumerate(body)
            if re.fullmatch(r"[-+\d.,;eE\s\"|]*\d[\s,;\"]*", text)
        ),
        len(body),
    )
    if 0 < first < len(body) and _is_damaged(body[first - 1][1], body[first][1]):
        raise ModelError(
            f"At line {body[first - 1][0]}: not all of it is numbers. "
            "If it is a heading, start it with #."
        )
    body, rows = body[first:], []
    # A comma is a decimal mark, unless nothing else parts two columns or there are points too.
    texts = [text.rstrip(",;") for _, text in body]
    parted = any(re.search(r"[;\t\"|]|[^,\s] +\S", text) for text in texts)
    decimal = not any("." in text for text in texts) and (parted or step is not None)
    for (index, _), text in zip(body, texts, strict=True):
        text = re.sub(r'(?<!"),(?!")', ".", text) if decimal else text
        rows.append(
            [number(word, f"At line {index}: a value") for word in re.findall(r'[^\s,;"|]+', text)]
        )
        if len(rows[-1]) != len(rows[0]) or len(rows[0]) > 2:
            raise ModelError(f"At line {index}: every line needs a value, or a time and a value.")
        if len(rows[0]) == 2 and len(rows) > 1 and rows[-1][0] <= rows[-2][0]:
            raise ModelError(
                f"At line {index}: the times do not rise. If this is one column, give its step."
            )
    if len(rows) < 2:
        raise ModelError("It has no column of numbers, with at most their times beside them.")
    *times, sizes = np.transpose(rows)
    if bool(times) == (step is not None):
        raise ModelError(
            "It has its own times, so give no step." if times else "It has no times: give its step."
        )
    return Record(times[0] if times else (step or 1) * np.arange(len(sizes)), size * sizes)
