"""Filtering and sorting the rows of a table."""

import operator
import re

import numpy as np

from stanchion.arrays import Array, Bools, Ints
from stanchion.errors import ModelError, unknown_name
from stanchion_gui.scene.units import Units
from stanchion_gui.tables.sheet import Column, Sheet

_TESTS = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "<": operator.lt,
    ">": operator.gt,
    "=": operator.eq,
}
_CONDITION = re.compile(rf"(\|?)([^|<>=!]+?)\1\s*({'|'.join(_TESTS)})\s*(.*)")


def matching(sheet: Sheet, text: str, units: Units) -> Bools:
    """The rows that meet all conditions, such as "P1; |My| > 100; Side = after".

    Plain words are looked for in every text, and a plain number among the ids.
    """
    kept = np.ones(len(sheet), dtype=bool)
    for term in filter(None, map(str.strip, text.split(";"))):
        if condition := _CONDITION.fullmatch(term):
            kept &= _meeting(sheet, units, *condition.groups())
            continue
        found = np.zeros(len(sheet), dtype=bool)
        for column in sheet.columns:
            if column.kind == "id" and re.fullmatch(r"[0-9]{1,9}", term):
                found |= sheet.values(column, units) == int(term)
            elif not column.numeric:
                texts, slots = _distinct(sheet.values(column, units))
                found |= np.array([term.casefold() in each.casefold() for each in texts], bool)[
                    slots
                ]
        kept &= found
    return kept


def _meeting(sheet: Sheet, units: Units, bars: str, name: str, sign: str, given: str) -> Bools:
    # Letter case tells a station's x from the global X.
    named = {c.name.casefold(): c for c in reversed(sheet.columns)} | {
        c.name: c for c in sheet.columns
    }
    if (column := named.get(name.strip()) or named.get(name.strip().casefold())) is None:
        raise unknown_name("column", name.strip(), (each.name for each in sheet.columns))
    values, test = sheet.values(column, units), _TESTS[sign]
    if not column.numeric:
        if sign not in ("=", "!="):
            raise ModelError(f"{column.name} is text, so compare it with = or !=.")
        texts, slots = _distinct(values)
        return np.array([test(each.casefold(), given.casefold()) for each in texts], bool)[slots]
    limit = units.shown(units.parse(given, column.unit, column.name), column.unit)
    digits = len(column.text(values.dtype.type(0), units).partition(".")[2])  # as they are shown
    return test((np.abs(values) if bars else values).round(digits), round(limit, 9))


def ordered(sheet: Sheet, column: Column, descending: bool, units: Units) -> Ints:
    """Equal rows keep their order, and "P2" comes before "P10"."""
    keys = sheet.values(column, units)
    if not column.numeric:
        texts, slots = _distinct(keys)
        keys = np.argsort(sorted(range(len(texts)), key=lambda n: _natural(texts[n])))[slots]
    return np.argsort(-keys if descending else keys, kind="stable")


def _natural(text: str) -> list[str | int]:
    parts = re.split(r"([0-9]{1,18})", text.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def _distinct(texts: Array) -> tuple[list[str], Ints]:
    """Runs of equal texts are compared once."""
    starts = np.flatnonzero(np.r_[True, texts[1:] != texts[:-1]][: len(texts)])
    known: dict[str, int] = {}
    slots = np.array([known.setdefault(each, len(known)) for each in texts[starts].tolist()], int)
    return list(known), np.repeat(slots, np.diff(starts, append=len(texts)))
