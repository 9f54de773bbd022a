"""Finite element analysis of buildings, with bar analogues. Units are kN, m, t and radians."""

from importlib.metadata import version

from stanchion.api import catalogue, templates
from stanchion.api.analyses import solve
from stanchion.api.load_case import LoadCase
from stanchion.api.model import Model
from stanchion.api.saved_results import read_results, save_results
from stanchion.errors import (
    AnalogueError,
    Cancelled,
    FileError,
    MechanismError,
    ModelError,
    SolveError,
    StanchionError,
)
from stanchion.exchange.formats import read, write
from stanchion.meshing.review import Finding
from stanchion.model.imported import Summary
from stanchion.model.materials import Material
from stanchion.model.presentation import ResultLine, SavedView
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
from stanchion.results.case import CaseResults
from stanchion.results.static import Results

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
    "ResultLine",
    "Results",
    "SavedView",
    "Section",
    "SolveError",
    "StanchionError",
    "Summary",
    "Tee",
    "Tube",
    "catalogue",
    "read",
    "read_results",
    "save_results",
    "solve",
    "templates",
    "write",
]
