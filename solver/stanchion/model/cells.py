"""The topology of each kind of element, in VTK's node order."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import pairwise

from stanchion.errors import ModelError, join_words

Facets = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Cell:
    """`kind` is "bar", "shell" or "solid"; or for an object, "panel", "opening" or "block".

    `edges` and `faces` index its own corners.
    A quadratic cell's corners are followed by a node on each edge, in the order of `edges`.
    """

    kind: str
    corner_count: int
    edges: Facets
    faces: Facets
    quadratic: bool = False

    @property
    def node_count(self) -> int:
        return self.corner_count + self.quadratic * len(self.edges)

    def __reduce__(self) -> tuple[object, ...]:
        """Cells are told apart by identity, in another process too."""
        return cell_of, (self.kind, self.node_count)

    @cached_property
    def facets(self) -> Facets:
        """What can lie in a section: a bar's ends, a shell's edges, a solid's faces.

        Each lists its corners, and then any mid-side nodes.
        """
        corners = {0: ((0,), (1,)), 1: self.edges}.get(len(self.faces), self.faces)
        return tuple((*facet, *self._middles(facet)) for facet in corners)

    @cached_property
    def segments(self) -> Facets:
        """The edges, divided at any mid-side nodes."""
        return tuple(pair for edge in self.edges for pair in pairwise(self.around(edge)))

    def around(self, facet: tuple[int, ...]) -> tuple[int, ...]:
        """An edge's or face's nodes in their order along it, given its corners."""
        middles = self._middles(facet)
        return tuple(n for i, corner in enumerate(facet) for n in (corner, *middles[i : i + 1]))

    def _middles(self, corners: tuple[int, ...]) -> tuple[int, ...]:
        if not self.quadratic:
            return ()
        known = [set(edge) for edge in self.edges]
        sides = _ring(*corners) if len(corners) > 2 else (corners,)
        return tuple(self.corner_count + known.index(set(side)) for side in sides)


def _ring(*nodes: int) -> Facets:
    return tuple(zip(nodes, (*nodes[1:], nodes[0]), strict=True))


BAR2 = Cell("bar", 2, edges=((0, 1),), faces=())
SHELL3 = Cell("shell", 3, edges=_ring(0, 1, 2), faces=((0, 1, 2),))
SHELL4 = Cell("shell", 4, edges=_ring(0, 1, 2, 3), faces=((0, 1, 2, 3),))
SOLID4 = Cell(
    "solid",
    4,
    edges=(*_ring(0, 1, 2), (0, 3), (1, 3), (2, 3)),
    faces=((0, 2, 1), (0, 1, 3), (1, 2, 3), (2, 0, 3)),
)
SOLID6 = Cell(
    "solid",
    6,
    edges=(*_ring(0, 1, 2), *_ring(3, 4, 5), (0, 3), (1, 4), (2, 5)),
    faces=((0, 2, 1), (3, 4, 5), (0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)),
)
SOLID8 = Cell(
    "solid",
    8,
    edges=(*_ring(0, 1, 2, 3), *_ring(4, 5, 6, 7), (0, 4), (1, 5), (2, 6), (3, 7)),
    faces=((0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)),
)
SHELL6, SHELL8, SOLID10, SOLID15, SOLID20 = (
    replace(cell, quadratic=True) for cell in (SHELL3, SHELL4, SOLID4, SOLID6, SOLID8)
)
CELLS = (BAR2, SHELL3, SHELL4, SHELL6, SHELL8, SOLID4, SOLID6, SOLID8, SOLID10, SOLID15, SOLID20)


BLOCK = replace(SOLID8, kind="block")


@cache
def _polygon(kind: str, corners: int) -> Cell:
    return Cell(kind, corners, _ring(*range(corners)), (tuple(range(corners)),))


def cell_of(kind: str, node_count: int) -> Cell:
    """The cell of a kind that has this many nodes."""
    if kind in ("panel", "opening"):
        if node_count < 3:
            raise ModelError(f"A {kind} needs three corners or more.")
        return _polygon(kind, node_count)
    options = {cell.node_count: cell for cell in (*CELLS, BLOCK) if cell.kind == kind}
    if node_count not in list(options):
        raise ModelError(f"A {kind} has {join_words(options, 'or')} nodes, not {node_count}.")
    return options[node_count]
