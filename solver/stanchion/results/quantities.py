"""Results as named arrays."""

from dataclasses import dataclass

import numpy as np

from stanchion.arrays import Floats, Ints

MEMBER_FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")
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
