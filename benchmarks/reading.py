"""How the time to read each format grows with its size, beside the library that only parses it."""

import sys
import tempfile
import time
from pathlib import Path

import ezdxf
import ifcopenshell
import meshio
import numpy as np
import openpyxl

import stanchion as st

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from foreign import Ifc

CONCRETE = st.Material("Concrete", 3e7, 0.2, 2.5)


def slab(side):
    model = st.Model()
    grid = model.add_nodes([(x, y, 0) for y in range(side + 1) for x in range(side + 1)])
    grid = grid.reshape(side + 1, -1)
    cells = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1)
    model.add_shells(cells.reshape(-1, 4), thickness=0.2, material=CONCRETE)
    model.add_supports(grid[0])
    model.add_load_case("Dead").add_self_weight()
    return model


def exported(path, side):
    st.write(slab(side), path)


def nastran(path, side):
    model = slab(side)
    lines = [f"GRID,{n},,{x},{y},{z}" for n, (x, y, z) in enumerate(model.coordinates(), 1)]
    lines += [f"CQUAD4,{n},1,{','.join(map(str, model.corners(n)))}" for n in model.elements()]
    path.write_text("\n".join(["BEGIN BULK", *lines, "ENDDATA", ""]))


def table(path, side):
    rows = (f"{x},{y},0,{x + 1},{y},0" for x in range(side) for y in range(side))
    path.write_text("\n".join(["X1,Y1,Z1,X2,Y2,Z2", *rows]))


def solids(path, side):
    file = Ifc()
    for x, y in 4000 * np.argwhere(np.ones((side, side // 2))):
        file.box("Column", (x, y, 0), (x + 400, y + 400, 3000), np.eye(3))
        file.box("Beam", (x + 400, y, 2500), (x + 4000, y + 400, 3000), np.eye(3))
    path.write_text(str(file))


def cells(path):
    return [list(sheet.values) for sheet in openpyxl.load_workbook(path, read_only=True)]


FORMATS = {
    "inp": (exported, 150, "meshio", meshio.read),
    "bdf": (nastran, 150, "meshio", meshio.read),
    "vtu": (exported, 150, "meshio", meshio.read),
    "dxf": (exported, 75, "ezdxf", ezdxf.readfile),
    "xlsx": (exported, 50, "openpyxl", cells),
    "csv": (table, 100, "numpy", lambda path: np.loadtxt(path, delimiter=",", skiprows=1)),
    "ifc": (solids, 20, "IfcOpenShell", ifcopenshell.open),
}


def seconds(read, path):
    start = time.perf_counter()
    read(path)
    return time.perf_counter() - start


def main():
    print("| Format | Elements | Seconds | Four times as many | Ratio | Parsing those alone |")
    print("|---|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        for ending, (write, side, peer, parse) in FORMATS.items():
            path, times = Path(folder) / f"model.{ending}", []
            for size in (4, side, 2 * side):  # the first only loads the reader
                write(path, size)
                times.append(seconds(st.read, path))
            print(
                f"| `.{ending}` | {side**2:,} | {times[1]:.1f} | {times[2]:.1f} | "
                f"{times[2] / times[1]:.1f} | {seconds(parse, path):.2f} ({peer}) |",
                flush=True,
            )


if __name__ == "__main__":
    main()
