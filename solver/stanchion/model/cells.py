"""The topology of each kind of element, in VTK's node order."""

from dataclasses import dataclass

from stanchion.errors import ModelError, join_words

Facets = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Cell:
    """`kind` is "bar", "shell" or "solid". Edges and faces index the element's own nodes."""

    kind: str
    node_count: int
    edges: Facets
    faces: Facets

    @property
    def facets(self) -> Facets:
        """What can lie in a section: a bar's ends, a shell's edges, a solid's faces."""
        return {"bar": ((0,), (1,)), "shell": self.edges, "solid": self.faces}[self.kind]


def _ring(*nodes: int) -> Facets:
    return tuple(zip(nodes, (*nodes[1:], nodes[0]), strict=True))


BAR2 = Cell("bar", 2, edges=((0, 1),), faces=())
SHELL3 = Cell("shell", 3, edges=_ring(0, 1, 2), faces=((0, 1, 2),))
SHELL4 = Cell("shell", 4, edges=_ring(0, 1, 2, 3), faces=((0, 1, 2, 3),))
SOLID8 = Cell(
    "solid",
    8,
    edges=(*_ring(0, 1, 2, 3), *_ring(4, 5, 6, 7), (0, 4), (1, 5), (2, 6), (3, 7)),
    faces=((0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)),
)
CELLS = (BAR2, SHELL3, SHELL4, SOLID8)


def cell_of(kind: str, node_count: int) -> Cell:
    """The cell of a kind that has this many nodes."""
    options = {cell.node_count: cell for cell in CELLS if cell.kind == kind}
    if node_count not in options:
        raise ModelError(f"A {kind} has {join_words(options, 'or')} nodes, not {node_count}.")
    return options[node_count]
