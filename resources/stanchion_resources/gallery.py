"""The examples: scripts whose `build()` returns a model, and whose first line describes it."""

import ast
import runpy
from pathlib import Path
from typing import Any

from stanchion_resources import FOLDER


def _scripts() -> dict[str, Path]:
    # A wheel carries the scripts inside this package; a checkout has them at its top.
    folder = (
        FOLDER / "examples" if (FOLDER / "examples").is_dir() else FOLDER.parents[1] / "examples"
    )
    return {path.stem.replace("_", "-"): path for path in sorted(folder.glob("*.py"))}


def descriptions() -> dict[str, str]:
    """Each example's name and one line about it."""
    return {
        name: (ast.get_docstring(ast.parse(path.read_text("utf-8"))) or "").splitlines()[0]
        for name, path in _scripts().items()
    }


def build(name: str, **options: Any) -> Any:
    """An example's model."""
    return runpy.run_path(str(_scripts()[name]))["build"](**options)
