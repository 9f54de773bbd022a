"""Time and memory to solve the tower, beside OpenSees. Needs `pip install openseespy`.

    python benchmarks/solve.py [STOREYS]    prints the table of docs/performance.md
    python benchmarks/solve.py modes        and that of 20 modes

Each run has a process of its own. It is timed from the mesh's arrays to the displacements,
reactions and core forces of all load cases. Imports are left out on both sides.
"""

import json
import resource
import subprocess
import sys
import time
from typing import Any

import numpy as np
from tower_mesh import COLUMN, NU, PRESSURE, SLAB, WALL, E, Tower, tower

REPEATS, MODES, DENSITY = 3, 20, 2.5


def _model(mesh: Tower) -> tuple[Any, ...]:
    model, concrete = st.Model(), st.Material("Concrete", E, NU, DENSITY)
    nodes = model.add_nodes(mesh.points)
    slabs = model.add_shells(nodes[mesh.slabs], thickness=SLAB, material=concrete)
    walls = model.add_shells(nodes[mesh.walls], thickness=WALL, material=concrete)
    model.add_bars(nodes[mesh.columns], section=st.Rectangle(COLUMN, COLUMN), material=concrete)
    model.add_supports(nodes[mesh.base])
    return model, nodes, slabs, walls


def with_stanchion(mesh: Tower, cases: int = 2, solver: str | None = None) -> tuple[float, float]:
    """The roof's sway, and the core's base shear, under wind."""
    model, nodes, slabs, walls = _model(mesh)
    for name, forces in mesh.loads.items():
        loaded = forces.any(axis=1)
        model.add_load_case(name).add_nodal_loads(nodes[loaded], forces[loaded])
    for extra in range(cases - 2):  # patterns of live load, each on half the floor area
        chosen = np.random.default_rng(extra).random(len(slabs)) < 0.5
        model.add_load_case(f"live {extra}").add_pressure(slabs[chosen], (0, 0, -PRESSURE))
    top = mesh.points[mesh.walls, 2].max()
    model.add_analogue("Core", elements=walls, start=(9, 9, 0), end=(9, 9, top))
    found = {
        name: (case.displacements(), case.reactions(), case.analogue_forces("Core"))
        for name, case in st.solve(model, solver=solver).items()
    }
    return found["wind"][0][mesh.roof, 0], -found["wind"][2].Vz[0]


def modes_with_stanchion(mesh: Tower) -> tuple[float, ...]:
    return tuple(st.modes(_model(mesh)[0], count=MODES).periods[[0, -1]])


def modes_with_opensees(mesh: Tower) -> tuple[float, ...]:
    """With Mumps, since SparseSYM gives wrong eigenvalues."""
    _in_opensees(mesh, DENSITY)
    ops.system("Mumps")
    ops.constraints("Plain")
    ops.numberer("Plain")
    ops.integrator("Newmark", 0.5, 0.25)
    ops.algorithm("Linear")
    ops.analysis("Transient")
    return tuple(2 * np.pi / np.sqrt(ops.eigen(MODES))[[0, -1]])


def _in_opensees(mesh: Tower, density: float) -> None:
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for tag, point in enumerate(mesh.points.tolist()):
        ops.node(tag, *point)
    for tag in mesh.base.tolist():
        ops.fix(tag, *[1] * 6)
    ops.geomTransf("Linear", 1, 1.0, 0.0, 0.0)
    for tag, thickness in enumerate((WALL, SLAB)):
        ops.section("ElasticMembranePlateSection", tag, E, NU, thickness, density)
    shells = np.r_[mesh.walls, mesh.slabs].tolist()
    for tag, cell in enumerate(shells):
        ops.element("ASDShellQ4", tag, *cell, int(tag >= len(mesh.walls)))
    constants = COLUMN**2, E, E / (2 + 2 * NU), 0.1406 * COLUMN**4, *[COLUMN**4 / 12] * 2
    for tag, ends in enumerate(mesh.columns.tolist(), len(shells)):
        ops.element("elasticBeamColumn", tag, *ends, *constants, 1, "-mass", density * COLUMN**2)


