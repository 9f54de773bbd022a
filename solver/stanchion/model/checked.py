"""Checks for the fields of settings, which are frozen dataclasses."""

from collections.abc import Iterable, Mapping
from typing import Any

from stanchion.errors import ModelError, unknown_name
from stanchion.model import values


class Checked:
    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _whole(self, name: str, most: int) -> None:
        if (value := values.number(getattr(self, name), name)) not in range(1, most + 1):
            raise ModelError(f"{name} must be a whole number from 1 to {most:,}, not {value:g}.")
        self._set(name, int(value))

    def _numbers(self, *names: str, positive: bool = False, optional: bool = False) -> None:
        for name in names:
            if getattr(self, name) is not None or not optional:
                self._set(name, values.number(getattr(self, name), name, positive=positive))

    def _choice(self, name: str, options: Iterable[str], noun: str = "") -> None:
        if getattr(self, name) not in list(options):
            raise unknown_name(noun or f"choice of {name}", getattr(self, name), options)

    def _flags(self, *names: str) -> None:
        for name in names:
            self._set(name, bool(values.flags_for_each(getattr(self, name), 1, name)[0]))

    def _named(self, name: str, texts: bool = False) -> dict[str, Any]:
        """Names with numbers, or with further names."""
        if not isinstance(given := getattr(self, name), Mapping):
            raise ModelError(f"{name} must be a dictionary.")
        check = values.name if texts else values.number
        found = {
            values.name(k, f"A key of {name}"): check(v, f"{name} of '{k}'")
            for k, v in given.items()
        }
        self._set(name, found)
        return found

    def _directions(self, name: str, texts: bool = False) -> None:
        if not self._named(name, texts).keys() <= set("xyz"):
            raise ModelError(f"{name} must be given by x, y or z.")

    def _names(self, name: str) -> None:
        """One or many, each once."""
        given = getattr(self, name)
        listed = given if isinstance(given, list | tuple) else [given]
        self._set(
            name, tuple(dict.fromkeys(values.name(each, f"Each of {name}") for each in listed))
        )
