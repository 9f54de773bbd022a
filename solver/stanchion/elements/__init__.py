"""Element families. A new one is a file here and a line in `FAMILIES`."""

from collections.abc import Mapping

from stanchion.elements.bar import Bar
from stanchion.elements.curved_shell import CurvedShell
from stanchion.elements.family import Family
from stanchion.elements.shell3 import Shell3
from stanchion.elements.shell4 import Shell4
from stanchion.elements.solid import Solid
from stanchion.model import cells

FAMILIES: Mapping[cells.Cell, Family] = {
    cells.BAR2: Bar(),
    cells.SHELL3: Shell3(cells.SHELL3),
    cells.SHELL4: Shell4(cells.SHELL4),
    cells.SHELL6: CurvedShell(cells.SHELL6),
    cells.SHELL8: CurvedShell(cells.SHELL8),
    **{cell: Solid(cell) for cell in cells.CELLS if cell.kind == "solid"},
}
