"""Finite element analysis of buildings, with bar analogues. Units are kN, m, t and radians."""

from importlib.metadata import version

from stanchion.api.analyses import solve
from stanchion.api.load_case import LoadCase
from stanchion.api.model import Model
from stanchion.api.reading import read
from stanchion.errors import (
    AnalogueError,
    Cancelled,
    FileError,
    MechanismError,
    ModelError,
    SolveError,
    StanchionError,
)
from stanchion.model.materials import Material
from stanchion.model.sections import Circle, Rectangle, Section
from stanchion.model.snapshot import Analogue
from stanchion.results.static import CaseResults, Results

__version__ = version("stanchion")
__all__ = [
    "Analogue",
    "AnalogueError",
    "Cancelled",
    "CaseResults",
    "Circle",
    "FileError",
    "LoadCase",
    "Material",
    "MechanismError",
    "Model",
    "ModelError",
    "Rectangle",
    "Results",
    "Section",
    "SolveError",
    "StanchionError",
    "read",
    "solve",
]
