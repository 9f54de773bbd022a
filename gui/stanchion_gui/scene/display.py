"""The choice of what to show, and the picture that follows from it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from stanchion import CaseResults, ModelError, Results
from stanchion.errors import counted
from stanchion.model.snapshot import Snapshot
from stanchion_gui.scene.analogues import analogues
from stanchion_gui.scene.deformed import deformed
from stanchion_gui.scene.diagram import diagram
from stanchion_gui.scene.geometry import Geometry
from stanchion_gui.scene.loads import loads
from stanchion_gui.scene.mosaic import mosaic
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picture import Picture
from stanchion_gui.scene.quantities import QUANTITIES, Quantity
from stanchion_gui.scene.restraints import connections, supports
from stanchion_gui.scene.structure import structure

T = TypeVar("T")
MODES = ("model", "deformed", "mosaic", "diagram")


@dataclass(frozen=True)
class Display:
    """`scale` multiplies the automatic size of deformations and diagrams."""

    mode: str = "model"
    case: str | None = None
    mosaic: str = "u"
    diagram: str = "My"
    scale: float = 1.0
    supports: bool = True
    loads: bool = True
    analogues: bool = True

    @property
    def quantity(self) -> Quantity | None:
        return QUANTITIES[self.mode][getattr(self, self.mode)] if self.mode in QUANTITIES else None


class Composer:
    """Makes pictures, and keeps each part for as long as what it was made from stays the same."""

    def __init__(self) -> None:
        self._kept: dict[str, tuple[tuple[object, ...], Any]] = {}

    def geometry(self, snapshot: Snapshot) -> Geometry:
        return self.keep("geometry", lambda: Geometry(snapshot), snapshot.nodes, snapshot.elements)

    def case(self, results: Results, name: str) -> CaseResults:
        return self.keep("case", lambda: results[name], results, name)

    def picture(
        self, snapshot: Snapshot, results: Results | None, display: Display, colours: Palette
    ) -> Picture:
        """Without results, this is the model whatever the mode."""
        geometry, case = self.geometry(snapshot), display.case
        picture = Picture()

        def add(name: str, make: Callable[[], Picture], *sources: object) -> None:
            nonlocal picture
            picture += self.keep(name, make, geometry, colours, *sources)

        if results is not None and case is not None and display.mode != "model":
            add("result", lambda: self._result(results, case, display, colours), results, display)
            picture = replace(
                picture, subtitle=picture.subtitle + _released(self.case(results, case))
            )
        else:
            add("structure", lambda: structure(geometry, colours))
            if display.supports:
                add("connections", lambda: connections(snapshot, geometry, colours), snapshot.links)
            if display.analogues:
                add("analogues", lambda: analogues(snapshot, colours), snapshot.analogues)
            if display.loads and case is not None:
                sources = case, snapshot.load_cases, snapshot.combinations
                add("loads", lambda: loads(snapshot, case, colours), *sources)
        if display.supports:
            add("supports", lambda: supports(snapshot, colours), snapshot.supports)
        return picture

    def _result(self, results: Results, name: str, display: Display, colours: Palette) -> Picture:
        geometry, case = self.geometry(results.snapshot), self.case(results, name)
        quantity = display.quantity
        if quantity is None:
            return deformed(geometry, case, colours, display.scale)
        if not quantity.applies_to(results.snapshot):
            needed = "bars or analogues" if quantity.source == "member" else f"{quantity.source}s"
            raise ModelError(f"The model has no {needed}, so there is no {quantity.name} to show.")
        if display.mode == "mosaic":
            return mosaic(geometry, case, colours, quantity)
        return diagram(geometry, results, case, colours, quantity, display.scale)

    def keep(self, name: str, make: Callable[[], T], *sources: object) -> T:
        """What was last made under this name, unless one of its sources has changed."""
        kept = self._kept.get(name)
        if kept is None or not all(map(_same, kept[0], sources)):
            kept = self._kept[name] = sources, make()
        return kept[1]


def _released(case: CaseResults) -> str:
    counts = {"slack bar": len(case.slack_bars), "lifted support": len(case.lifted_nodes)}
    return "".join(f"; {counted(count, noun)}" for noun, count in counts.items() if count)


def _same(old: object, new: object) -> bool:
    # The model's parts are immutable, so identity tells whether they changed.
    return old is new or (isinstance(old, str | Display) and old == new)
