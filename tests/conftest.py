import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests share fixtures, and windows share the focus, so each stay in one process."""
    for item in items:
        window = item.path.parent.name == "window"
        item.add_marker(pytest.mark.xdist_group("window" if window else item.path.stem))
