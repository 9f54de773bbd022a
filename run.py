"""Set Stanchion up in .venv, and run it.

python3 run.py             the window, on the solved coupled wall (images, if there is no display)
python3 run.py test        ruff, mypy, import-linter and pytest; further arguments go to pytest
python3 run.py ARGUMENTS   stanchion ARGUMENTS
"""

from __future__ import annotations

import ctypes
import hashlib
import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = SCRIPTS / ("python.exe" if os.name == "nt" else "python")
OLDEST_PYTHON = (3, 11)

# Shared libraries that the wheels do not carry, and their Debian packages.
# tests/test_setup.py checks these against what the binaries of Qt and Gmsh link to.
FOR_IMAGES = {
    "libEGL.so.1": "libegl1",
    "libEGL_mesa.so.0": "libegl-mesa0 libgl1-mesa-dri",
    "libGL.so.1": "libgl1",
    "libX11.so.6": "libx11-6",
    "libstdc++.so.6": "libstdc++6",
    "libz.so.1": "zlib1g",
}
FOR_MESHING = {
    "libGL.so.1": "libgl1",
    "libGLU.so.1": "libglu1-mesa",
    "libXcursor.so.1": "libxcursor1",
    "libXext.so.6": "libxext6",
    "libXfixes.so.3": "libxfixes3",
    "libXft.so.2": "libxft2",
    "libXinerama.so.1": "libxinerama1",
    "libXrender.so.1": "libxrender1",
    "libgomp.so.1": "libgomp1",
}
FOR_THE_WINDOW = {
    "libGLX_mesa.so.0": "libglx-mesa0",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libXcursor.so.1": "libxcursor1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1 fonts-dejavu-core",
    "libfreetype.so.6": "libfreetype6",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libgthread-2.0.so.0": "libglib2.0-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-glx.so.0": "libxcb-glx0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-render.so.0": "libxcb-render0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-shm.so.0": "libxcb-shm0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxcb.so.1": "libxcb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxkbcommon.so.0": "libxkbcommon0",
    "libzstd.so.1": "libzstd1",
}


def main(arguments: list[str]) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit(f"Stanchion needs Python 3.11 or newer, and this is {sys.version.split()[0]}.")
    command, *rest = arguments or ["demo"]
    if sys.platform == "linux":
        provide_system_packages(command)
    install(".[test]" if command == "test" else ".")
    if command != "test":
        return call(PYTHON, "-m", "stanchion_gui", command, *rest)
    checks: list[list[object]] = [
        [PYTHON, "-m", "ruff", "check", "."],
        [PYTHON, "-m", "ruff", "format", "--check", "."],
        [PYTHON, "-m", "mypy"],
        [SCRIPTS / "lint-imports"],
        [PYTHON, "-m", "pytest", "-n", "2", "--dist", "loadgroup", *rest],
    ]
    failures = [check for check in checks if call(*check, folder=ROOT)]
    return int(bool(failures))


def call(*command: object, folder: Path | None = None) -> int:
    try:
        return subprocess.call([str(word) for word in command], cwd=folder)
    except KeyboardInterrupt:
        sys.exit(130)


def prepare(what: str, *command: object) -> None:
    """Run a step of the set-up. It reports on stderr, so that `--json` output stays clean."""
    print(f"{what}...", file=sys.stderr, flush=True)
    if subprocess.call([str(word) for word in command], cwd=ROOT, stdout=sys.stderr):
        sys.exit(f"{what} failed: see the messages above.")


def missing(libraries: dict[str, str]) -> list[str]:
    """The packages of those libraries that cannot be loaded."""
    packages = []
    for library, names in libraries.items():
        try:
            ctypes.CDLL(library)
        except OSError:
            packages += names.split()
    return packages


def provide_system_packages(command: str) -> None:
    """Install what is missing. Without root, say how, and stop if the command needs it."""
    has_display = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    venv = [] if find_spec("ensurepip") else [f"python3.{sys.version_info.minor}-venv"]
    images, window = missing(FOR_IMAGES), missing(FOR_THE_WINDOW | FOR_MESHING)
    xvfb = [] if os.environ.get("DISPLAY") or shutil.which("Xvfb") else ["xvfb"]
    packages = sorted({*venv, *images, *window, *xvfb})
    needed = venv
    if command == "test":
        needed = packages
    elif command not in ("example", "solve", "verify") and not command.startswith("-"):
        needed = venv + images + (window if has_display and command != "render" else [])
    if command == "test" and not shutil.which("ccx"):  # without it, its cross-checks are skipped
        packages = [*packages, "calculix-ccx"]
    install = ["apt-get", "install", "-y", "--no-install-recommends", *packages]
    if packages and shutil.which("apt-get") and os.geteuid() == 0:
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        # One unreachable source fails the update, though the others may serve.
        subprocess.call(["apt-get", "update", "-qq"], stdout=sys.stderr)
        prepare("Installing system libraries", *install, "-qq")
    elif needed and shutil.which("apt-get"):
        sys.exit(
            "Some system libraries are missing. Install them, then run this again:\n\n"
            f"    sudo apt-get update && sudo {' '.join(install)}\n"
        )
    elif needed:
        print(f"Your system may lack what Debian calls: {' '.join(needed)}", file=sys.stderr)


def install(target: str) -> None:
    """Install into .venv, unless that was done for this checkout and these requirements."""
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    stamp = VENV / "installed.txt"
    done = stamp.read_text() if stamp.exists() and PYTHON.exists() else ""
    if done in (f"{wanted} {target}", f"{wanted} .[test]"):
        return
    if not (PYTHON.exists() and shutil.which("pip", path=str(SCRIPTS))):
        prepare("Making .venv", sys.executable, "-m", "venv", VENV)
    pip = [PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    prepare("Installing Stanchion, which takes a few minutes the first time", *pip, "-e", target)
    stamp.write_text(f"{wanted} {target}")


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
