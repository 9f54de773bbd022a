"""What every analysis has, and the names of its states."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any, Self

from stanchion.model.checked import Checked

SEPARATOR = ": "  # between an analysis and one of its states, as in "Modes: mode 2"


@dataclass(frozen=True)
class Analysis(Checked):
    """An analysis that runs after the load cases, such as modes or buckling. Set `active=False` to
    skip it.
    """

    active: bool = field(default=True, kw_only=True)

    def __post_init__(self) -> None:
        self._flags("active")

    def cases_used(self) -> list[str]:
        """The load cases and combinations that it names."""
        return [self.case] if hasattr(self, "case") else []

    def groups_used(self) -> list[str]:
        return []

    def with_group_renamed(self, old: str, new: str) -> Self:
        given: dict[str, Any] = {k: new for k in ("group", "watched") if vars(self).get(k) == old}
        return replace(self, **given)

    def with_case_renamed(self, old: str, new: str) -> Self:
        given: dict[str, Any] = {"case": new} if old in self.cases_used() else {}
        return replace(self, **given)


def split_state(name: str, analyses: Iterable[str]) -> tuple[str, str] | None:
    """The analysis and the state that a name such as "Modes: mode 2" stands for."""
    analysis, _, state = name.rpartition(SEPARATOR)
    return (analysis, state) if analysis in analyses else None
