from pathlib import Path

import pytest

import stanchion as st
from stanchion.exchange import importing

SAMPLES = Path(__file__).parents[3] / "shared" / "samples"


@pytest.fixture
def samples():
    if not SAMPLES.is_dir():
        pytest.skip("the public sample files are not here")
    return SAMPLES


@pytest.fixture
def in_process(monkeypatch):
    """Spares the second that starting a reader's own process takes."""
    monkeypatch.setattr(importing, "imported_apart", lambda job, _: importing.imported(*job))


@pytest.fixture
def read(tmp_path, in_process):
    """Opens text or bytes under a name."""

    def opened(name, content, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return st.read(tmp_path / name, **options)

    return opened
