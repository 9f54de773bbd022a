"""The kinds of load. Each module here that has `KINDS` adds those, with no other registration."""

import pkgutil
from collections.abc import Mapping
from importlib import import_module

from stanchion.model.columns import Columns
from stanchion.model.loads import basic
from stanchion.model.loads.kind import LoadKind

__all__ = ["BASIC_KEYS", "DERIVED_KINDS", "LOADS", "LOAD_KINDS", "LoadKind", "keys_acting_on"]


def _declared() -> dict[str, LoadKind]:
    """The basic kinds come first, in the order that model files have them."""
    names = sorted(module.name for module in pkgutil.iter_modules(__path__))
    modules = [basic, *(import_module(f"{__name__}.{name}") for name in names)]
    return {kind.key: kind for module in modules for kind in getattr(module, "KINDS", ())}


LOAD_KINDS: Mapping[str, LoadKind] = _declared()
BASIC_KEYS = frozenset(kind.key for kind in basic.KINDS)
DERIVED_KINDS = tuple(kind for key, kind in LOAD_KINDS.items() if key not in BASIC_KEYS)
LOADS: Mapping[str, Columns] = {key: kind.columns for key, kind in LOAD_KINDS.items()}


def keys_acting_on(*carriers: str) -> list[str]:
    return [key for key, kind in LOAD_KINDS.items() if kind.acts_on in carriers]
