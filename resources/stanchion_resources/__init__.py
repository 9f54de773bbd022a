"""Icons, themes and the gallery of examples."""

from pathlib import Path

FOLDER = Path(__file__).parent
