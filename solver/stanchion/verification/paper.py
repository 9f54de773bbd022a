"""Tables 1 and 2 of Barabash and Tomashevskyi (2020)."""

from stanchion.results.quantities import AnalogueForces, BarForces
from stanchion.verification.case import Case, solved_example


def worse_base_moment(forces: AnalogueForces | BarForces) -> float:
    """Of the two base moments, the magnitude that is further from the exact one."""
    moments = [abs(float(each.flat[0])) for each in (forces.My, forces.Mz)]
    return max(moments, key=lambda moment: abs(moment - 100))


def _column(analogue: str | None) -> float:
    case = solved_example("paper-column")["load"]
    return worse_base_moment(case.analogue_forces(analogue) if analogue else case.bar_forces())


def _beam() -> AnalogueForces:
    return solved_example("paper-beam")["load"].analogue_forces("Beam")


CASES = (
    Case(
        "paper.column.bar",
        "Cantilever column as a bar: base moment",
        100,
        1e-6,
        lambda: _column(None),
    ),
    Case("paper.column.shell", "The column as 4 × 10 shells", 100, 1e-5, lambda: _column("Shells")),
    Case(
        "paper.column.solid",
        "The column as 4 × 4 × 10 solids",
        100,
        1e-5,
        lambda: _column("Solids"),
    ),
    Case(
        "paper.beam.shear",
        "Fixed beam as 16 × 6 shells: Vz at the start",
        12,
        1e-6,
        lambda: _beam().Vz[0],
    ),
    Case("paper.beam.support", "Its My at the start", -4.8, 0.01, lambda: _beam().My[0]),
    Case(
        "paper.beam.span",
        "Its My at midspan less My at the start",
        7.2,
        1e-6,
        lambda: _beam().My[8] - _beam().My[0],
    ),
)
