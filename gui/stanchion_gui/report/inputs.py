"""The parts of a report that state the model."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from stanchion import SavedView
from stanchion.arrays import Floats
from stanchion.elements import FAMILIES
from stanchion.errors import counted
from stanchion.model import bars, values
from stanchion.model.columns import PROPERTIES
from stanchion.model.combining import PSI, formula_text
from stanchion.model.loads import LOADS
from stanchion.model.materials import GRAVITY
from stanchion.model.mesh import ElementBatch
from stanchion.model.table import Table as Rows
from stanchion_gui.report.blocks import Block, Heading, Table, id_ranges, numbers
from stanchion_gui.report.job import Job
from stanchion_gui.tables.loads import LOAD_SHEETS, load_sheet

_MOST_LOAD_ROWS, _MOST_LOAD_FIGURES = 60, 12
_IMPORT_NOTES = "Units", "Assumed", "Skipped"
_FEATURES = {
    "warping": "warping",
    "truss": "truss",
    "tension_only": "tension only",
    "shear_deformation": "shear deformation",
    "release_start": "releases",
    "release_end": "releases",
    "spring_start": "end springs",
    "spring_end": "end springs",
    "rigid_start": "rigid zones",
    "rigid_end": "rigid zones",
    "offset_start": "offsets",
    "offset_end": "offsets",
    "foundation": "on a foundation",
}


def model_part(job: Job) -> Iterator[Block]:
    snapshot, results = job.snapshot, job.results
    mesh, units = results.meshed.snapshot, job.units
    sides = " × ".join(
        f"{each:.5g}" for each in units.shown(np.ptp(results.mesh.points, axis=0), "m")
    )
    size = job.amount(snapshot.meshing.size, "m")
    meshing = f" Drawn objects are meshed at {size}, unless they have a size of their own."
    yield Heading("Model")
    yield (
        f"The model measures {sides} {units.label('m')} along X, Y and Z. It has "
        f"{counted(len(results.nodes), 'node')}, {counted(len(mesh.element_ids()), 'element')} and "
        f"{counted(results.unknowns, 'unknown')}.{meshing * snapshot.has_objects}"
    )
    yield from job.figures([("The model, with its supports", SavedView(loads=False))])
    yield Heading("Elements", 2)
    yield _elements(job)
    yield Heading("Supports and links", 2)
    rows = [
        *_supports(job, snapshot.supports, "node", ""),
        *_supports(job, snapshot.edge_supports, "nodes", "/m"),
    ]
    rows += [
        (
            link.name,
            {"diaphragm": "Diaphragm", "section": "Section link"}.get(link.kind, "Rigid link"),
            "",
            id_ranges(link.nodes),
        )
        for link in snapshot.links.values()
    ]
    yield (
        Table(("What", "Holds", "Further", "Nodes"), rows)
        if rows
        else "Only foundations under elements hold the model."
    )
    for name, summary in snapshot.imports.items():
        yield Heading(f"Import of {name}", 2)
        notes = [
            (k, line) for k, own in summary.parts().items() for line in own if k in _IMPORT_NOTES
        ]
        yield Table((summary.source, ""), notes)
    if snapshot.storeys:
        levels = numbers(units.shown(np.array(list(snapshot.storeys.values())), "m")[:, None], 5, 3)
        yield Heading("Storeys", 2)
        listed = [(name, *level) for name, level in zip(snapshot.storeys, levels, strict=True)]
        yield Table(("Storey", units.titled("Level", "m")), listed[::-1], [1])


def _elements(job: Job) -> Table:
    """A row for each way in which elements are made."""
    totals: dict[tuple[str, ...], Floats] = defaultdict(lambda: np.zeros(3))
    for cell, block in job.results.mesh.blocks.items():
        sizes = bars.lengths(block) if cell.kind == "bar" else block["shares"].sum(axis=1)
        masses = sizes * FAMILIES[cell].mass_per_unit(block)
        names = [n for n in PROPERTIES[cell.kind] if n not in ("rotation", "member")]
        for rows in _alike(block.table, names):
            what = "Bars" if cell.kind == "bar" else f"{cell.node_count}-node {cell.kind}s"
            key = cell.kind, what, *_make(job, block, rows[0])
            # A member is one bar, however the mesh divides it.
            ids = block.ids[rows]
            number = len(np.unique(job.results.meshed.owners(ids)) if cell.kind == "bar" else ids)
            totals[key] += number, sizes[rows].sum(), masses[rows].sum()
    listed = []
    for (kind, what, *make), (count, size, mass) in totals.items():
        amount = job.amount(size, {"bar": "m", "shell": "m²", "solid": "m³"}[kind])
        listed.append((what, *make, f"{count:,.0f}", amount, job.amount(mass * GRAVITY, "kN")))
    heads = "Elements", "Section", "Material", "Further", "Count", "Extent", "Weight"
    return Table(heads, listed, [4, 5, 6])


def _make(job: Job, block: ElementBatch, row: int) -> tuple[str, str, str]:
    kind, columns = block.cell.kind, PROPERTIES[block.cell.kind]
    further = [
        text for name, text in _FEATURES.items() if name in columns and block[name][row].any()
    ]
    if kind == "shell" and block["foundation"][row]:
        further = [f"on a foundation of {job.amount(block['foundation'][row], 'kN/m³')}"]
    if kind == "shell" and block["formulation"][row] != "standard":
        further.append(block["formulation"][row])
    factors = zip(columns["modifiers"].names, block["modifiers"][row], strict=True)
    further += [f"{name} × {factor:g}" for name, factor in factors if factor != 1]
    section = block["section"][row] if kind == "bar" else ""
    if kind == "shell":
        section = f"{job.amount(block['thickness'][row], 'section')} thick"
    return section, block["material"][row], ", ".join(dict.fromkeys(further))


def _alike(table: Rows, names: list[str]) -> list[list[int]]:
    """The rows, grouped by their values in these columns."""
    groups: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    parts = (
        [part.tolist() for n in names for part in table[n].reshape(len(table), -1).T]
        if len(table)
        else []
    )
    for row, key in enumerate(zip(*parts, strict=True)):
        groups[key].append(row)
    return list(groups.values())


def _supports(job: Job, table: Rows, key: str, per: str) -> Iterator[tuple[str, ...]]:
    for rows in _alike(table, ["fixed", "springs", "rotation", "compression_only"]):
        first = table.take(np.array(rows[:1]))
        kinds = [f"kN/m{'²' * bool(per)}"] * 3 + [f"kN·m/rad{per}"] * 3
        springs = zip(values.FREEDOMS, first["springs"][0], kinds, strict=True)
        further = [f"spring {name} {job.amount(k, kind)}" for name, k, kind in springs if k]
        if first["compression_only"].any():
            further.append(
                f"compression only along {values.sense_text(first['compression_only'][0])}"
            )
        if first["rotation"].any():
            further.append(
                f"turned by {', '.join(f'{a:.4g}°' for a in np.degrees(first['rotation'][0]))}"
            )
        what = counted(len(rows), "edge" if per else "support")
        yield (
            what,
            values.freedom_text(first["fixed"][0]),
            ", ".join(further),
            id_ranges(table[key][rows].ravel()),
        )


def materials_part(job: Job) -> Iterator[Block]:
    """Of those that are used."""
    snapshot, units = job.snapshot, job.units

    def used(column: str, known: Any) -> list[Any]:
        names = {n for t in snapshot.elements.values() for n in t.columns.get(column, ())}
        return [each for name, each in known.items() if name in names]

    def row(name: str, *amounts: tuple[float | None, str]) -> tuple[str, ...]:
        return name, *(
            f"{units.shown(value, kind):,.6g}".replace(",", " ") for value, kind in amounts
        )

    yield Heading("Materials and sections")
    kinds = "MPa", "", "t/m³", "10⁻⁶/K"
    heads = ["Material", *map(units.titled, ("E", "ν", "Density", "Expansion"), kinds)]
    rows = [
        row(m.name, *zip((m.E, m.nu, m.density, m.alpha), kinds, strict=True))
        for m in used("material", snapshot.materials)
    ]
    yield Table(heads, rows, range(1, 5))
    if sections := used("section", snapshot.sections):
        kinds = "cm²", "cm⁴", "cm⁴", "cm⁴"
        heads = ["Section", *map(units.titled, ("A", "Iy", "Iz", "J"), kinds)]
        yield Table(
            heads,
            [row(s.name, *zip(s.constants, kinds, strict=False)) for s in sections],
            range(1, 5),
        )


def loads_part(job: Job) -> Iterator[Block]:
    snapshot = job.snapshot
    yield Heading("Loads")
    rows = []
    for name, case in snapshot.load_cases.items():
        words = []
        if (nature := snapshot.natures.get(name)) is not None:
            words = [nature.kind, *["reversible"] * nature.reversible]
            words += [f"one at a time of '{nature.group}'"] * bool(nature.group)
            words += (
                [f"ψ = {', '.join(map('{:g}'.format, nature.factors))}"]
                if nature.kind in PSI
                else []
            )
        rows.append(
            [
                name,
                "; ".join(words) or "not given",
                f"× {case.self_weight:g}" if case.self_weight else "none",
            ]
        )
    yield Table(("Load case", "Kind", "Self-weight"), rows)
    listed = list(_load_rows(job))
    if listed:
        yield Table(("Load case", "Acts", "Load", "On"), listed)
    loaded = [n for n, case in snapshot.load_cases.items() if any(map(len, case.tables.values()))]
    shown = loaded[:_MOST_LOAD_FIGURES]
    yield from job.figures(
        (f"The loads of {name}", SavedView(case=name, analogues=False)) for name in shown
    )
    if loaded != shown:
        yield f"Only the first {len(shown)} of {len(loaded)} load cases are drawn."


def _load_rows(job: Job) -> Iterator[tuple[str, ...]]:
    """Equal loads share a row."""
    found = defaultdict(list)
    for title, (kind, _) in LOAD_SHEETS.items():
        sheet = load_sheet(job.snapshot, title, None)
        _, target, *columns = sheet.columns
        for rows in _alike(Rows(sheet.data), ["case", *(column.key for column in columns)]):
            record, words = sheet.record(rows[0]), []
            for column in columns:
                value, usual = (
                    record[column.key],
                    record.get(column.follows, sheet.blank.get(column.key)),
                )
                if column.part is not None:
                    value, usual = value[column.part], (usual or (0, 0, 0))[column.part]
                if value != usual or LOADS[kind][column.key].default is None:
                    number = column.kind == "number"
                    text = job.amount(value, column.unit) if number else value
                    words.append(f"{column.name} = {text}")
            noun = "elements" if target.key == "element" else "nodes"
            places = f"{noun} {id_ranges(sheet.data[target.key][rows].ravel(), 4)}"
            found[record["case"]].append((record["case"], title, ", ".join(words), places))
    for name in job.snapshot.load_cases:
        yield from found[name][:_MOST_LOAD_ROWS]
        if rest := len(found[name][_MOST_LOAD_ROWS:]):
            yield name, "", f"{rest:,} further loads are in the model file", ""


def combinations_part(job: Job) -> Iterator[Block]:
    snapshot = job.snapshot
    yield Heading("Combinations")
    if snapshot.combinations:
        rows = [(name, formula_text(each)) for name, each in snapshot.combinations.items()]
        yield Table(("Combination", "Load cases"), rows)
    if snapshot.envelopes:
        rows = [
            (
                name,
                ", ".join(
                    [each.rule, *(f"{k} = {v:g}" for k, v in each.parameters)]
                    if each.rule
                    else each.cases
                ),
            )
            for name, each in snapshot.envelopes.items()
        ]
        yield Table(("Envelope", "Over"), rows)
    if not (snapshot.combinations or snapshot.envelopes):
        yield "The model has none, so all results in this report are for unfactored load cases."
