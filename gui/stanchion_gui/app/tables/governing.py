"""The tables of an envelope: each extreme, with its combination and the values that go with it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stanchion import Results
from stanchion.arrays import Array, Floats
from stanchion.model.combining import formula_text
from stanchion.results.envelopes import EnvelopeResults, Governing
from stanchion_gui.app.selection import Selection
from stanchion_gui.app.tables import results as plain
from stanchion_gui.app.tables.sheet import Column, Sheet, objects


def governing_sheet(
    title: str, results: Results, envelope: EnvelopeResults, selection: Selection
) -> Sheet:
    """Of what is selected, or of all."""
    snapshot = results.snapshot
    if title == "Analogue forces" and (names := plain.chosen_analogues(results, selection)):
        found = [_of_analogue(envelope, name) for name in names]
        return replace(
            found[0],
            data={key: np.concatenate([each.data[key] for each in found]) for key in found[0].data},
        )
    if title == "Bar forces" and len(bars := snapshot.element_ids("bar")):
        bars = chosen if len(chosen := selection.of_kind(snapshot, "bar")) else bars
        forces = envelope.bar_forces(bars, np.linspace(0, 1, 5))
        places = {"bar": np.repeat(bars, 5), "x": np.ravel(forces.stations)}  # type: ignore[arg-type]
        return _sheet([Column("Bar", "bar", "id"), plain.STATION], places, plain.FORCES, forces)
    if title in ("Reactions", "Displacements"):
        supported = title == "Reactions"
        nodes = (
            results.meshed.snapshot.supports["node"]
            if supported
            else np.intersect1d(snapshot.nodes["id"], results.nodes)
        )
        nodes = own if len(own := np.intersect1d(nodes, selection.nodes)) else nodes
        values = envelope.reactions(nodes) if supported else envelope.displacements(nodes)
        return _sheet(
            [plain.NODE], {"node": nodes}, plain.REACTIONS if supported else plain.MOVES, values
        )
    known = title in ("Analogue forces", "Bar forces")
    return Sheet(
        excuse=f"The model has no {title.split()[0].lower()}s."
        if known
        else "Choose a load case or combination for this table."
    )


def _of_analogue(envelope: EnvelopeResults, name: str) -> Sheet:
    before, after = (envelope.analogue_forces(name, side) for side in ("before", "after"))
    jumps = (
        np.maximum(np.abs(after.most - before.most), np.abs(after.least - before.least)).max(axis=1)
        > 5e-4
    )
    station, side = np.nonzero(np.c_[jumps, np.ones_like(jumps)])
    both = replace(
        after,
        factors=np.array([before.factors, after.factors])[side, station],
        concurrent=np.array([before.concurrent, after.concurrent])[side, station],
    )
    places = {
        "name": objects([name] * len(station)),
        "x": np.asarray(after.stations)[station],
        "side": np.where(jumps[station], np.array(["before", "after"])[side], ""),
    }
    return _sheet([plain.ANALOGUE, plain.STATION, plain.SIDE], places, plain.FORCES, both)


def _sheet(
    leading: list[Column], places: dict[str, Array], columns: Sequence[Column], governing: Governing
) -> Sheet:
    """Twelve rows for each place, less those of quantities that are zero throughout."""
    key = columns[0].key
    values: Floats = governing.concurrent.reshape(-1, 6, 2, 6)
    sizes = np.abs(values).max(axis=(0, 1, 2), initial=0)
    kept = np.broadcast_to((sizes > 1e-9 * sizes.max())[:, None], values.shape[:3])
    place, quantity, extreme = np.nonzero(kept)
    factors, slot = np.unique(
        governing.factors.reshape(*kept.shape, -1)[kept], axis=0, return_inverse=True
    )
    texts = objects(
        formula_text(dict(zip(governing.cases, row, strict=True))) for row in factors.tolist()
    )
    names = np.array([[f"{word} {column.name}" for word in ("min", "max")] for column in columns])
    data = {name: column[place] for name, column in places.items()}
    data |= {"extreme": names[quantity, extreme], key: values[kept], "combination": texts[slot]}
    shown = [
        *leading,
        Column("Extreme", "extreme", "text"),
        *columns,
        Column("Combination", "combination", "text"),
    ]
    return Sheet(shown, data, "Everything is zero.")
