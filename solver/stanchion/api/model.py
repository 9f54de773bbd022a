"""The model: a structure with its load cases, combinations and analogues."""

import os
from pathlib import Path

from stanchion.api.analogues import Analogues
from stanchion.api.drawing import Drawing
from stanchion.api.presentation import Presentation
from stanchion.api.restraints import Restraints
from stanchion.api.studies import Studies
from stanchion.api.transforms import Transforms
from stanchion.errors import counted
from stanchion.io.writing import write_model
from stanchion.meshing.expansion import mesh_model, with_analogues
from stanchion.meshing.review import Finding, review


class Model(Drawing, Restraints, Transforms, Studies, Analogues, Presentation):
    """A building, in kN, m, t and radians, with Z up.

    Arguments that take ids take one or many. A value may be one for all, or one row for each.
    """

    def __repr__(self) -> str:
        nodes, elements = counted(len(self.nodes), "node"), counted(len(self.elements()), "element")
        return f"<Model: {nodes}, {elements}>"

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model file. If that fails, the file that was there stays whole."""
        write_model(self.snapshot, Path(path))

    def mesh(self) -> "Model":
        """The nodes and elements that are solved, as a model. Ids agree with the results'."""
        return Model(with_analogues(mesh_model(self.snapshot), self.snapshot))

    def check(self) -> list[Finding]:
        """Duplicates, overlaps, near misses, free ends and missing properties."""
        return review(self.snapshot)
