"""Every case of `stanchion verify`."""

import pytest

from stanchion.verification import CASES


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.id)
def test_case(case):
    assert case.compute() == pytest.approx(case.reference, rel=case.tolerance)
