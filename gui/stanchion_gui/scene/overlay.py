"""The flat part of a picture: title, legend, triad and labels that do not overlap."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyvista as pv
from vtkmodules.vtkRenderingCore import vtkPolyDataMapper2D, vtkTexturedActor2D

from stanchion.arrays import Array
from stanchion_gui.scene import sprites
from stanchion_gui.scene.camera import Camera
from stanchion_gui.scene.palette import Palette
from stanchion_gui.scene.picture import Picture, polygons

Placed = tuple[Array, int, int]  # an image and its top left corner, in device pixels
_MOST_LABELS = 300
_ROOM = 36  # pixels


def arrange(picture: Picture, camera: Camera, colours: Palette, scale: float) -> list[Placed]:
    """Everything that fits. `scale` is device pixels per pixel of the camera."""
    width, height = np.multiply(camera.size, scale)
    ink, paper, edge = colours["text"], colours["background"], round(10 * scale)
    triad = sprites.triad(camera.axes, scale)
    placed = [(triad, 0, round(height) - len(triad))]
    if picture.title:
        placed.append(
            (sprites.text(picture.title, ink, paper, round(15 * scale), True), edge, edge)
        )
    if picture.subtitle:
        image = sprites.text(picture.subtitle, colours["muted"], paper, round(12 * scale))
        placed.append((image, edge, round(32 * scale)))
    if picture.legend:
        image = sprites.legend(picture.legend, ink, paper, scale, height - 2 * edge)
        placed.append((image, round(width) - image.shape[1] - edge, edge))
    boxes = np.array([(x, y, x + image.shape[1], y + len(image)) for image, x, y in placed])
    boxes[0] += np.array([1, 1, -1, -1]) * len(triad) // 3  # its rim is mostly clear
    for image, x, y in _labels(picture, camera, paper, scale):
        box = np.array([x, y, x + image.shape[1], y + len(image)])
        inside = min(x, y) >= 0 and box[2] <= width and box[3] <= height
        if inside and not ((box[:2] < boxes[:, 2:]) & (box[2:] > boxes[:, :2])).all(axis=1).any():
            placed.append((image, x, y))
            boxes = np.r_[boxes, [box]]
    return placed


def _labels(picture: Picture, camera: Camera, paper: str, scale: float) -> Iterator[Placed]:
    if not picture.labels:
        return
    places = camera.project(np.array([label.point for label in picture.labels]))[:, :2]
    roomy = np.array([label.room for label in picture.labels]) >= _ROOM * camera.pixel
    seen = np.flatnonzero(((places >= 0) & (places <= camera.size)).all(axis=1) & roomy)
    # Of labels in nearly the same place only the first can show, so the rest are not drawn at all.
    _, first = np.unique(places[seen] // 8, axis=0, return_index=True)
    for index in seen[np.sort(first)][:_MOST_LABELS]:
        label = picture.labels[index]
        image = sprites.text(label.text, label.colour, paper, round(12 * scale))
        half = np.array(image.shape[1::-1]) / 2
        away = camera.axes[:2] @ label.away * (1, -1)
        away = away if np.abs(away).max() > 0.05 else np.array([0, -0.7])
        side = away / np.abs(away).max()
        x, y = (places[index] + label.gap * away) * scale + side * (half + scale) - half
        yield image, round(x), round(y)


class Overlay:
    """One actor that shows any number of images, packed into one texture."""

    def __init__(self) -> None:
        self.actor = vtkTexturedActor2D()
        self.actor.SetMapper(vtkPolyDataMapper2D())
        self.actor.VisibilityOff()
        self._texture = pv.Texture()
        self._texture.SetColorModeToDirectScalars()
        self.actor.SetTexture(self._texture)

    def show(self, placed: Sequence[Placed], height: int) -> None:
        width = max(512, *(image.shape[1] for image, *_ in placed))
        slots, x, y, bottom = [], 0, 0, 0
        for image, *_ in placed:
            if x + image.shape[1] > width:
                x, y = 0, bottom
            slots.append((x, y))
            x, bottom = x + image.shape[1], max(bottom, y + len(image))
        atlas = np.zeros((bottom, width, 4), dtype=np.uint8)
        for (image, *_), (x, y) in zip(placed, slots, strict=True):
            atlas[y : y + len(image), x : x + image.shape[1]] = image
        sizes = np.array([image.shape[1::-1] for image, *_ in placed])
        corners = sizes[:, None] * np.array([(0, 0), (0, 1), (1, 1), (1, 0)])
        screen = corners + np.array([place for _, *place in placed])[:, None]
        quads = polygons(np.pad(screen * (1, -1) + (0, height), ((0, 0), (0, 0), (0, 1))))
        in_atlas = (corners + np.array(slots)[:, None]) / (width, bottom)
        quads.active_texture_coordinates = in_atlas.reshape(-1, 2)
        pixels = pv.ImageData(dimensions=(width, bottom, 1))
        pixels.point_data["rgba"] = atlas.reshape(-1, 4)
        self._texture.SetInputData(pixels)
        self.actor.GetMapper().SetInputData(quads)
        self.actor.VisibilityOn()
