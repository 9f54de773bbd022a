"""From the optimum's sections to sizes in the catalogue."""

from functools import cache
from typing import NamedTuple

import numpy as np

from stanchion.api import catalogue
from stanchion.arrays import Floats
from stanchion.model.sections import BaseSection
from stanchion.model.studies import SIZES, LeastWeight
from stanchion.studies.constraints import MET, designed
from stanchion.studies.runner import Runner

_ROUNDS = 12
Sizes = dict[str, str]  # the catalogue's name, by section


class _Merit(NamedTuple):
    violations: float
    objective: float


@cache
def _families(shape: type) -> dict[str, dict[str, BaseSection]]:
    return {
        family: {name: catalogue.section(name) for name in names}
        for family, names in catalogue.section_names().items()
        if type(catalogue.section(names[0])) is shape
    }


def _listed(section: BaseSection, wanted: str) -> dict[str, BaseSection]:
    """One that is in no family takes the European ones, as do shapes with no American."""
    families, sizes = _families(type(section)), section.dimensions()
    chosen = ["W"] * (wanted == "American" and "W" in families)
    if wanted == "own":
        chosen = [
            k for k, own in families.items() if sizes in (s.dimensions() for s in own.values())
        ]
    chosen = chosen or [name for name in families if name != "W"]
    return {name: each for family in chosen for name, each in families[family].items()}


def _measures(section: BaseSection) -> Floats:
    own = section.constants
    return np.log([own.A, own.Iy, own.Iz]) * (1, 0.5, 0.5)


class Rounding:
    """Each section starts as the lightest that is as large and as stiff as its optimum. While a
    constraint is violated, they move to the neighbours that cure most for their weight.
    Then they move to lighter ones for as long as every constraint is met.
    """

    def __init__(self, runner: Runner, study: LeastWeight, values: dict[str, float]) -> None:
        self._runner, self._values, plan = runner, values, runner.plan
        self._sections = designed(plan.snapshot, values, {}).sections
        self.choices: dict[str, dict[str, Floats]] = {}
        self.left_out: list[str] = []
        for name in dict.fromkeys(p.target for p in plan.parameters.values() if p.of == "section"):
            own = [p for p in plan.parameters.values() if (p.of, p.target) == ("section", name)]
            first, free = plan.snapshot.sections[name], {p.dimension for p in own}
            fixed = {k: v for k, v in first.dimensions().items() if k in SIZES and k not in free}
            listed = _listed(first, study.families)
            found = {
                size: _measures(each)
                for size, each in listed.items()
                if all(p.low <= getattr(each, p.dimension) <= p.high for p in own)
                and all(abs(getattr(each, k) - size) < 1e-4 for k, size in fixed.items())
                and getattr(each, "thickness", np.inf) >= study.wall
            }
            if found:
                self.choices[name] = found
            elif listed:
                self.left_out.append(f"'{name}'")

    def sizes(self) -> Sizes:
        return self._slimmed(self._repaired({name: self._ample(name) for name in self.choices}))

    def _ample(self, name: str) -> str:
        choices, wanted = self.choices[name], _measures(self._sections[name]) - 1e-3
        return min(choices, key=lambda k: ((wanted - choices[k]).clip(0).sum(), choices[k][0]))

    def _repaired(self, chosen: Sizes) -> Sizes:
        (merit,) = self._merits([chosen])
        for _ in range(_ROUNDS):
            if not merit.violations:
                break
            moves = [(name, k) for name in chosen for k in self._stronger(name, chosen[name])]
            merits = self._merits([chosen | {name: size} for name, size in moves])
            cures = [
                ((own.objective - merit.objective) / (merit.violations - own.violations), *move)
                for move, own in zip(moves, merits, strict=True)
                if own.violations < merit.violations - 1e-9
            ]
            if not cures:
                break
            moved: Sizes = {}
            for _, name, size in sorted(cures):
                if merit.violations and name not in moved:
                    (own,) = self._merits([chosen | moved | {name: size}])
                    if own.violations < merit.violations - 1e-9:
                        moved[name], merit = size, own
            chosen = chosen | moved
        return chosen

    def _slimmed(self, chosen: Sizes) -> Sizes:
        """A size that has failed once is not tried again, since the others only get lighter."""
        (merit,) = self._merits([chosen])
        failed: set[tuple[str, str]] = set()
        for _ in range(0 if merit.violations else _ROUNDS):
            moves = [(name, k) for name in chosen for k in self._lighter(name, chosen[name])]
            moves = [move for move in moves if move not in failed]
            merits = self._merits([chosen | {name: size} for name, size in moves])
            moved: Sizes = {}
            for alone, (name, size) in sorted(zip(merits, moves, strict=True)):
                if alone.violations:
                    failed.add((name, size))
                elif name not in moved:
                    (own,) = self._merits([chosen | moved | {name: size}])
                    if own < merit:
                        moved[name], merit = size, own
            if not moved:
                break
            chosen = chosen | moved
        return chosen

    def _nearest(self, name: str, size: str) -> list[str]:
        choices = self.choices[name]
        return sorted(
            choices.keys() - {size}, key=lambda k: (np.linalg.norm(choices[k] - choices[size]), k)
        )

    def _stronger(self, name: str, size: str) -> list[str]:
        """The two nearest, and the nearest that are larger in every way or are narrower."""
        choices, own, others = (
            self.choices[name],
            self.choices[name][size],
            self._nearest(name, size),
        )
        larger = [k for k in others if (choices[k] > own + 0.02).all()]
        narrower = [
            k
            for k in others
            if choices[k][0] >= own[0]
            and choices[k][1] - choices[k][0] / 2 < own[1] - own[0] / 2 - 0.05
        ]
        return list(dict.fromkeys([*others[:2], *larger[:1], *narrower[:1]]))

    def _lighter(self, name: str, size: str) -> list[str]:
        """The two nearest, and for each axis the lightest that is as stiff, or the stiffest."""
        choices, own = self.choices[name], self.choices[name][size]
        lighter = [k for k in self._nearest(name, size) if choices[k][0] < own[0] - 1e-9]
        found = lighter[:2]
        for axis in (1, 2) if lighter else ():
            stiff = [k for k in lighter if choices[k][axis] >= own[axis]]
            found.append(
                min(stiff, key=lambda k: choices[k][0])
                if stiff
                else max(lighter, key=lambda k: choices[k][axis])
            )
        return list(dict.fromkeys(found))

    def _merits(self, designs: list[Sizes]) -> list[_Merit]:
        answers = self._runner.all([{"design": self._values, "sections": each} for each in designs])
        return [
            _Merit(np.inf, np.inf)
            if isinstance(answer, str)
            else _Merit(float((answer[3:] - MET).clip(0).sum()), float(answer[0]))
            for answer in answers
        ]
