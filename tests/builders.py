"""Small models that several tests share."""

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation

import stanchion as st
from stanchion.analysis.checks import check_elements
from stanchion.meshing.expansion import mesh_model
from stanchion.meshing.joining.joined import joined
from stanchion.model.axes import area_vectors
from stanchion.model.mesh import Mesh
from stanchion.model.regions import panel_regions
from stanchion.model.unjoined import unjoined_nodes

E, NU, DENSITY, GRAVITY = 3.0e7, 0.2, 2.5, 9.80665
CONCRETE = st.Material("Concrete", E=E, nu=NU, density=DENSITY)
BEAM = st.Rectangle(0.3, 0.5)
IY, IZ = 0.3 * 0.5**3 / 12, 0.5 * 0.3**3 / 12


def quads(grid):
    cells = np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=-1)
    return cells.reshape(-1, 4)


def triangles(grid):
    return quads(grid)[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)


def bricks(grid):
    layers = [quads(layer) for layer in grid]
    return np.concatenate([layers[:-1], layers[1:]], axis=-1).reshape(-1, 8)


def random_rotation(seed):
    return Rotation.random(random_state=seed).as_matrix()


def beam(points, **properties):
    """A chain of bars. Returns the model, its nodes and its bars."""
    model = st.Model()
    nodes = model.add_nodes(points)
    properties = {"section": BEAM, "material": CONCRETE, **properties}
    return model, nodes, model.add_bars(np.c_[nodes[:-1], nodes[1:]], **properties)


def wall(width=2.0, height=6.0, across=4, up=12, cells=quads, model=None, x=0.0):
    """A cantilever wall 0.2 thick in the XZ plane. Returns the model, node rows and shells."""
    model = model or st.Model()
    xs, zs = np.linspace(x, x + width, across + 1), np.linspace(0, height, up + 1)
    grid = model.add_nodes([(x, 0, z) for z in zs for x in xs]).reshape(up + 1, across + 1)
    shells = model.add_shells(cells(grid), thickness=0.2, material=CONCRETE)
    model.add_supports(grid[0])
    return model, grid, shells


def mixed(seed=0, turn=None, shuffle=False):
    """A wall of quads and triangles, a column and a solid pier, joined at the top and loaded.

    `turn` rotates the whole, and `shuffle` changes the numbering and the order within elements.
    Returns the model, and its nodes in an order that depends on neither.
    """
    rng, order = np.random.default_rng(seed), np.random.default_rng(seed + 1)
    turn = np.eye(3) if turn is None else turn
    levels = np.linspace(0, 3, 4)
    wall_points = np.array([[(x, 0, z) for x in (0, 0.6, 1.3, 2)] for z in levels])
    wall_points[1:3, 1:3, 0] += rng.uniform(-0.2, 0.2, (2, 2))
    pier_points = np.array([[[(x, y, z) for x in (3, 3.6)] for y in (0, 0.5)] for z in levels])
    points = np.r_[wall_points.reshape(-1, 3), pier_points.reshape(-1, 3), [(1, 2, 0), (1, 2, 3)]]
    sequence = order.permutation(len(points)) if shuffle else np.arange(len(points))
    model = st.Model()
    nodes = np.empty(len(points), dtype=int)
    nodes[sequence] = model.add_nodes(points[sequence] @ turn.T)
    grid, pier, (foot, head) = nodes[:16].reshape(4, 4), nodes[16:32].reshape(4, 2, 2), nodes[32:]

    def reordered(cells):
        if not shuffle:
            return cells
        return [np.roll(cell, order.integers(4))[:: order.choice([-1, 1])] for cell in cells]

    shells = [
        model.add_shells(reordered(cells), thickness=0.2, material=CONCRETE)
        for cells in (quads(grid[:2]), triangles(grid[1:3]), quads(grid[2:]))
    ]
    cells = bricks(pier)
    model.add_solids(np.roll(cells, 4, axis=1) if shuffle else cells, material=CONCRETE)
    ends = np.array([(foot, head), (head, grid[-1, 0]), (grid[-1, -1], pier[-1, 0, 0])])
    bars = model.add_bars(
        ends[:, ::-1] if shuffle else ends, section=st.Circle(0.3), material=CONCRETE
    )
    model.add_supports([grid[0], pier[0], foot])
    case = model.add_load_case("mixed")

    def force():
        return turn @ rng.uniform(-10, 10, 3)

    case.add_nodal_loads(head, force(), force())
    case.add_bar_loads(bars[0], force())
    case.add_pressure(shells, force())
    case.add_edge_loads(grid[:, 0], force())
    case.add_face_loads(pier[:, 0], force(), pressure=4)
    model.add_analogue("All", elements=model.elements(), start=(0, 0, 0), end=turn @ (0, 0, 3))
    return model, nodes


def matching_rows(before, after, turn, shift):
    """For each node of some results, its row in those of the moved model.

    A joint has two nodes in one place, so hubs are matched with hubs.
    """

    def tagged(results, points):
        return np.c_[points, np.isin(results.nodes, results.mesh.snapshot.joints.hubs)]

    tree = KDTree(tagged(after, after.mesh.points))
    apart, rows = tree.query(tagged(before, before.mesh.points @ turn.T + shift))
    assert apart.max() < 1e-6
    return rows


def shell_corners(model):
    """The corners (n, 3) of each shell of a model's mesh."""
    mesh = Mesh(model.mesh().snapshot)
    shells = [block for cell, block in mesh.blocks.items() if cell.kind == "shell"]
    return [corners for block in shells for corners in block.corners]


def assert_conforms(model):
    """The solver takes every element, and each panel is covered with no crack or hanging node."""
    meshed = mesh_model(model.snapshot)
    mesh = Mesh(meshed.snapshot)
    check_elements(mesh)
    assert not len(unjoined_nodes(mesh))
    shells = {cell: block for cell, block in mesh.blocks.items() if cell.kind == "shell"}
    for panel, region in panel_regions(joined(model.snapshot).snapshot)[0].items():
        area = 0.0
        edges = []
        for cell, block in shells.items():
            rows = meshed.owners(block.ids) == panel
            area += np.linalg.norm(area_vectors(block.corners[rows]), axis=1).sum()
            edges.append(block.node_rows[rows][:, cell.edges].reshape(-1, 2))
        edges, uses = np.unique(np.sort(np.concatenate(edges)), axis=0, return_counts=True)
        rim = np.linalg.norm(np.diff(mesh.points[edges[uses == 1]], axis=1), axis=2).sum()
        assert abs(area - region.polygon.area) < 1e-3 * region.polygon.length
        assert abs(rim - region.polygon.length) < 0.01


# Each edit of a whole model, with the turn and then the shift that it makes.
RIGID_EDITS = {
    "copy": (lambda m: m.move(m.elements(), (9, 1, 5), copies=1), np.eye(3), (9, 1, 5)),
    "mirror": (
        lambda m: m.mirror(m.elements(), (0, 5, 0), (0, 1, 0), copy=True),
        np.diag([1, -1, 1]),
        (0, 10, 0),
    ),
    "rotate": (
        lambda m: m.rotate(m.elements(), np.arctan2(0.6, -0.8), (0, 0, 0)),
        np.array([(-0.8, -0.6, 0), (0.6, -0.8, 0), (0, 0, 1)]),
        (0, 0, 0),
    ),
}
