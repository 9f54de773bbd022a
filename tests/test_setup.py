"""What a fresh machine gets."""

import os
import runpy
import subprocess
import sys
import zipfile
from importlib.util import find_spec
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
RUN = runpy.run_path(str(ROOT / "run.py"))
ALWAYS_THERE = ("libc.", "libm.", "libdl.", "librt.", "libpthread.", "libgcc_s.", "ld-linux")
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="about Linux's shared libraries")


@linux_only
def test_the_system_libraries_cover_what_qt_and_gmsh_link_to():
    from elftools.elf.elffile import ELFFile

    package = Path(find_spec("PySide6").origin).parent
    carried = {path.name: path for path in package.parent.glob("*[sS]*6/**/lib*.so*")}
    modules = ("Core", "Gui", "Widgets", "Svg", "OpenGL", "OpenGLWidgets", "Test")
    waiting = [package / f"Qt{module}.abi3.so" for module in modules]
    waiting += [carried["libqxcb.so"], *package.glob("Qt/plugins/xcbglintegrations/*.so")]
    waiting += Path(sys.prefix).glob("lib/libgmsh.so*")
    linked = set()
    while waiting:
        with waiting.pop().open("rb") as file:
            tags = ELFFile(file).get_section_by_name(".dynamic").iter_tags("DT_NEEDED")
            new = {tag.needed for tag in tags} - linked
        linked |= new
        waiting += [carried[name] for name in new if name in carried]
    outside = {name for name in linked - carried.keys() if not name.startswith(ALWAYS_THERE)}
    assert len(outside) > 20
    assert (
        outside
        - RUN["FOR_IMAGES"].keys()
        - RUN["FOR_THE_WINDOW"].keys()
        - RUN["FOR_MESHING"].keys()
        == set()
    )


@linux_only
def test_without_root_the_one_command_is_printed(monkeypatch):
    monkeypatch.setattr("os.geteuid", lambda: 1000)
    monkeypatch.setattr("shutil.which", lambda name: f"/usr/bin/{name}")
    monkeypatch.setitem(RUN["FOR_IMAGES"], "libabsent.so.1", "libabsent1")
    with pytest.raises(SystemExit, match=r"sudo apt-get install .*libabsent1"):
        RUN["provide_system_packages"]("demo")


def test_a_wheel_carries_the_examples_and_icons(tmp_path):
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", tmp_path, ROOT]
    subprocess.run(build, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    resources = tmp_path / "site" / "stanchion_resources"
    for folder in ("icons", "themes"):
        source = ROOT / "resources" / "stanchion_resources" / folder
        assert {p.name for p in (resources / folder).iterdir()} == {
            p.name for p in source.iterdir()
        }
    script = "from stanchion_resources import FOLDER, gallery; "
    script += "print(FOLDER, gallery.build('paper-beam'))"
    environment = {**os.environ, "PYTHONPATH": str(tmp_path / "site")}
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    assert f"{resources} <Model: 119 nodes, 96 elements>" in printed.decode()
