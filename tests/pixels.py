"""What an image contains."""

import numpy as np
from PIL import Image, ImageColor


def pixels(path):
    return np.asarray(Image.open(path).convert("RGB")).astype(int)


def painted(image, colour, opacity=1.0):
    """Which pixels have a colour, laid on white."""
    mixed = opacity * np.array(ImageColor.getrgb(colour)) + (1 - opacity) * 255
    return np.abs(image - mixed).max(axis=-1) <= 10
