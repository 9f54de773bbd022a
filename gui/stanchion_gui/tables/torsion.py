"""The tables of warping torsion, for a case or an envelope."""

from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from stanchion import CaseResults, Results
from stanchion.arrays import Floats, Ints
from stanchion.results.torsion import stress_rates
from stanchion_gui.scene.shown import Case
from stanchion_gui.tables.results import ALONG, ANALOGUE, BAR, STATION, along_bars
from stanchion_gui.tables.sheet import Column, Sheet, objects, stacked

_BAR_VALUES = (("B", "kN·m²"), ("Ts", "kN·m"), ("Tw", "kN·m"), ("twist", "mrad"))


def _filled(
    sheet: Sheet, case: Case, name: str, unit: str, read: Callable[[CaseResults], Floats]
) -> Sheet:
    """With a further column, or for an envelope two."""
    single = isinstance(case, CaseResults)
    found = [read(case)] if isinstance(case, CaseResults) else case.extremes(read)
    titles = [name[0].upper() + name[1:]] if single else [f"min {name}", f"max {name}"]
    columns = [Column(title, title, "fine" if name == "B" else "result", unit) for title in titles]
    data = {title: each.ravel() for title, each in zip(titles, found, strict=True)}
    return Sheet([*sheet.columns, *columns], {**sheet.data, **data})


def extreme_stresses(results: Results, case: Case, ids: Ints, at: Floats) -> Floats:
    """(bars, points, 2): the least and greatest normal stress. NaN for a section with no shape."""
    found, names = np.full((len(ids), len(at), 2), np.nan), results.snapshot.column(ids, "section")
    for name in set(names):
        if (section := results.snapshot.sections[name]).rings():
            rates = np.unique(stress_rates(section, True)[1].reshape(-1, 4), axis=0)

            def read(
                own: CaseResults, bars: Ints = ids[names == name], rates: Floats = rates
            ) -> Floats:
                if hasattr(own, "combine"):
                    return own.combine(read)
                forces = own.bar_forces(bars, at).values[..., [0, 4, 5]]
                return np.dstack([forces, own.bar_torsion(bars, at).B]) @ rates.T

            least, most = (
                (read(case),) * 2 if isinstance(case, CaseResults) else case.extremes(read)
            )
            found[names == name] = np.dstack([least.min(axis=2), most.max(axis=2)])
    return found


def _bar_torsion(results: Results, case: Case) -> Sheet:
    if not len(ids := results.snapshot.warping_bars()):
        return Sheet(excuse="No bar has warping torsion: see Steel › Thin-walled bars.")
    places = along_bars(results)
    data = {key: column[np.isin(places["owner"], ids)] for key, column in places.items()}
    first = case if isinstance(case, CaseResults) else next(iter(case.cases.values()))
    sheet = Sheet([BAR, STATION], data | {"x": first.bar_torsion(ids, ALONG).stations.ravel()})

    def read(name: str, own: CaseResults) -> Floats:
        return getattr(own.bar_torsion(ids, ALONG), name)

    for name, unit in _BAR_VALUES:
        sheet = _filled(sheet, case, name, unit, partial(read, name))
    stresses = extreme_stresses(results, case, ids, ALONG).reshape(-1, 2)
    columns = [
        Column(f"{word} σ", "stress", "result", "MPa", part=n)
        for n, word in enumerate(("min", "max"))
    ]
    return Sheet([*sheet.columns, *columns], {**sheet.data, "stress": stresses})


def _analogue_bimoments(results: Results, case: Case) -> Sheet:
    def of(name: str) -> Sheet:
        first = case if isinstance(case, CaseResults) else next(iter(case.cases.values()))
        own = first.analogue_bimoments(name)
        data = {"analogue": objects([name] * len(own.B)), "x": own.stations, "xyz": own.centroids}
        return _filled(
            Sheet([ANALOGUE, STATION], data),
            case,
            "B",
            "kN·m²",
            lambda c: c.analogue_bimoments(name).B,
        )

    if not (names := results.open_analogues()):
        return Sheet(
            excuse="No analogue has an open section of shells that warps, as a C or an I does."
        )
    return stacked(list(map(of, names)))


TORSION_SHEETS: Mapping[str, Callable[[Results, Case], Sheet]] = {
    "Bar torsion": _bar_torsion,
    "Analogue bimoments": _analogue_bimoments,
}
