"""An IFC file as a model: its structural analysis model if it has one, and else its solids."""

from pathlib import Path
from typing import Any

from ifcopenshell.util.placement import get_local_placement

from stanchion.errors import ModelError
from stanchion.exchange.draft import Draft
from stanchion.exchange.ifc.analysis import Analysis
from stanchion.exchange.ifc.loads import Loads
from stanchion.exchange.ifc.opening import opened
from stanchion.exchange.ifc.physical import read_physical
from stanchion.exchange.ifc.units import Units
from stanchion.exchange.objects import separate_panels

# IfcOpenShell gives whatever an entity holds, so one of the wrong kind or with a gap shows as
# these.
_INCOMPLETE = (
    AttributeError,
    TypeError,
    ValueError,
    LookupError,
    ArithmeticError,
    RuntimeError,
    StopIteration,
    AssertionError,
)
_TO_A_SLAB = 0.5  # m, from a storey's level


def read(path: Path, draft: Draft) -> None:
    file, schema = opened(path)
    try:
        draft.place = "In its units"
        units = Units(file, draft)
        if structural := bool(file.by_type("IfcStructuralMember")):
            analysis = Analysis(file, draft, units)
            analysis.read()
            Loads(analysis).read()
            draft.skip(
                "Physical elements beside the analysis model", len(file.by_type("IfcElement")), True
            )
            if len(file.by_type("IfcStructuralAnalysisModel")) > 1:
                draft.assume("The file has several analysis models, and all are read as one.")
        else:
            read_physical(file, draft, units)
        draft.source = f"{schema}, {'structural analysis' if structural else 'architectural'} model"
        draft.place = "In its storeys"
        _storeys(file, draft, units, structural)
    except ModelError:
        raise
    except _INCOMPLETE as error:
        raise ModelError(
            f"It, or what it refers to, is incomplete or of the wrong kind ({str(error)[:100]})."
        ) from None
    draft.place = ""
    separate_panels(draft)


def _storeys(file: Any, draft: Draft, units: Units, structural: bool) -> None:
    """An architect's levels are at the floor's finish, so they move to the slab's middle."""
    heights = [point[2] for point in draft.points.values()] or [0.0]
    floors = {min(heights)} | {
        own.pop()
        for each in draft.elements.values()
        if len(own := {round(draft.points[node][2], 6) for node in each["nodes"]}) == 1
    }
    levels = []
    for storey in file.by_type("IfcBuildingStorey"):
        placed = storey.ObjectPlacement and get_local_placement(storey.ObjectPlacement)[2, 3]
        level = float(placed or storey.Elevation or 0) * units.length
        nearest = min(floors, key=lambda floor: abs(floor - level))
        level = nearest if not structural and abs(nearest - level) <= _TO_A_SLAB else level
        if min(heights) - 0.01 <= level <= max(heights) + 0.01:
            levels.append((storey.Name, level))
        else:
            draft.assume("Storeys above or below the whole structure are left out.")
    if levels:
        draft.storeys([*levels, ("Base", min(heights))])
