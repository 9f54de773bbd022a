"""Cross-sections of bars. Width lies along the bar's y axis and height along its z axis."""

from stanchion.model.sections.base import BaseSection, SectionConstants
from stanchion.model.sections.plain import Circle, Rectangle, Section, Tube, UnknownSection
from stanchion.model.sections.profiles import Angle, Box, Channel, ISection, Outline, Tee
from stanchion.model.sections.walled import ThinWalled

SHAPES: dict[str, type[BaseSection]] = {
    "rectangle": Rectangle,
    "circle": Circle,
    "tube": Tube,
    "box": Box,
    "I": ISection,
    "tee": Tee,
    "channel": Channel,
    "angle": Angle,
    "outline": Outline,
    "thin-walled": ThinWalled,
    "values": Section,
    "unknown": UnknownSection,
}
__all__ = [
    "SHAPES",
    "Angle",
    "BaseSection",
    "Box",
    "Channel",
    "Circle",
    "ISection",
    "Outline",
    "Rectangle",
    "Section",
    "SectionConstants",
    "Tee",
    "ThinWalled",
    "Tube",
    "UnknownSection",
]
