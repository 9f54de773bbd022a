"""Settings, which are dataclasses, as entries of the model file.

A field is stored under its own name. One that is renamed in Python keeps its place in the file with
`field(metadata={"key": "its old name"})`. A field that an entry lacks takes its default, so a class
can gain fields and older files still open.
"""

from collections.abc import Container, Iterable, Mapping
from dataclasses import MISSING, Field, fields
from typing import Any

from stanchion.errors import ModelError, unknown_name

Entry = dict[str, Any]


def entry_of(settings: Any, always: Container[str] | None = None) -> Entry:
    """Every field under its key. If `always` is given, a field that is at its default is left out
    unless its key is among those.
    """
    entry = {}
    for field in fields(settings):
        key = _key(field)
        value = getattr(settings, field.name)
        if always is None or key in always or value != _default(field):
            entry[key] = value
    return entry


def arguments_for(kind: type, entry: Mapping[str, Any], beside: Iterable[str] = ()) -> Entry:
    """The values of an entry, by the names of the fields of the class `kind`.

    The keys `beside` must be in the entry too, but belong to no field and are not returned.
    """
    by_key = {_key(field): field for field in fields(kind)}
    required = [key for key, field in by_key.items() if _default(field) is MISSING]
    check_keys(entry, [*beside, *required], [key for key in by_key if key not in required])
    return {by_key[key].name: value for key, value in entry.items() if key in by_key}


def check_keys(
    entry: Mapping[str, Any], required: Iterable[str], optional: Iterable[str] = ()
) -> None:
    """Refuse an entry that has an unknown key, or lacks a required one."""
    required = list(required)
    known = [*required, *optional]
    if extra := entry.keys() - known:
        raise unknown_name("key", min(extra), known)
    if missing := [key for key in required if key not in entry]:
        raise ModelError(f"The key '{missing[0]}' is missing.")


def _key(field: Field[Any]) -> str:
    return field.metadata.get("key", field.name)


def _default(field: Field[Any]) -> Any:
    return field.default if field.default_factory is MISSING else field.default_factory()
