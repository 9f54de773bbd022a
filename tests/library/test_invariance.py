"""Seeded properties of a model that mixes every kind of element and load."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import stanchion as st
from builders import mixed, random_rotation

SEEDS = range(4)


def close(actual, expected):
    assert_allclose(actual, expected, atol=1e-8 * np.abs(expected).max())


@pytest.mark.parametrize("seed", SEEDS)
def test_turning_the_model_turns_the_results(seed):
    turn = random_rotation(seed)
    plain, turned = (st.solve(mixed(seed, each)[0])["mixed"] for each in (None, turn))
    for quantity in ("displacements", "reactions"):
        close(
            getattr(turned, quantity)().reshape(-1, 3) @ turn,
            getattr(plain, quantity)().reshape(-1, 3),
        )
    before, after = plain.analogue_forces("All"), turned.analogue_forces("All")
    close(after.N, before.N)
    close(after.T, before.T)
    close(np.hypot(after.My, after.Mz), np.hypot(before.My, before.Mz))


@pytest.mark.parametrize("seed", SEEDS)
def test_numbering_and_winding_change_nothing(seed):
    (model, nodes), (other, renumbered) = mixed(seed), mixed(seed, shuffle=True)
    plain, shuffled = st.solve(model)["mixed"], st.solve(other)["mixed"]
    close(shuffled.displacements(renumbered), plain.displacements(nodes))
    close(shuffled.analogue_forces("All").values, plain.analogue_forces("All").values)
    for method in ("shell_forces", "solid_stresses"):
        fields = [list(vars(getattr(case, method)()).values()) for case in (shuffled, plain)]
        close(*map(np.array, fields))


@pytest.mark.parametrize("seed", SEEDS)
def test_a_combination_is_the_sum_of_its_cases_and_is_in_equilibrium(seed):
    model, _ = mixed(seed)
    model.add_load_case("weight").add_self_weight()
    model.add_combination("sum", {"mixed": -1.5, "weight": 1.35})
    results = st.solve(model)
    for read in (
        lambda case: case.reactions(),
        lambda case: case.bar_forces().values,
        lambda case: case.shell_forces().Mx,
        lambda case: case.analogue_forces("All").values,
    ):
        close(read(results["sum"]), 1.35 * read(results["weight"]) - 1.5 * read(results["mixed"]))
    close(results["sum"].equilibrium.reactions, -results["sum"].equilibrium.loads)


def test_survey_coordinates_cost_no_accuracy():
    model, _ = mixed()
    model.remove_analogue("All")
    near = st.solve(model)["mixed"].reactions()
    model.move_nodes(model.nodes, model.coordinates() + np.array([4e5, 6e6, 100]))
    assert_allclose(st.solve(model)["mixed"].reactions(), near, atol=1e-5)
