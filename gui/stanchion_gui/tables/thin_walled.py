"""The facts, tables and plots of the correction of joints, and of a comparison with shells."""

from collections.abc import Callable
from functools import partial

import numpy as np

from stanchion.errors import counted
from stanchion.model.quantities import DIAGRAMS
from stanchion.results.thin_walled import COMPARED, ComparisonResults, JointResults
from stanchion_gui.scene.curves import Curve, Curves
from stanchion_gui.scene.units import Units
from stanchion_gui.tables.sheet import Column, Sheet, objects, parts

Found = tuple[list[tuple[str, str]], Sheet, Curves | None, dict[str, Callable[[], Curves]]]
_MOST_CURVES = 5
_CASE, _BAR = Column("Case", "case", "text"), Column("Bar", "bar", "id")


def _with_first(
    facts: list[tuple[str, str]], sheet: Sheet, plots: dict[str, Callable[[], Curves]]
) -> Found:
    return facts, sheet, next((make() for make in plots.values()), None), plots


def of_joints(outcome: JointResults, units: Units) -> Found:
    histories, count = outcome.bimoments, len(outcome.nodes)
    if not histories:
        return [], Sheet(excuse="No load case was solved."), None, {}
    changes = {name: np.abs(each[-1] - each[0]).max() for name, each in histories.items()}
    data = {
        "case": np.repeat(objects(histories), count),
        "joint": np.tile(outcome.nodes, len(histories)),
        "bar": np.tile(outcome.bars, len(histories)),
        "B": np.concatenate([each[[0, -1]].T for each in histories.values()]),
    }
    columns = [
        _CASE,
        Column("Node", "joint", "id"),
        _BAR,
        *parts("B", ("B uncorrected", "B corrected"), "kN·m²", kind="fine"),
    ]

    def convergence(case: str) -> Curves:
        own = units.shown(histories[case], "kN·m²")
        curves = [
            Curve(
                1.0 + np.arange(len(own)),
                own[:, end],
                f"Bar {outcome.bars[end]}, node {outcome.nodes[end]}",
                "o-",
            )
            for end in np.argsort(-np.abs(own).max(axis=0))[:_MOST_CURVES]
        ]
        return Curves(
            f"Convergence under {case}",
            "Iteration",
            units.titled("B", "kN·m²"),
            curves,
            counted=True,
        )

    order = sorted(changes, key=lambda name: -changes[name])
    plots: dict[str, Callable[[], Curves]] = {
        f"Convergence: {name}": partial(convergence, name) for name in order
    }
    plots |= {f"Diagrams: {name}": partial(_both, outcome, name, units) for name in outcome.cases}
    facts = [
        ("Corrected", f"the ends of bars at {counted(len(set(outcome.nodes)), 'node')}"),
        ("Most iterations", str(max(map(len, histories.values())))),
    ]
    return _with_first(facts, Sheet(columns, data), plots)


def _end_to_end(
    title: str, name: str, bars: list[int], curves: list[list[Curve]], units: Units
) -> Curves:
    """For each bar its curves, along x from its own start."""
    found, first, unit = [], 0.0, DIAGRAMS[name].unit
    for own in curves:
        low, high = own[0].x[[0, -1]]
        found += [
            Curve(units.shown(c.x - low + first, "m"), units.shown(c.y, unit), c.label, c.style)
            for c in own
        ]
        first += high - low
    listed = ", ".join(map(str, list(dict.fromkeys(bars))[:12])) + ", …" * (len(set(bars)) > 12)
    along = f"Along bars {listed}, end to end" if len(bars) > 1 else f"Along bar {listed}"
    return Curves(title, units.titled(along, "m"), units.titled(name, unit), found)


def _both(outcome: JointResults, case: str, units: Units) -> Curves:
    bars = np.unique(outcome.bars)
    corrected, plain = (
        each.bar_torsion(bars) for each in (outcome.results[case], outcome.uncorrected(case))
    )
    curves = [
        [Curve(x, own, "Corrected"), Curve(x, other, "Uncorrected", "--")]
        for x, own, other in zip(corrected.stations, corrected.B, plain.B, strict=True)
    ]
    return _end_to_end(
        f"Bimoments under {case}, with and without the correction",
        "B",
        bars.tolist(),
        curves,
        units,
    )


def of_comparison(outcome: ComparisonResults, units: Units) -> Found:
    corrected, rows, sizes = outcome.joints is not None, [], {}
    for case in outcome.cases:
        found = outcome.compared(case)
        sizes[case] = max(np.abs(each.shells).max() for each in found)
        scale = max(sizes[case], *(np.abs(each.bars).max() for each in found))
        scale = 100 / (sizes[case] or scale) if scale > 1e3 * outcome.results[case].round_off else 0
        for bar, stations, *values in found:
            for end in (0, -1):
                own = np.array(values)[:, end]
                rows.append((case, bar, stations[end], own, (own[1:] - own[0]) * scale))
    if not rows:
        return [], Sheet(excuse="No load case was solved."), None, {}
    cases, bars, places, bimoments, errors = zip(*rows, strict=True)
    data = {
        "case": objects(cases),
        "bar": np.array(bars),
        "x": np.array(places),
        "B": np.array(bimoments),
        "errors": np.array(errors),
    }
    columns = [
        _CASE,
        _BAR,
        Column("x", "x", "result", "m"),
        *parts("B", ("Shells", "Bars", "Uncorrected")[: 2 + corrected], "kN·m²", kind="fine"),
        *parts(
            "errors", ("Bars differ", "Uncorrected differ")[: 1 + corrected], "%", kind="result"
        ),
    ]

    def diagrams(case: str, name: str) -> Curves:
        found = outcome.compared(case, name)
        curves = [
            [
                Curve(x, bars, "Bars"),
                Curve(x, shells, "Shells"),
                *[Curve(x, plain, "Uncorrected", "--")] * corrected,
            ]
            for _, x, shells, bars, plain in found
        ]
        title = f"{DIAGRAMS[name].title} of bars and of shells under {case}"
        return _end_to_end(title, name, [each.bar for each in found], curves, units)

    worst = np.abs(data["errors"]).max(axis=0)
    facts = [
        ("Shells", f"{len(outcome.shells.mesh.snapshot.element_ids('shell')):,}"),
        ("Bars differ by", f"up to {worst[0]:.1f}% of the shells' largest B"),
        *[("Uncorrected, by", f"up to {worst[1]:.1f}%")] * corrected,
    ]
    plots: dict[str, Callable[[], Curves]] = {
        f"{name}: {case}": partial(diagrams, case, name) for name in COMPARED for case in sizes
    }
    return _with_first(facts, Sheet(columns, data), plots)
