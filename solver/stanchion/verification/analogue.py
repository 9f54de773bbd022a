"""Analogues in whole structures, against statics and OpenSees."""

from stanchion.results.quantities import AnalogueForces
from stanchion.verification.case import Case, solved_example


def _pier(name: str) -> AnalogueForces:
    return solved_example("coupled-wall")["wind"].analogue_forces(name)


def _balance() -> float:
    windward, leeward = _pier("P1"), _pier("P2")
    return 4 * windward.N[0] + abs(windward.My[0]) + abs(leeward.My[0])


def _core(case: str) -> AnalogueForces:
    return solved_example("tower")[case].analogue_forces("Core")


CASES = (
    Case(
        "analogue.coupled.axial",
        "Coupled wall: base N of the windward pier (OpenSees)",
        223.2,
        0.01,
        lambda: _pier("P1").N[0],
    ),
    Case(
        "analogue.coupled.moment",
        "Its base moment (OpenSees)",
        130.4,
        0.015,
        lambda: abs(_pier("P1").My[0]),
    ),
    Case(
        "analogue.coupled.balance",
        "The piers' couple plus their base moments",
        1152,
        1e-6,
        _balance,
    ),
    Case(
        "analogue.core.centroid",
        "Tower's core: y of the base centroid",
        9.27273,
        1e-5,
        lambda: _core("wind").centroids[0, 1],
    ),
    Case(
        "analogue.core.moment",
        "Its base My under wind (OpenSees)",
        8947,
        0.015,
        lambda: _core("wind").My[0],
    ),
    Case(
        "analogue.core.axial",
        "Its base N under gravity (OpenSees)",
        -13123,
        0.015,
        lambda: _core("gravity").N[0],
    ),
)
