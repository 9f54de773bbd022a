"""Pictures as PNG files, always on white."""

import io
import os
import sys
from pathlib import Path

import pyvista as pv
from PIL import Image
from vtkmodules.vtkRenderingCore import vtkWindowToImageFilter

from stanchion.io.files import write_atomically
from stanchion_gui.scene.camera import VIEWS, Camera, Margins, natural_view
from stanchion_gui.scene.canvas import Canvas
from stanchion_gui.scene.palette import palette
from stanchion_gui.scene.picture import Picture

PAPER = palette("light")
_LARGEST_SIDE = 8192  # what any graphics driver can draw


def margins(picture: Picture, camera: Camera) -> Margins:
    """Room for the title, the triad and the legend."""
    side = min(80, camera.size[0] / 14)
    return max(side, picture.inset), 64, side + 100 * bool(picture.legend), 70


def draw(canvas: Canvas, picture: Picture, camera: Camera, scale: float) -> Image.Image:
    """The camera's view, with `scale` image pixels for each of its own."""
    width, height = (round(side * scale) for side in camera.size)
    fine = 2 if 2 * max(width, height) <= _LARGEST_SIDE else 1  # drawn large, then smoothed
    before = canvas.window.GetSize()
    try:
        canvas.window.SetSize(fine * width, fine * height)
        canvas.show(picture, camera, PAPER, fine * scale)
        canvas.window.Render()
        grab = vtkWindowToImageFilter()
        grab.ShouldRerenderOff()
        grab.SetInput(canvas.window)
        grab.ReadFrontBufferOff()
        grab.Update()
        pixels = pv.wrap(grab.GetOutput()).active_scalars.reshape(fine * height, fine * width, 3)
    finally:
        canvas.window.SetSize(before)
    return Image.fromarray(pixels[::-1]).reduce(fine)


def draw_off_screen(picture: Picture, size: tuple[int, int], view: str | None) -> Image.Image:
    """The whole picture, with no window. Text keeps its proportion to the image."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        # Otherwise VTK tries X first, and warns that it failed.
        os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", "vtkEGLRenderWindow")
    scale = max(1.0, max(size) / 1100)
    points = picture.points
    angles = VIEWS[view or natural_view(points)]
    camera = Camera(angles=angles, size=(size[0] / scale, size[1] / scale))
    plotter = pv.Plotter(off_screen=True)
    try:
        plotter.render_window.SetMultiSamples(0)
        return draw(
            Canvas(plotter), picture, camera.fitted(points, margins(picture, camera)), scale
        )
    finally:
        plotter.close()


def save_png(image: Image.Image, path: Path) -> None:
    data = io.BytesIO()
    image.save(data, "PNG")
    write_atomically(path, data.getvalue())
