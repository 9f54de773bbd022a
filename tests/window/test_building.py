"""A whole building by mouse and keyboard alone, against the same one by script."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from building_by_hand import draw_building


def scripted():
    model, concrete = st.templates.grid_only([6] * 3, [5] * 3, [4, 3, 3]), {"material": "C30/37"}
    core, wind, walls = [(6, 5), (12, 5), (12, 10), (6, 10)], model.add_load_case("Wind"), []
    for low, high in pairwise((0, 4, 7, 10)):
        outline = [(0, 0, high), (18, 0, high), (18, 15, high), (0, 15, high)]
        slab = model.add_panel(outline, thickness=0.2, **concrete)
        model.add_opening([(*corner, high) for corner in core])
        model.add_opening([(8, 5, low), (9.2, 5, low), (9.2, 5, low + 2.1), (8, 5, low + 2.1)])
        for start, end in pairwise(core + core[:1]):
            walls += [
                model.add_wall((*start, low), (*end, low), high - low, thickness=0.25, **concrete)
            ]
        for point in {(x, y) for x in (0, 6, 12, 18) for y in (0, 5, 10, 15)} - set(core):
            model.add_members((*point, low), (*point, high), section="Column", **concrete)
        model.load_cases["Dead"].add_pressure(slab, (0, 0, -3))
        wind.add_edge_loads(model.find_nodes(x=0, z=high), (3, 0, 0))
    model.add_supports(model.find_nodes(z=0))
    model.add_edge_supports(model.find_nodes(z=0))
    model.add_analogue("Core", elements=walls, start=(9, 7.5, 0), end=(9, 7.5, 10))
    return model


def test_three_storeys_with_a_core_and_a_door(user):
    draw_building(user)
    assert not user.problem
    assert user.model.check() == []
    drawn, script = user.workspace.document.results, st.solve(scripted())
    assert drawn.warnings == ()
    points = [each.meshed.snapshot.nodes["xyz"] for each in (drawn, script)]
    own, other = (np.lexsort(each.round(6).T) for each in points)
    assert_allclose(points[0][own], points[1][other], atol=1e-9)
    for case in ("Dead", "Wind"):
        moves = script[case].displacements()[other]
        assert_allclose(drawn[case].displacements()[own], moves, atol=1e-7 * np.abs(moves).max())
        forces = script[case].analogue_forces("Core").values
        assert_allclose(drawn[case].analogue_forces("Core").values, forces, atol=1e-4)

    slabs, walls = 3 * (18 * 15 - 30), 22 * 10 - 3 * 1.2 * 2.1
    weight = 2.5 * 9.80665 * (0.2 * slabs + 0.25 * walls + 12 * 0.16 * 10)
    assert drawn["Dead"].reactions()[:, 2].sum() == pytest.approx(weight + 3 * slabs, rel=5e-4)
    assert sum(float(row["Fx [kN]"]) for row in user.table("Reactions")) == pytest.approx(
        -135, abs=0.05
    )
