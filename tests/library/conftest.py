import pytest

from stanchion.analysis import linear, pardiso


@pytest.fixture(params=["pardiso", "superlu"])
def each_solver(request, monkeypatch):
    """Makes each solver the default in turn."""
    if request.param == "pardiso" and not pardiso.library():
        pytest.skip("MKL is for x86-64 only")
    monkeypatch.setattr(linear, "choose_solver", lambda name: name or request.param)
