"""Where parameters, responses and studies name the model's other things."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from stanchion.errors import ModelError, join_words
from stanchion.model.snapshot import Snapshot
from stanchion.model.studies import TARGETS

NOUNS = {"parameters": "parameter", "responses": "response", "studies": "study"}


def _references(snapshot: Snapshot, noun: str, name: str) -> Iterator[tuple[str, str, str]]:
    """The snapshot's field, the item in it, and that item's field."""
    for key, parameter in snapshot.parameters.items():
        if (TARGETS[parameter.of], parameter.target) == (noun, name):
            yield "parameters", key, "target"
    for key, response in snapshot.responses.items():
        if ("analogue" if response.of == "analogue" else "group", response.target) == (noun, name):
            yield "responses", key, "target"
        if ("load case", response.case) == (noun, name):
            yield "responses", key, "case"
    for key, study in snapshot.studies.items():
        for field in ("jacks", "ties", "chords"):
            if ("group", getattr(study, field, None)) == (noun, name):
                yield "studies", key, field


def retargeted(snapshot: Snapshot, noun: str, old: str, new: str) -> Snapshot:
    """For the renaming of a material, section, load case, group or analogue."""
    for kind, key, field in list(_references(snapshot, noun, old)) if new != old else ():
        known = getattr(snapshot, kind)
        changed: dict[str, Any] = {kind: {**known, key: replace(known[key], **{field: new})}}
        snapshot = replace(snapshot, **changed)
    return snapshot


def users_of(snapshot: Snapshot, noun: str, name: str) -> list[str]:
    return [f"{NOUNS[kind]} '{key}'" for kind, key, _ in _references(snapshot, noun, name)]


def refuse_if_used(name: str, users: list[str]) -> None:
    if users:
        raise ModelError(f"'{name}' is used in {join_words(users)}: remove it there first.")
