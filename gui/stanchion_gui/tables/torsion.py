"""The tables of warping torsion, for a case or an envelope."""

from collections.abc import Callable, Mapping
from functools import cache, partial

import numpy as np

from stanchion import CaseResults, Results
from stanchion.arrays import Floats, Ints
from stanchion.results.diagrams import for_all_cases
from stanchion.results.torsion import stress_rates
from stanchion_gui.scene.result_context import Case
from stanchion_gui.tables.peaks import QUARTERS, listed
from stanchion_gui.tables.results import ANALOGUE, BAR, STATION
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


def _extremes(case: Case, read: Callable[[CaseResults], Floats]) -> tuple[Floats, Floats]:
    return (values := read(case), values) if isinstance(case, CaseResults) else case.extremes(read)


def _first(case: Case) -> CaseResults:
    return case if isinstance(case, CaseResults) else next(iter(case.cases.values()))


def extreme_stresses(results: Results, case: Case, ids: Ints, at: Floats | None = None) -> Floats:
    """(bars, points, 2): the least and greatest normal stress. NaN for a section with no shape.

    Without `at`, the points are the close stations of `bar_torsion`.
    """
    places = for_all_cases(_first(case)._bars(ids), results.mesh)
    names = results.snapshot.column(ids, "section")

    @cache
    def forces(own: CaseResults) -> Floats:
        found = own._bars(ids).diagrams(places) if at is None else own.bar_forces(ids, at)
        return np.dstack([found.values[..., [0, 4, 5]], own.bar_torsion(ids, at).B])

    found = np.full((*forces(_first(case)).shape[:2], 2), np.nan)
    for name in set(names):
        if (section := results.snapshot.sections[name]).rings():
            rates = np.unique(stress_rates(section, True)[1].reshape(-1, 4), axis=0)

            def read(own: CaseResults, name: str = name, rates: Floats = rates) -> Floats:
                if hasattr(own, "combine"):
                    return own.combine(read)
                return forces(own)[names == name] @ rates.T

            least, most = _extremes(case, read)
            found[names == name] = np.dstack([least.min(axis=2), most.max(axis=2)])
    return found


def _bar_torsion(results: Results, case: Case) -> Sheet:
    if not len(ids := results.snapshot.warping_bars()):
        return Sheet(excuse="No bar has warping torsion: see Steel › Thin-walled bars.")

    @cache
    def values(own: CaseResults, closely: bool) -> Floats:
        found = own.bar_torsion(ids, None if closely else QUARTERS)
        return np.dstack([getattr(found, name) for name, _ in _BAR_VALUES])

    stresses = extreme_stresses(results, case, ids)
    least, most = (
        np.dstack([extreme, np.nan_to_num(stresses[..., side])])
        for side, extreme in enumerate(_extremes(case, partial(values, closely=True)))
    )
    rows = listed(results, ids, _first(case).bar_torsion(ids).stations, least, most, False)

    def read(column: int, own: CaseResults) -> Floats:
        return rows.take(values(own, closely=False), values(own, closely=True))[:, column]

    sheet = Sheet([BAR, STATION], rows.places)
    for column, (name, unit) in enumerate(_BAR_VALUES):
        sheet = _filled(sheet, case, name, unit, partial(read, column))
    stresses = rows.take(extreme_stresses(results, case, ids, QUARTERS), stresses)
    columns = [
        Column(f"{word} σ", "stress", "result", "MPa", part=n)
        for n, word in enumerate(("min", "max"))
    ]
    return Sheet([*sheet.columns, *columns], {**sheet.data, "stress": stresses})


def _analogue_bimoments(results: Results, case: Case) -> Sheet:
    def of(name: str) -> Sheet:
        own = _first(case).analogue_bimoments(name)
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
