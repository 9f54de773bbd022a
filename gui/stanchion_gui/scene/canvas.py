"""Shows pictures in a VTK render window, on screen or off."""

from typing import Any

import numpy as np
from vtkmodules.vtkCommonCore import vtkLookupTable
from vtkmodules.vtkRenderingCore import (
    vtkActor,
    vtkGlyph3DMapper,
    vtkMapper,
    vtkPolyDataMapper,
    vtkRenderer,
)

from stanchion_gui.scene.camera import Camera
from stanchion_gui.scene.overlay import Overlay, arrange
from stanchion_gui.scene.palette import Palette, rgb
from stanchion_gui.scene.picture import Layer, Legend, Picture

_FADE = (3.0, 14.0)  # pixels across a layer's detail: hidden below the first, whole at the second


class Canvas:
    """Takes over a plotter's renderer. A layer that stays from one picture to the next is kept."""

    def __init__(self, plotter: Any) -> None:
        self.window = plotter.render_window
        self._scene, self._top = plotter.renderer, vtkRenderer()
        self._scene.RemoveAllLights()
        self._top.SetLayer(1)
        self._top.SetActiveCamera(self._scene.GetActiveCamera())
        self.window.SetNumberOfLayers(2)
        self.window.AddRenderer(self._top)
        for renderer in (self._scene, self._top):
            renderer.CreateLight()
            # Plain blending: the few translucent layers do not repay a slower, sorted pass.
            renderer.UseOITOff()
        vtkMapper.SetResolveCoincidentTopologyToPolygonOffset()
        self._overlay = Overlay()
        self._top.AddViewProp(self._overlay.actor)
        self._actors: dict[Layer, Any] = {}

    def show(self, picture: Picture, camera: Camera, colours: Palette, scale: float) -> None:
        """Prepare the next render. `scale` is device pixels per pixel of the camera."""
        self._scene.SetBackground(rgb(colours["background"]))
        layers = [layer for layer in picture.layers if layer.data.n_points]
        for layer in self._actors.keys() - set(layers):
            self._renderer(layer).RemoveActor(self._actors.pop(layer))
        for layer in layers:
            if layer in self._actors:  # to the end of the order, keeping its graphics buffers
                props = self._renderer(layer).GetViewProps()
                props.RemoveItem(self._actors[layer])
                props.AddItem(self._actors[layer])
            else:
                self._actors[layer] = _actor(layer)
                self._renderer(layer).AddActor(self._actors[layer])
            _fit_to_view(self._actors[layer], layer, camera, scale)
        self._aim(camera, layers)
        self._overlay.show(arrange(picture, camera, colours, scale), round(camera.size[1] * scale))

    def _renderer(self, layer: Layer) -> Any:
        return self._top if layer.on_top else self._scene

    def _aim(self, camera: Camera, layers: list[Layer]) -> None:
        bounds = np.array([layer.data.GetBounds() for layer in layers]).reshape(-1, 3, 2)
        farthest = np.abs(bounds - np.array(camera.focus)[:, None]).max(initial=0)
        reach = 2 * farthest + 200 * camera.pixel
        lens = self._scene.GetActiveCamera()
        lens.ParallelProjectionOn()
        lens.SetParallelScale(camera.pixel * camera.size[1] / 2)
        lens.SetFocalPoint(camera.focus)
        lens.SetPosition(camera.focus + 2 * reach * camera.axes[2])
        lens.SetViewUp(camera.axes[1])
        lens.SetClippingRange(reach, 3 * reach)


def _actor(layer: Layer) -> Any:
    mapper = vtkPolyDataMapper() if layer.symbol is None else vtkGlyph3DMapper()
    mapper.SetInputData(layer.data)
    mapper.SetScalarVisibility(layer.legend is not None)
    if layer.symbol is not None:
        mapper.SetSourceData(layer.symbol)
        mapper.SetOrientationArray("direction")
        mapper.SetScaleArray("direction")
        mapper.SetScaleModeToScaleByMagnitude()
    if layer.legend is not None:
        mapper.SetLookupTable(_lookup_table(layer.legend))
        mapper.UseLookupTableScalarRangeOn()
        mapper.InterpolateScalarsBeforeMappingOn()
    # Faces step back a little, so that lines and tints on them show.
    depth = 0 if layer.symbol is not None else 2 if layer.opacity == 1 else 1
    mapper.SetRelativeCoincidentTopologyPolygonOffsetParameters(depth, 2 * depth)
    if layer.legend is not None and layer.on_top:  # or its wider, dark border breaks through it
        mapper.SetRelativeCoincidentTopologyLineOffsetParameters(-2, -100)
    actor = vtkActor()
    actor.SetMapper(mapper)
    look = actor.GetProperty()
    look.SetColor(rgb(layer.colour))
    look.SetOpacity(layer.opacity)
    look.SetAmbient(0.62 if layer.shaded else 1)
    look.SetDiffuse(0.38 if layer.shaded else 0)
    return actor


def _fit_to_view(actor: Any, layer: Layer, camera: Camera, scale: float) -> None:
    look = actor.GetProperty()
    look.SetLineWidth(layer.width * scale)
    look.SetPointSize(layer.width * scale)
    if layer.symbol is not None:
        actor.GetMapper().SetScaleFactor(camera.pixel)
    if layer.detail is not None:
        strength = float(np.interp(layer.detail / camera.pixel, _FADE, (0, 1)))
        actor.SetVisibility(strength > 0)
        look.SetOpacity(layer.opacity * strength)


def _lookup_table(legend: Legend) -> Any:
    table = vtkLookupTable()
    table.SetNumberOfTableValues(len(legend.colours))
    table.SetTableRange(legend.limits[0], legend.limits[-1])
    for index, colour in enumerate(legend.colours):
        table.SetTableValue(index, *rgb(colour), 1)
    for side, colour in zip(("Below", "Above"), legend.beyond, strict=True):
        if colour:
            getattr(table, f"Set{side}RangeColor")(*rgb(colour), 1)
            getattr(table, f"Use{side}RangeColorOn")()
    return table
