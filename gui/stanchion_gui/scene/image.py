"""Pictures as files, always on white."""

import io
import math
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

import pyvista as pv
from PIL import Image
from vtkmodules.vtkRenderingCore import vtkWindowToImageFilter

from stanchion import FileError
from stanchion_gui.scene.camera import Camera
from stanchion_gui.scene.canvas import Canvas
from stanchion_gui.scene.page import PAPER, SCREEN_DPI, Page
from stanchion_gui.scene.picture import Picture

FORMATS = ("png", "gif", "svg", "pdf")
_FRAMES, _FRAME_TIME = 20, 80  # ms
_LARGEST_SIDE = 8192  # what any graphics driver can draw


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


@contextmanager
def off_screen() -> Iterator[Canvas]:
    """A canvas with no window."""
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        # Otherwise VTK tries X first, and warns that it failed.
        os.environ.setdefault("VTK_DEFAULT_OPENGL_WINDOW", "vtkEGLRenderWindow")
    plotter = pv.Plotter(off_screen=True)
    try:
        plotter.render_window.SetMultiSamples(0)
        yield Canvas(plotter)
    finally:
        plotter.close()


def phase_at(turns: float) -> float:
    """An animation's share of the displacements, which rises and falls once in each turn."""
    return (1 - math.cos(2 * math.pi * turns)) / 2


def encoded(canvas: Canvas, picture: Picture, camera: Camera, page: Page, kind: str) -> bytes:
    """A file's contents, in one of the `FORMATS`."""
    data = io.BytesIO()
    if kind in ("svg", "pdf"):
        from stanchion_gui.scene.vector import drawing

        return drawing(picture, camera, page).encoded(kind, camera.size[0])
    if kind == "png":
        image = page.finished(draw(canvas, picture, camera, page.scale))
        image.save(data, "PNG", dpi=(SCREEN_DPI * page.scale,) * 2)
        return data.getvalue()
    if not picture.moves:
        raise FileError("A GIF is an animation: choose the deformed shape, or a mosaic on it.")
    phases = (phase_at(step / _FRAMES) for step in range(_FRAMES // 2 + 1))
    frames = [
        page.finished(draw(canvas, picture.at(phase), camera, page.scale)).quantize(
            method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE
        )
        for phase in phases
    ]
    later = frames[1:] + frames[-2:0:-1]
    frames[0].save(data, "GIF", save_all=True, append_images=later, duration=_FRAME_TIME, loop=0)
    return data.getvalue()
