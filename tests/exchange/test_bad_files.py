"""Files that are damaged at random, mistyped or too large, and saves that fail."""

import io
import os
import re
import signal
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pytest

import stanchion as st
from foreign import BULK, DECK, NASTRAN, TABLES, drawing, everything, ifc_beam
from stanchion.exchange import sources
from stanchion.io import files
from stanchion.io.writing import model_text

ROUNDS = int(os.environ.get("STANCHION_FUZZ", "150"))
WORDS = (
    "",
    "0",
    "-1",
    "1e308",
    "1e-308",
    "nan",
    "inf",
    "9" * 30,
    "x",
    "²",
    "\0",
    "THRU",
    "*",
    '"',
    ";",
    "1;2",
)
TEXTS = {
    "a.inp": lambda: DECK,
    "a.bdf": lambda: NASTRAN.format(BULK),
    "a.csv": lambda: TABLES,
    "a.dxf": drawing,
    "a.ifc": ifc_beam,
}


def mutated(text, rng):
    """One to three words or lines are replaced, dropped, doubled or swapped."""
    start = max(text.find("BLOCKS"), 0)
    pattern = r"(\n)" if rng.random() < 0.3 else r"([,\s()=]+)"
    parts = re.split(pattern, text[start:])
    for _ in range(rng.integers(1, 4)):
        one, other = 2 * rng.integers(len(parts) // 2, size=2)
        parts[one] = (rng.choice(WORDS), parts[other], parts[one] + parts[one + 1] + parts[one])[
            rng.integers(3)
        ]
    return text[:start] + "".join(parts)


def opens_whole_or_is_refused(open_it, folder):
    try:
        model = open_it()
    except st.FileError as error:
        return "\n" not in str(error).strip() or len(str(error)) < 1000
    model.save(folder / "saved.stanchion")
    return model_text(st.read(folder / "saved.stanchion").snapshot) == model_text(model.snapshot)


@pytest.mark.parametrize("name", TEXTS)
def test_fuzzed_text_opens_or_is_refused(read, tmp_path, name):
    text, rng = TEXTS[name](), np.random.default_rng(7)
    for _ in range(ROUNDS):
        damaged = mutated(text, rng)
        assert opens_whole_or_is_refused(lambda: read(name, damaged), tmp_path), damaged  # noqa: B023


def test_a_fuzzed_workbook_opens_or_is_refused(tmp_path):
    path, rng = tmp_path / "a.xlsx", np.random.default_rng(7)
    st.write(everything(), path)
    book = openpyxl.load_workbook(path)
    cells = [cell for page in book for row in page for cell in row]
    values = [*(each for each in WORDS if each != "\0"), 0, -1, 1e300, True, '{"nodes": 3}']
    for turn in range(ROUNDS // 3):
        book["Model"]["B3"] = ("Stanchion", "Another program")[turn % 2]
        chosen = [(cells[n], cells[n].value) for n in rng.integers(len(cells), size=2)]
        for cell, _ in chosen:
            others = values if rng.random() < 0.6 else [each.value for each in cells]
            cell.value = others[rng.integers(len(others))]
        book.save(path)
        assert opens_whole_or_is_refused(lambda: st.read(path), tmp_path)
        for cell, value in reversed(chosen):
            cell.value = value


@pytest.mark.parametrize(
    "ending", ["ifc", "ifczip", "xlsx", "dxf", "inp", "bdf", "msh", "vtu", "csv"]
)
def test_empty_and_mistyped_files(read, ending):
    with pytest.raises(st.FileError, match="It is empty"):
        read(f"a.{ending}", " \n")
    for content in ("Dear colleague,\nsee you on Monday.\n", np.random.default_rng(0).bytes(3000)):
        with pytest.raises(st.FileError, match=f"a.{ending}"):
            read(f"a.{ending}", content)


def test_a_file_under_the_wrong_ending_is_named(read):
    with pytest.raises(st.FileError, match=r"holds a \.ifc file"):
        read("a.stanchion", ifc_beam())
    with pytest.raises(st.FileError, match="Save it as DXF"):
        read("a.dxf", "AC1032\0\0")
    with pytest.raises(st.ModelError, match="does not apply"):
        read("a.inp", DECK, underlay=True)


def test_limits(read, tmp_path, monkeypatch):
    for depth in range(40):
        (tmp_path / f"{depth}.inp").write_text(f"*INCLUDE, INPUT={depth + 1}.inp")
    with pytest.raises(st.FileError, match="limited to 32 deep"):
        st.read(tmp_path / "0.inp")
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("a.xml", " " * 3_000_000)
    for module in (files, sources):
        monkeypatch.setattr(module, "LARGEST_FILE", 2_000_000)
    with pytest.raises(st.FileError, match="Unpacked, it is over the limit of 2 MB"):
        read("a.xlsx", data.getvalue())
    with pytest.raises(st.FileError, match="over the limit of 2 MB"):
        read("a.csv", TABLES * 10_000)
    monkeypatch.setattr("stanchion.exchange.draft.MOST_NODES", 5)
    with pytest.raises(st.FileError, match="line 10: There are more nodes than the limit of 5"):
        read("a.inp", DECK)


def test_large_libraries_load_only_when_used():
    large = {"ifcopenshell", "ezdxf", "meshio", "openpyxl"}
    code = f"import sys, stanchion; print({large} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.skipif(sys.platform == "win32", reason="it needs POSIX limits and signals")
@pytest.mark.parametrize("killed", [False, True])
def test_a_kill_or_a_full_disk_halfway_through_a_save_leaves_the_old_file(tmp_path, killed):
    path = tmp_path / "a.stanchion"
    everything().save(path)
    before = path.read_bytes()
    code = f"""
import resource, signal, sys, stanchion as st
model = st.read(sys.argv[1])
model.add_nodes((9, 9, 9))
signal.signal(signal.SIGXFSZ, signal.{"SIG_DFL" if killed else "SIG_IGN"})
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))
model.save(sys.argv[1])
"""
    done = subprocess.run([sys.executable, "-B", "-c", code, path], capture_output=True, text=True)
    assert done.returncode == (-signal.SIGXFSZ if killed else 1)
    assert killed or ("Cannot write" in done.stderr and list(tmp_path.iterdir()) == [path])
    assert path.read_bytes() == before
