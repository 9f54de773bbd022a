"""Mosaics of steel, of its utilisation, and of the stiffness that cracking leaves."""

from dataclasses import replace

import numpy as np

from stanchion import ModelError, design_concrete
from stanchion.design.members import SectionDesign
from stanchion.model.quantities import PLATE_STEEL
from stanchion.results.outcomes import CrackingResults, StepwiseResults
from stanchion_gui.scene.amounts import amounts_picture, by_element
from stanchion_gui.scene.picture import Picture
from stanchion_gui.scene.shown import Shown


def concrete_mosaic(shown: Shown) -> Picture:
    quantity, mesh = shown.quantity, shown.mesh
    if quantity.source == "cracked":
        outcome = _cracking(shown)
        ids, values, over = outcome.elements, 100 * outcome.stiffness, outcome.name
        picture = by_element(shown, over, ids, values)
        note = "Secant, over that of the plain concrete; steel may take it past 100%"
    elif quantity.source == "designed plate":
        design = design_concrete(shown.results)
        plates, over, note = (
            design.plates,
            design.over,
            "At the centres of the shells, in their result axes",
        )
        if quantity.name in PLATE_STEEL:
            values = plates.steel[:, PLATE_STEEL.index(quantity.name)]
        else:
            values = np.where(plates.utilisation > 0, plates.utilisation, np.nan)
        picture = amounts_picture(
            shown, over, plates.shells, values, np.empty((0, 2, 3)), np.empty(0)
        )
    else:
        design, seen = design_concrete(shown.results), set(shown.drawn.element_ids.tolist())
        analogues, over, note = (
            shown.results.snapshot.analogues,
            design.over,
            "Along bars and analogues",
        )
        own_members = (
            stretches
            for name, stretches in design.members.items()
            if not seen.isdisjoint(analogues[name].elements if isinstance(name, str) else [name])
        )
        every = [each for stretches in own_members for each in stretches]
        ends = np.reshape([each.demand.ends for each in every], (-1, 2, 3))
        values = np.array([_amount(each, quantity.name) for each in every])
        picture = amounts_picture(shown, over, mesh.bar_ids[:0], np.empty(0), ends, values)
    return replace(picture, title=f"{quantity.title}: {over}", subtitle=picture.subtitle or note)


def _cracking(shown: Shown) -> CrackingResults:
    """That of the state that is shown, or else the one that the load cases are solved with."""
    own = [
        e
        for e in (shown.outcome, *shown.results.outcomes.values())
        if isinstance(e, CrackingResults)
    ]
    if not own:
        raise ModelError(shown.quantity.absence)
    return min(
        own, key=lambda each: each is not shown.outcome and isinstance(each, StepwiseResults)
    )


def _amount(found: SectionDesign, name: str) -> float:
    """NaN where it has none."""
    beam = found.layout == "beam"
    amounts = {
        "As": found.steel.sum(),
        "As,top": found.steel[0] if beam else None,
        "As,bottom": found.steel[1] if beam else None,
        "ratio": 100 * found.ratio,
        "Asw": found.links.max(),
        "utilisation": found.utilisation,
    }
    return np.nan if (own := amounts[name]) is None else float(own)
