"""Mosaics of steel, of its utilisation, and of the stiffness that cracking leaves."""

from dataclasses import replace

import numpy as np

from stanchion import ModelError, design_concrete
from stanchion.arrays import Floats, Ints
from stanchion.design.members import SectionDesign
from stanchion.errors import counted
from stanchion.model.quantities import PLATE_STEEL
from stanchion.results.outcomes import CrackingResults, StepwiseResults
from stanchion_gui.scene.mosaic import Surface, edges, legend_of, marks_of
from stanchion_gui.scene.picture import Label, Layer, Picture, lines, polygons
from stanchion_gui.scene.probes import OnFaces, OnLines
from stanchion_gui.scene.shown import Shown
from stanchion_gui.scene.structure import ghost, tinted

_FAILING = "#e3001b"


def concrete_mosaic(shown: Shown) -> Picture:
    quantity, mesh = shown.quantity, shown.mesh
    if quantity.source == "cracked":
        outcome = _cracking(shown)
        ids, values, over = outcome.elements, 100 * outcome.stiffness, outcome.name
        rows, own = _among(mesh.bar_ids, ids)
        picture = _drawn(shown, over, ids, values, mesh.axes[own], values[rows])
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
        picture = _drawn(shown, over, plates.shells, values, np.empty((0, 2, 3)), np.empty(0))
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
        picture = _drawn(shown, over, mesh.bar_ids[:0], np.empty(0), ends, values)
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


def _among(wanted: Ints, ids: Ints) -> tuple[Ints, np.ndarray]:
    """The rows in `ids` of those that are there, and which those are."""
    order, own = np.argsort(ids), np.isin(wanted, ids)
    return order[np.searchsorted(ids, wanted[own], sorter=order)], own


def _drawn(
    shown: Shown, over: str, ids: Ints, values: Floats, steps: Floats, along: Floats
) -> Picture:
    """`values` are by element, and `along` by step. Those that are infinite fail."""
    mesh, colours, unit = shown.mesh, shown.colours, shown.quantity.unit
    rows, own = _among(mesh.face_ids, ids)
    faces, on_faces, along = (
        mesh.faces[own],
        shown.units.shown(values[rows], unit),
        shown.units.shown(along, unit),
    )
    every, places = (
        np.r_[on_faces, along],
        np.r_[mesh.points[faces].mean(axis=1), steps.mean(axis=1)],
    )
    picture = ghost(mesh, colours) if len(faces) else tinted(mesh, colours)
    if (failing := np.isinf(every)).any():
        layers = [
            Layer(polygons(mesh.points, faces[np.isinf(on_faces)]), _FAILING),
            Layer(lines(steps[np.isinf(along)]), _FAILING, 7.5, on_top=True),
        ]
        label = Label(places[failing][0], "fails", _FAILING, gap=6)
        picture += Picture(
            layers,
            [label],
            subtitle=f"No steel is enough in {counted(int(failing.sum()), 'place')}, in red",
        )
    if not (finite := np.isfinite(every)).any():
        return replace(picture, subtitle=picture.subtitle or "Nothing in this view has it")
    legend = legend_of(shown, (shown.units.titled(shown.quantity.name, unit), over), every[finite])
    (faces, on_faces), (steps, along) = (
        (a[np.isfinite(b)], b[np.isfinite(b)]) for a, b in ((faces, on_faces), (steps, along))
    )
    surface, data = (
        Surface(slice(None), np.arange(len(mesh.points)), faces, on_faces, True),
        lines(steps),
    )
    layers = (
        [surface.layer(mesh.points, legend), *edges(mesh, mesh.points, colours)]
        if len(faces)
        else []
    )
    if len(steps):
        data.point_data["value"] = np.repeat(along, 2)
        layers += [
            Layer(lines(steps), colours["outline"], 7.5, on_top=True),
            Layer(data, colours["bar"], 5.5, on_top=True, legend=legend),
        ]
    probes: list[OnFaces | OnLines] = [
        OnFaces(mesh.points, faces, lambda n, _: shown.words(on_faces[n], largest=legend.most)),
        OnLines(steps, lambda n, _: shown.words(along[n], largest=legend.most)),
    ]
    extremes = places[finite][[every[finite].argmin(), every[finite].argmax()]]
    whole = (
        picture
        + Picture(layers, legend=legend, probes=probes)
        + marks_of(legend, extremes, colours)
    )
    return replace(whole, subtitle=picture.subtitle)
