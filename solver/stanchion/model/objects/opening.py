"""Doors, windows and other holes, which cut every panel in their plane."""

from stanchion.model.objects.kind import ROUND, FlatPolygon, ObjectKind


class Opening(FlatPolygon, ObjectKind):
    key = "opening"
    title = "Openings"
    meshed_as = ""
    geometry = "hole"
    properties = (ROUND,)
    fewest_chords = 16


KINDS = (Opening(),)
