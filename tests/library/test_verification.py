"""Every case of `stanchion verify`."""

import pytest

from stanchion.analysis.history.gauges import ForceRecovery
from stanchion.verification import CASES


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.id)
def test_case(case):
    assert case.compute() == pytest.approx(case.reference, rel=case.tolerance)


def test_no_case_is_registered_twice():
    assert len({case.id for case in CASES}) == len(CASES)


@pytest.mark.parametrize("case", [case for case in CASES if case.spread], ids=lambda case: case.id)
def test_a_comparison_with_itself_shows_where_it_does_not_hold(case):
    spread = case.spread().values()
    assert pytest.approx(case.compute()) in spread
    assert not all(map(case.passes, spread))


def test_the_shaken_wall_misses_if_its_analogue_leaves_out_inertia(monkeypatch):
    (case,) = [case for case in CASES if case.id == "dynamics.analogue"]
    whole = ForceRecovery.__init__

    def of_stiffness_alone(gauge, *arguments):
        whole(gauge, *arguments)
        gauge.matrices[1:] = [0 * matrix for matrix in gauge.matrices[1:]]

    monkeypatch.setattr(ForceRecovery, "__init__", of_stiffness_alone)
    assert not case.passes(case.compute())
