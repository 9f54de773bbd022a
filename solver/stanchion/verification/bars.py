"""Bars against beam theory."""

import stanchion as st
from stanchion.verification.case import Case

UNIT = st.Material("Unit", E=1, nu=0)  # G = 1/2


def _at_the_hinge() -> tuple[float, float]:
    model = st.Model()
    left, middle, right = model.add_nodes([(0, 0, 0), (5, 0, 0), (10, 0, 0)])
    section = st.Section(A=1e6, Iy=8000, Iz=8000, J=8000)
    ends = [(left, middle), (middle, right)]
    bars = model.add_bars(ends, section=section, material=UNIT, release_end=["ry", ""])
    model.add_supports([left, right])
    model.add_load_case("q").add_bar_loads(bars, force=(0, 0, -9))
    end = st.solve(model)["q"].bar_displacements(bars[0], at=1)[0, 0]
    return abs(end[2]), abs(end[4])


def _propped_with_shear() -> float:
    model = st.Model()
    ends = model.add_nodes([(0, 0, 0), (4, 0, 0)])
    section = st.Section(A=1e6, Iy=1e4, Iz=1e4, J=1e4, Ay=1e5, Az=1e5)
    bar = model.add_bars(
        ends, section=section, material=UNIT, release_end="ry", shear_deformation=True
    )
    model.add_supports(ends)
    model.add_load_case("q").add_bar_loads(bar, force=(0, 0, -10))
    return st.solve(model)["q"].bar_forces(bar).My[0, 0]


def _settlement() -> float:
    model = st.Model()
    left, middle, right = model.add_nodes([(0, 0, 0), (5, 0, 0), (10, 0, 0)])
    section = st.Section(A=1e6, Iy=1e4, Iz=1e4, J=1e4)
    bars = model.add_bars([(left, middle), (middle, right)], section=section, material=UNIT)
    model.add_supports([left, right], "x y z rx")
    model.add_supports(middle, "z", springs={"z": 500})
    model.add_load_case("settlement").add_displacements(middle, (0, 0, -0.01))
    return st.solve(model)["settlement"].bar_forces(bars[0], at=1).My[0, 0]


def _on_foundation() -> float:
    model = st.Model()
    ends = model.add_nodes([(0, 0, 0), (60, 0, 0)])
    section = st.Section(A=1e6, Iy=1e4, Iz=1e4, J=1e4)
    bar = model.add_bars(ends, section=section, material=UNIT, foundation=(2500, 2500))
    model.add_supports(ends[0], "x rx")
    model.add_load_case("P").add_point_loads(bar, 0.5, (0, 0, -100))
    return st.solve(model)["P"].bar_forces(bar, at=0.5).My[0, 0]


CASES = (
    Case(
        "element.hinge.deflection",
        "Fixed beam with a hinge at midspan: deflection",
        0.0878906,
        1e-4,
        lambda: _at_the_hinge()[0],
    ),
    Case(
        "element.hinge.rotation",
        "Its rotation beside the hinge",
        0.0234375,
        1e-4,
        lambda: _at_the_hinge()[1],
    ),
    Case(
        "element.release.shear",
        "Fixed and released beam with shear deformation: fixed-end My",
        -19.2771,
        1e-4,
        _propped_with_shear,
    ),
    Case(
        "element.settlement",
        "Two spans, with the middle support's spring forced down: My",
        12,
        1e-4,
        _settlement,
    ),
    Case(
        "element.foundation",
        "Long beam on a foundation, as one bar: My = P / 4β under a load",
        50,
        1e-4,
        _on_foundation,
    ),
)
