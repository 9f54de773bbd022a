"""Quad-dominant meshes of any outline, from Gmsh in a child process."""

import json
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from stanchion.arrays import Floats, Ints, dot, unit
from stanchion.errors import ModelError, SolveError

_WORKER = Path(__file__).with_name("gmsh_worker.py")
_FLATTEST = np.cos(np.radians(160))  # a quadrilateral with a wider corner becomes two triangles
_KEPT = 200
# By the job's text. Typical floors are meshed once, and an edit remeshes only what it changed.
_done: dict[str, dict[str, Any]] = {}


@dataclass(frozen=True)
class Job:
    """`rings`, inner `edges` and `loose` points index `points`, which lie in a plane."""

    owner: int
    points: Floats
    rings: list[Ints]
    edges: Ints
    loose: Ints
    size: float
    quads: bool

    @property
    def text(self) -> str:
        fields = {
            "size": self.size,
            "quads": int(self.quads),
            "rings": [r.tolist() for r in self.rings],
        }
        arrays = {"points": self.points.round(7) + 0.0, "edges": self.edges, "loose": self.loose}
        return json.dumps(fields | {name: array.tolist() for name, array in arrays.items()})


def mesh_jobs(jobs: list[Job], check: Callable[[], None]) -> Iterator[tuple[Floats, list[Ints]]]:
    """For each job: its new points, and its triangles and quadrilaterals.

    `check` is called while Gmsh runs. If it raises, Gmsh is stopped.
    """
    texts = [job.text for job in jobs]
    meshes = {text: mesh for text in texts if (mesh := _done.get(text))}
    if new := [text for text in dict.fromkeys(texts) if text not in meshes]:
        meshes |= dict(zip(new, _run(new, check), strict=True))
        if len(_done) > _KEPT:
            _done.clear()
        _done.update(meshes)
    for job, text in zip(jobs, texts, strict=True):
        mesh = meshes[text]
        added = np.reshape(mesh.get("points", []), (-1, 2))
        cells: list[Ints] = [
            np.array(mesh.get("cells", {}).get(str(n), []), dtype=np.int64).reshape(-1, n)
            for n in (3, 4)
        ]
        points = np.r_[job.points, added]
        cells = _without_flat_corners(points, *cells)
        outer, *holes = (_areas(points[ring][None]).sum() for ring in job.rings)
        if not np.isclose(
            sum(_areas(points[each]).sum() for each in cells), outer - sum(holes), 1e-6
        ):
            reason = mesh.get("error", "its area is not covered")
            raise ModelError(
                f"Panel {job.owner} could not be meshed ({reason}): "
                "look for slivers, or try another mesh size.",
                elements=[job.owner],
            )
        yield added, cells


def _run(texts: list[str], check: Callable[[], None]) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        source, target, log = (Path(folder, name) for name in ("jobs", "meshes", "log"))
        source.write_text(f"[{','.join(texts)}]")
        command = [sys.executable, "-P", str(_WORKER), str(source), str(target)]
        with (
            log.open("w") as output,
            subprocess.Popen(
                command, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            ) as child,
        ):
            try:
                while child.poll() is None:
                    check()
                    with suppress(subprocess.TimeoutExpired):
                        child.wait(0.05)
            finally:
                child.kill()
        if child.returncode:
            reason = (log.read_text(errors="replace").strip().splitlines() or ["it stopped"])[-1]
            raise SolveError(
                f"Panels that are not rectilinear need Gmsh, which did not run: {reason}. "
                "On Linux it needs x86-64, and the libraries that `python3 run.py` installs."
            )
        return json.loads(target.read_text())


def _areas(corners: Floats) -> Floats:
    following = np.roll(corners, -1, axis=1)
    return (
        np.abs(dot(corners[..., 0], following[..., 1]) - dot(corners[..., 1], following[..., 0]))
        / 2
    )


def _without_flat_corners(points: Floats, triangles: Ints, quads: Ints) -> list[Ints]:
    ahead = unit(np.roll(points[quads], -1, axis=1) - points[quads])
    behind = -np.roll(ahead, 1, axis=1)
    turns = ahead[..., 0] * behind[..., 1] - ahead[..., 1] * behind[..., 0]
    reflex = turns * np.sign(turns.sum(axis=1, keepdims=True)) < 0
    widths = np.where(reflex, -2, dot(ahead, behind))
    flat = widths.min(axis=1, initial=1) < _FLATTEST
    order = (widths[flat].argmin(axis=1)[:, None] + [0, 1, 2, 0, 2, 3]) % 4
    halves = np.take_along_axis(quads[flat], order, axis=1).reshape(-1, 3)
    return [np.r_[triangles, halves], quads[~flat]]
