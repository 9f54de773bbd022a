import pytest

from stanchion.analysis import pardiso, running


@pytest.fixture(params=["pardiso", "superlu"])
def each_solver(request, monkeypatch):
    """Makes each solver the default in turn."""
    if request.param == "pardiso" and not pardiso.library():
        pytest.skip("MKL is for x86-64 only")
    monkeypatch.setattr(running, "choose_solver", lambda name: name or request.param)
