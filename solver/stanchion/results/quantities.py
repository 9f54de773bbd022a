"""Results as named arrays."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stanchion.arrays import Floats, Ints
from stanchion.model.quantities import MEMBER_FORCES

SHELL_FORCES = ("Nx", "Ny", "Nxy", "Mx", "My", "Mxy", "Qx", "Qy")
SOLID_STRESSES = ("Sx", "Sy", "Sz", "Sxy", "Syz", "Szx")


@dataclass(frozen=True, eq=False)
class MemberForces:
    """Forces in kN and moments in kN·m, in the member's own axes."""

    N: Floats
    Vy: Floats
    Vz: Floats
    T: Floats
    My: Floats
    Mz: Floats

    @property
    def values(self) -> Floats:
        """All six, along a last axis."""
        return np.stack([getattr(self, name) for name in MEMBER_FORCES], axis=-1)


@dataclass(frozen=True, eq=False)
class BarForces(MemberForces):
    """Each array is (bars, points). `stations` are distances from each bar's start."""

    bars: Ints
    stations: Floats


@dataclass(frozen=True, eq=False)
class AnalogueForces(MemberForces):
    """Each array has a row for each station. Moments are about that section's centroid."""

    name: str
    stations: Floats
    centroids: Floats
    areas: Floats

    def __str__(self) -> str:
        units = ["kN"] * 3 + ["kN·m"] * 3
        heads = ["x [m]", *(f"{n} [{u}]" for n, u in zip(MEMBER_FORCES, units, strict=True))]
        rows = np.column_stack([self.stations, self.values])
        lines = [[f"{value:z.3f}" for value in row] for row in rows]
        table = ["".join(f" {cell:>12}" for cell in line) for line in (heads, *lines)]
        return "\n".join([f"Analogue {self.name}", *table])


@dataclass(frozen=True, eq=False)
class ShellForces:
    """Per metre of width, in the shell's result axes: N and Q in kN/m, M in kN·m/m."""

    Nx: Floats
    Ny: Floats
    Nxy: Floats
    Mx: Floats
    My: Floats
    Mxy: Floats
    Qx: Floats
    Qy: Floats

    @property
    def N1(self) -> Floats:
        return _principal(self.Nx, self.Ny, self.Nxy, 1)

    @property
    def N2(self) -> Floats:
        return _principal(self.Nx, self.Ny, self.Nxy, -1)

    @property
    def N_angle(self) -> Floats:
        """From x towards y, to the direction of N1."""
        return _angle(self.Nx, self.Ny, self.Nxy)

    @property
    def M1(self) -> Floats:
        return _principal(self.Mx, self.My, self.Mxy, 1)

    @property
    def M2(self) -> Floats:
        return _principal(self.Mx, self.My, self.Mxy, -1)

    @property
    def M_angle(self) -> Floats:
        """From x towards y, to the direction that M1 stretches."""
        return _angle(self.Mx, self.My, self.Mxy)


@dataclass(frozen=True, eq=False)
class ShellStresses:
    """In kPa and the shell's result axes. Sz is zero, except in plane strain."""

    Sx: Floats
    Sy: Floats
    Sxy: Floats
    Sz: Floats

    @property
    def S1(self) -> Floats:
        """The greater principal stress in the shell's plane."""
        return _principal(self.Sx, self.Sy, self.Sxy, 1)

    @property
    def S2(self) -> Floats:
        return _principal(self.Sx, self.Sy, self.Sxy, -1)

    @property
    def S_angle(self) -> Floats:
        """From x towards y, to the direction of S1."""
        return _angle(self.Sx, self.Sy, self.Sxy)

    @property
    def mises(self) -> Floats:
        """The von Mises stress, without the transverse shear."""
        return SolidStresses(self.Sx, self.Sy, self.Sz, self.Sxy, 0 * self.Sz, 0 * self.Sz).mises


def _principal(xx: Floats, yy: Floats, xy: Floats, sign: int) -> Floats:
    return (xx + yy) / 2 + sign * np.hypot((xx - yy) / 2, xy)


def _angle(xx: Floats, yy: Floats, xy: Floats) -> Floats:
    return np.arctan2(2 * xy, xx - yy) / 2


@dataclass(frozen=True, eq=False)
class SolidStresses:
    """In kPa and global axes, positive in tension."""

    Sx: Floats
    Sy: Floats
    Sz: Floats
    Sxy: Floats
    Syz: Floats
    Szx: Floats

    @property
    def mises(self) -> Floats:
        """The von Mises stress."""
        normal = (self.Sx - self.Sy) ** 2 + (self.Sy - self.Sz) ** 2 + (self.Sz - self.Sx) ** 2
        return np.sqrt(normal / 2 + 3 * (self.Sxy**2 + self.Syz**2 + self.Szx**2))

    @property
    def S1(self) -> Floats:
        """The greatest principal stress."""
        return self._principal[..., 2]

    @property
    def S2(self) -> Floats:
        return self._principal[..., 1]

    @property
    def S3(self) -> Floats:
        return self._principal[..., 0]

    @property
    def directions(self) -> Floats:
        """(..., 3, 3): a row for each of S1, S2 and S3."""
        return np.linalg.eigh(self._tensors)[1].swapaxes(-1, -2)[..., ::-1, :]

    @cached_property
    def _principal(self) -> Floats:
        return np.linalg.eigvalsh(self._tensors)

    @property
    def _tensors(self) -> Floats:
        parts = np.stack([getattr(self, name) for name in SOLID_STRESSES], axis=-1)
        return parts[..., [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]


@dataclass(frozen=True, eq=False)
class LineResults(ShellForces):
    """Arrays (pieces, 3): at the start, middle and end of the line's piece in each of the `shells`.

    The line's own axes are t along it, the shells' z, and n = t × z. Nn, Nnt, Qn, Mn and Mnt act
    across it, and w is the displacement along z.
    """

    Nn: Floats
    Nnt: Floats
    Qn: Floats
    Mn: Floats
    Mnt: Floats
    w: Floats
    shells: Ints
    stations: Floats
    points: Floats
    axes: Floats  # rows n, t and z

    def integral(self, name: str) -> float:
        """Of one quantity along the line. Unlike an analogue's force, it depends on the mesh."""
        return float(np.ptp(self.stations, axis=1) @ getattr(self, name) @ (1, 4, 1) / 6)


@dataclass(frozen=True, eq=False)
class Equilibrium:
    """The loads' and reactions' resultants about the origin: Fx, Fy, Fz, Mx, My, Mz.

    `reactions` include the `foundations`. `error` is the largest imbalance,
    as a fraction of the summed magnitudes of the loads.
    """

    loads: Floats
    reactions: Floats
    foundations: Floats
    error: float


@dataclass(frozen=True, eq=False)
class Drifts:
    """A row for each storey. All but the `levels` of their tops are along global X and Y."""

    storeys: tuple[str, ...]
    levels: Floats
    sways: Floats
    drifts: Floats
    ratios: Floats