def with_opensees(mesh: Tower) -> tuple[float, float]:
    """ASDShellQ4 shells and SparseSYM, its fastest solver here. Only the core's base is summed."""
    _in_opensees(mesh, 0.0)
    for command, *arguments in (
        (ops.system, "SparseSYM"),
        (ops.constraints, "Plain"),
        (ops.numberer, "Plain"),
        (ops.integrator, "LoadControl", 1.0),
        (ops.algorithm, "Linear", "-factorOnce"),
        (ops.analysis, "Static"),
        (ops.timeSeries, "Constant", 1),
    ):
        command(*arguments)
    on_base = np.isin(mesh.walls, mesh.base)
    lowest = np.flatnonzero(on_base.any(axis=1))
    for pattern, forces in enumerate(mesh.loads.values()):  # wind comes last
        ops.pattern("Plain", pattern, 1)
        for tag in np.flatnonzero(forces.any(axis=1)).tolist():
            ops.load(tag, *forces[tag].tolist(), 0.0, 0.0, 0.0)
        if ops.analyze(1):
            raise RuntimeError("OpenSees could not solve the tower.")
        nodal = np.reshape([ops.eleForce(tag) for tag in lowest.tolist()], (-1, 4, 6))
        ops.remove("loadPattern", pattern)
    return ops.nodeDisp(mesh.roof)[0], -nodal[on_base[lowest], 0].sum()


def run(row: tuple[Any, ...]) -> list[float]:
    command = [sys.executable, __file__, json.dumps(row)]
    lines = subprocess.check_output(command, text=True, stderr=subprocess.DEVNULL).splitlines()
    return json.loads(next(line for line in lines if line.startswith("[")))


def compare(storeys: int) -> None:
    """The rows take turns, so that a machine whose speed drifts treats them alike."""
    regular, distorted = (storeys, 0.5), (storeys, 0.5, 0.05)
    rows = {
        "OpenSees": ("opensees", regular, {}),
        "Stanchion": ("stanchion", regular, {}),
        "Stanchion, 50 load cases": ("stanchion", regular, {"cases": 50}),
        "Stanchion, mesh 0.25 m": ("stanchion", (storeys, 0.25), {}),
        "Stanchion, no two elements alike": ("stanchion", distorted, {}),
        "OpenSees, no two elements alike": ("opensees", distorted, {}),
        "Stanchion with SuperLU": ("stanchion", regular, {"solver": "superlu"}),
    }
    runs = np.array([[run(row) for row in rows.values()] for _ in range(REPEATS)])
    medians = np.median(runs, axis=0)
    print("| Run | Seconds | Range | Relative | Peak GB | Sway, mm | Core shear, kN |")
    print("|---" * 7 + "|")
    for name, (seconds, peak, sway, shear), times in zip(
        rows, medians, runs[..., 0].T, strict=True
    ):
        print(
            f"| {name} | {seconds:.1f} | {times.min():.1f} to {times.max():.1f} "
            f"| {seconds / medians[1, 0]:.2f} | {peak:.2f} | {1000 * sway:.1f} | {shear:.0f} |"
        )


def compare_modes() -> None:
    print("| Program | Seconds | Peak GB | First period, s | Last period, s |\n" + "|---" * 5 + "|")
    for name, repeats in (("OpenSees", 1), ("Stanchion", REPEATS)):
        runs = [run((name.lower(), (10, 0.5), None)) for _ in range(repeats)]
        print("| {} | {:.1f} | {:.2f} | {:.4f} | {:.4f} |".format(name, *np.median(runs, axis=0)))


if __name__ == "__main__":
    if sys.argv[1:] == ["modes"]:
        compare_modes()
    elif len(sys.argv) < 2 or sys.argv[1].isdigit():
        compare(int(sys.argv[1]) if len(sys.argv) > 1 else 27)
    else:
        program, arguments, options = json.loads(sys.argv[1])
        if program == "opensees":
            import openseespy.opensees as ops
        else:
            import stanchion as st
        arrays, start = tower(*arguments), time.perf_counter()
        answer = globals()[f"{'modes_' * (options is None)}with_{program}"](arrays, **options or {})
        seconds = time.perf_counter() - start
        print(
            json.dumps(
                [seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024e-9, *answer]
            )
        )
