"""SAF's load cases, combinations and actions."""

from collections import ChainMap
from itertools import count, takewhile

import numpy as np

from stanchion.api.reading import Record
from stanchion.arrays import Floats
from stanchion.errors import ModelError
from stanchion.exchange import objects
from stanchion.exchange.draft import clean
from stanchion.exchange.saf.book import Row, key_of
from stanchion.exchange.saf.structure import Structure
from stanchion.model.axes import member_axes, roll, shell_axes
from stanchion.model.regions import Region

RULES = {
    "EN-ULS (STR/GEO) Set B": "EN 1990 ultimate",
    "EN-SLS Characteristic": "EN 1990 characteristic",
    "EN-SLS Frequent": "EN 1990 frequent",
    "EN-SLS Quasi-permanent": "EN 1990 quasi-permanent",
}
LOAD_TYPES = {
    "Domestic": "imposed", "Offices": "imposed", "Congregation": "assembly", "Shopping": "assembly",
    "Storage": "storage", "Roofs": "roof", "Snow": "snow", "Wind": "wind",
    "Temperature": "temperature",
}  # fmt: skip
_MOST_REPEATS = 1000


class Loads:
    def __init__(self, structure: Structure, supported: dict[str, int]) -> None:
        self._structure, self._book, self._draft = structure, structure.book, structure.draft
        self._supported = supported
        self._cases: dict[str, str] = {}

    def read(self) -> None:
        self._load_cases()
        for name, row in self._book.named("StructuralLoadCombination"):
            self._combination(name, row)
        for sheet, handle in {
            "StructuralPointAction": self._point,
            "StructuralPointMoment": self._point,
            "StructuralPointActionFree": self._free_point,
            "StructuralCurveAction": self._line,
            "StructuralCurveMoment": self._line,
            "StructuralSurfaceAction": self._pressure,
            "StructuralCurveActionThermal": self._warm_member,
            "StructuralSurfaceActionThermal": self._warm_surface,
            "StructuralPointSupportDef": self._settlement,
        }.items():
            for row in self._book.rows(sheet):
                handle(row.find("Load case", self._cases), row)

    def _load_cases(self) -> None:
        groups, draft = dict(self._book.named("StructuralLoadGroup")), self._draft
        for name, row in self._book.named("StructuralLoadCase"):
            self._cases[name] = clean(name)
            given: Record = {"self_weight": float(row.word("Load type") == "selfweight")}
            group = row.find("Load group", groups) if row["Load group"] else row
            kind = group.word("Load group type") or row.word("Action type")
            if kind == "variable":
                words = group.word("Load type") + row.word("Load type")
                kind = next((own for k, own in LOAD_TYPES.items() if key_of(k) in words), "")
            if (
                kind in ("permanent", "accidental", "seismic", *LOAD_TYPES.values())
                and not self._book.ours
            ):
                exclusive = group.word("Relation") == "exclusive"
                given |= {"kind": kind, "group": clean(row["Load group"]) if exclusive else ""}
                if group.word("Relation") == "together" and kind != "permanent":
                    draft.assume(
                        "Variable cases that act together are combined as if each acted alone."
                    )
            draft.case(name, **given | row.own)

    def _combination(self, name: str, row: Row) -> None:
        factors: dict[str, float] = {}
        for n in takewhile(lambda n: row.has(f"Load Case name {n}"), count(1)):
            if row[f"Load Case name {n}"]:
                case = row.find(f"Load Case name {n}", self._cases)
                factor = row.number(f"Load Factor {n}", "", 1) * row.number(
                    f"Multiplier {n}", "", 1
                )
                factors[case] = factors.get(case, 0) + factor
        if row.own:  # an envelope that was written here
            return
        if row.word("Category") == "accordingnationalstandard":
            rules = {_letters(key): rule for key, rule in RULES.items()}
            rule = rules.get(_letters(row["National standard"]))
            if rule and factors == dict.fromkeys(self._cases.values(), 1):
                self._draft.envelope(name, rule)
                self._draft.assume(
                    "Combinations by EN 1990 are envelopes with its recommended factors."
                )
            else:
                self._draft.skip("Combinations by another standard, or of only some cases")
        elif row.word("Type") == "envelope" or not factors:
            self._draft.skip("Combinations that are envelopes, or are empty")
        else:
            self._draft.combination(name, factors)
            if row.word("Type") == "nonlinear":
                self._draft.assume("Nonlinear combinations are solved as the others are.")

    def _action(self, row: Row, unit: str, end: str = "") -> Floats:
        """Six values, in the row's own axes."""
        direction = row.word("Direction")
        values = np.zeros(6)
        if direction == "vector":
            if len(vector := row.numbers(f"Vector {end}", unit)) != 3:
                raise ModelError("A vector needs three values.")
            values[:3] = vector
        else:
            index = row.choice("Direction", dict(zip(("X", "Y", "Z", "Mx", "My", "Mz"), count())))
            values[index] = row.number(
                f"Value {end}", unit.replace("kN", "kNm") if index > 2 else unit
            )
        return values if _local(row) else (values.reshape(2, 3) @ self._book.turn).ravel()

    def _point(self, case: str, row: Row) -> None:
        draft, values = self._draft, self._action(row, "kN")
        given = {"force": values[:3], "moment": values[3:]}
        if row.word("Force action") != "onbeam":
            draft.load(case, "nodal", node=self._structure.node(row, "Reference node"), **given)
            return
        bars = row.find("Reference member", ChainMap(self._structure.members, self._structure.ribs))
        length = sum(objects.bar_length(draft, each) for each in bars)
        first = self._structure.span(row, length, ("Position x",))[0]
        if not 0 <= (repeats := row.number("Repeat", "", 1)) <= _MOST_REPEATS:
            raise ModelError(f"Repeat must be from 0 to {_MOST_REPEATS}.")
        step = self._structure.span(row, length, ("Delta x",))[0] - length * (
            row.word("Origin") == "fromend"
        )
        for index in range(max(int(repeats), 1)):
            if (found := objects.along_bars(draft, bars, first + index * step)) is None:
                draft.skip("Loads that lie beyond their members")
            else:
                axes = "local" if _local(row) else "global"
                draft.load(case, "point", element=found[0]["id"], at=found[1], axes=axes, **given)

    def _free_point(self, case: str, row: Row) -> None:
        point, force = row.point(), self._action(row, "kN")[:3]
        panels = (each for own in self._structure.surfaces.values() for each in own.panels)
        if any(
            Region(self._draft.xyz(each["nodes"]), (), objects.NEAR).holds(point) for each in panels
        ):
            self._draft.load(case, "nodal", node=self._draft.node(point), force=force)
        else:
            self._draft.skip("Free point loads that lie on no surface")

    def _line(self, case: str, row: Row) -> None:
        draft, varies = self._draft, row.word("Distribution") == "trapez"
        values = np.array([self._action(row, "kN/m", end) for end in ("1", "2" if varies else "1")])
        projected = row.word("Location") == "projection"
        draft.skip(
            "Eccentricities of loads", any(row.number(f"Eccentricity e{a}", "mm", 0) for a in "yz")
        )
        if (
            row.word("Force action") in ("onbeam", "onrib")
            and (bars := self._structure.bars(row)) is not None
        ):
            places = self._structure.span(
                row, sum(objects.bar_length(draft, each) for each in bars)
            )
            axes = "local" if _local(row) else "projected" if projected else "global"
            objects.add_span_load(draft, case, bars, places, values, axes)
        elif values[:, 3:].any():
            draft.skip("Moments along edges")
        else:
            chain, surface = self._structure.edge(row)
            span, forces = chain[-1] - chain[0], values[:, :3]
            if (_local(row) or projected) and len(chain) > 2:
                draft.skip("Local or projected loads along curved edges")
            elif self._book.ours and not (varies or _local(row) or projected):
                for ends in self._structure.pairs_along(chain, row):
                    draft.load(case, "edge", nodes=ends, force=forces[0])
            elif np.ptp(chain, axis=0).any():
                axes_of_edge = member_axes(span, roll(span, surface[2]))
                seen = np.sqrt(np.maximum(1 - axes_of_edge[0] ** 2, 0)) if projected else 1
                objects.add_line_load(
                    draft, case, chain, forces @ axes_of_edge if _local(row) else forces * seen
                )

    def _pressure(self, case: str, row: Row) -> None:
        force, surface = self._action(row, "kN/m2")[:3], self._structure.surface(row)
        if surface is None or not surface.panels:
            self._draft.skip("Surface loads on load panels, or on skipped surfaces")
            return
        axes = "projected" if row.word("Location") == "projection" and not _local(row) else "global"
        for panel in surface.panels:
            own = force @ surface.axes if _local(row) else force
            given = {"element": panel["id"], "force": own, "axes": axes}
            self._draft.load(case, "pressure", **given | row.own)

    def _warm_member(self, case: str, row: Row) -> None:
        draft, bars = self._draft, self._structure.bars(row) or []
        length = sum(objects.bar_length(draft, each) for each in bars)
        if np.ptp(self._structure.span(row, length)) < length - objects.NEAR or not bars:
            draft.skip("Temperatures on parts of members")
            return
        given: Record = {"change": row.number("deltaT", "°C", 0)}
        if row.word("Variation") == "linear":
            left, right, top, bottom = (row.number(f"Temp{side}", "°C", 0) for side in "LRTB")
            given = {"change": (left + right + top + bottom) / 4}
            if rings := self._structure.sections[bars[0]["id"]].rings():
                width, height = np.ptp(rings[0], axis=0)
                given |= {
                    "gradient_y": (left - right) / width,
                    "gradient_z": (top - bottom) / height,
                }
                draft.assume("A member's change of temperature is the mean of its four sides.")
            draft.skip("Gradients in sections without a shape", not rings and not row.own)
        for bar in bars:
            draft.load(case, "temperature", element=bar["id"], **given | row.own)

    def _warm_surface(self, case: str, row: Row) -> None:
        draft, surface, top = self._draft, self._structure.surface(row), row.number("TempT", "°C")
        bottom = row.number("TempB", "°C") if row.word("Variation") == "linear" else top
        for panel in surface.panels if surface else ():
            assert surface is not None
            corners = draft.xyz(
                panel["nodes"][: len(surface.edges)] if self._book.ours else panel["nodes"]
            )
            sign = np.sign(shell_axes(corners[None])[0, 2] @ surface.axes[2])
            gradient = sign * (top - bottom) / panel["thickness"] if panel["thickness"] else 0.0
            draft.load(
                case,
                "temperature",
                element=panel["id"],
                change=(top + bottom) / 2,
                gradient_z=gradient,
            )

    def _settlement(self, case: str, row: Row) -> None:
        node = row.find("Point support", self._supported)
        index = row.choice("Direction", dict(zip(("X", "Y", "Z", "Rx", "Ry", "Rz"), count())))
        size = row.number(
            *(("Rotation value", "mrad") if index > 2 else ("Translation value", "mm"))
        )
        given = {"turn" if index > 2 else "move": size * self._book.turn[index % 3]}
        self._draft.load(case, "displacement", node=node, **given)


def _local(row: Row) -> bool:
    return row.word("Coordinate system") == "local"


def _letters(text: str) -> str:
    return "".join(filter(str.isalnum, text.lower()))
