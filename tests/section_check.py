"""A check of concrete sections by EN 1992-1-1, 6.1, that shares no code with Stanchion.

It is for C30/37 and B500, and sums the stresses of small fibres.
"""

import numpy as np
import shapely
from scipy.optimize import brentq
from scipy.spatial import ConvexHull

FCD, FYD = 20e3, 500e3 / 1.15


def concrete_stress(shortening):
    return FCD * (1 - (1 - (shortening / 0.002).clip(0, 1)) ** 2)


def steel_stress(shortening):
    return (2e8 * shortening).clip(-FYD, FYD)


def shortening(depths, zone, height):
    at_face = 0.0035 if zone <= height else 0.002 * zone / (zone - 3 * height / 7)
    return at_face * (1 - depths / zone)


def utilisation(polygon, bars, forces):
    """Of rows of N, My and Mz, for bars as rows of y, z and area about the centroid."""
    low, high = np.reshape(polygon.bounds, (2, 2))
    grid = np.stack(np.meshgrid(*[(np.arange(60) + 0.5) / 60] * 2), -1).reshape(-1, 2)
    fibres = low + grid * (high - low)
    fibres = fibres[shapely.contains_xy(polygon, *fibres.T)]
    points = np.r_[fibres, bars[:, :2]]
    corners = shapely.get_coordinates(polygon)
    states = []
    for angle in np.linspace(0, 2 * np.pi, 96, endpoint=False):
        way = np.array([np.cos(angle), np.sin(angle)]) / (high - low)
        top, height = (corners @ way).max(), np.ptp(corners @ way)
        for zone in height * np.r_[1e-4, np.linspace(0.01, 1, 50), 1.1, 1.3, 1.6, 2.5, 1e3]:
            strains = shortening(top - points @ way, zone, height)
            pushes = np.r_[
                concrete_stress(strains[: len(fibres)]) * polygon.area / len(fibres),
                steel_stress(strains[len(fibres) :]) * bars[:, 2],
            ]
            states.append((-pushes.sum(), pushes @ points[:, 1], pushes @ points[:, 0]))
    scale = np.ptp(states, axis=0)
    planes = ConvexHull(states / scale).equations
    return (forces / scale @ planes[:, :3].T / np.maximum(-planes[:, 3], 1e-9)).max(axis=-1)


def strip_capacity(thickness, cover, pushed_steel, pulled_steel, tension):
    """The moment per metre at which a plate fails under this force, or −inf if that alone does."""
    depths = (np.arange(500) + 0.5) / 500 * thickness
    layers = np.array([cover, thickness - cover])

    def state(zone):
        concrete = concrete_stress(shortening(depths, zone, thickness)) * thickness / 500
        steel = steel_stress(shortening(layers, zone, thickness)) * (pushed_steel, pulled_steel)
        pushes = np.r_[concrete, steel]
        return pushes.sum() + tension, pushes @ (thickness / 2 - np.r_[depths, layers])

    if not state(1e-7)[0] <= 0 <= state(1e3)[0]:
        return -np.inf
    return state(brentq(lambda zone: state(zone)[0], 1e-7, 1e3, xtol=1e-10))[1]
