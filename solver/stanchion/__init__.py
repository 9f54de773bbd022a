"""Finite element analysis of buildings, with bar analogues. Units are kN, m, t and radians."""

from importlib.metadata import version

from stanchion.api import catalogue, templates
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
from stanchion.meshing.review import Finding
from stanchion.model.materials import Material
from stanchion.model.rods import CompositeRod
from stanchion.model.sections import (
    Angle,
    Box,
    Channel,
    Circle,
    ISection,
    Outline,
    Rectangle,
    Section,
    Tee,
    Tube,
)
from stanchion.model.snapshot import Analogue, Link
from stanchion.results.static import CaseResults, Results

__version__ = version("stanchion")
__all__ = [
    "Analogue",
    "AnalogueError",
    "Angle",
    "Box",
    "Cancelled",
    "CaseResults",
    "Channel",
    "Circle",
    "CompositeRod",
    "FileError",
    "Finding",
    "ISection",
    "Link",
    "LoadCase",
    "Material",
    "MechanismError",
    "Model",
    "ModelError",
    "Outline",
    "Rectangle",
    "Results",
    "Section",
    "SolveError",
    "StanchionError",
    "Tee",
    "Tube",
    "catalogue",
    "read",
    "solve",
    "templates",
]
