"""The elastic checks of steel members in EN 1993-1-1:2005."""

from typing import Any

import numpy as np

from stanchion.arrays import Floats
from stanchion.model.steel import SteelCode

CHECKS = "strength", "shear", "buckling", "walls"
NOT_CHECKED = (
    "Lateral-torsional and torsional buckling, and the shear buckling of webs.",
    "Sections of class 4, which fail the check of their walls. No plastic reserve is used.",
    "Holes, joints, fatigue and fire. fy is not lowered for thick plates.",
    "The sway of the whole frame, unless by P-Delta or by the buckling lengths.",
)


def reduction(slenderness: Floats, alpha: Floats) -> Floats:
    """χ, by 6.49."""
    phi = (1 + alpha * (slenderness - 0.2) + slenderness**2) / 2
    return np.minimum(1 / (phi + np.sqrt(phi**2 - slenderness**2)), 1)


def ratios(
    section: Any, E: Floats, fy: Floats, lengths: Floats, forces: Floats, code: SteelCode
) -> tuple[Floats, Floats]:
    """(combinations, bars, 4) of `CHECKS`, and (combinations, bars) of NEd / Nb,Rd.

    `section` is a `SteelSection` of arrays, and `lengths` (bars, 2) are for buckling about y and
    z. `forces` (stations, combinations, bars, 7) are the six about the centroid, and B.
    """
    axial, *_, torque, about_y, about_z, bimoment = np.moveaxis(forces, 3, 0)
    turn = np.exp(-1j * section.turn)
    moment, shear = (about_z + 1j * about_y) * turn, (forces[..., 1] + 1j * forces[..., 2]) * turn
    My, Mz = np.abs(moment.imag) / section.Wy, np.abs(moment.real) / section.Wz
    bending = np.where(section.round, np.hypot(My, Mz), My + Mz) + np.abs(bimoment) / section.Ww
    design = fy / code.gamma_M0
    twisted = np.abs(torque) / section.Wt * np.sqrt(3) / design
    sheared = np.hypot(shear.real / section.Avy, shear.imag / section.Avz) * np.sqrt(3) / design
    sheared += twisted
    # 6.2.1(7), with the strength that 6.2.10(3) leaves beside high shear. Torsion acts in the
    # extreme fibres too, where 6.2.1(5) holds.
    normal = (np.abs(axial) / section.A + bending) / design
    strength = np.maximum(normal + (2 * sheared - 1).clip(0, 1) ** 2, np.hypot(normal, twisted))

    radii = np.sqrt(np.c_[section.Iy, section.Iz] / section.A[:, None])
    slenderness = lengths / radii / (np.pi * np.sqrt(E / fy))[:, None]
    chi = reduction(slenderness, np.c_[section.alpha_y, section.alpha_z])
    pressure = (-axial.min(axis=0)).clip(0) / section.A
    n = (pressure * code.gamma_M1 / fy)[..., None] / chi
    # 6.61 and 6.62, with Table B.1 for class 3 and Cm = 1.
    ky, kz = np.moveaxis(1 + 0.6 * np.minimum(slenderness, 1) * n, 2, 0)
    my, mz = (each.max(axis=0) * code.gamma_M1 / fy for each in (My, Mz))
    buckling = np.maximum(n[..., 0] + ky * my, n[..., 1] + 0.8 * ky * my) + kz * mz
    buckling *= pressure > 1e-9 * fy

    # Table 5.2, with ε raised as in 5.5.2(9) by the share of its resistance that the bar uses.
    strength, sheared, epsilon = strength.max(axis=0), sheared.max(axis=0), np.sqrt(235e3 / fy)
    bent, direct = My.max(axis=0), -axial.min(axis=0) / section.A
    psi = ((direct - bent) / np.maximum(direct + bent, 1e-9)).clip(-1, 1)
    plates = np.maximum(section.flange, section.web * (0.67 + 0.33 * psi)) / epsilon
    plates = (
        plates
        * np.sqrt(np.maximum(strength, buckling).clip(0, 1))
        * (direct + bending.max(axis=0) > 0)
    )
    walls = np.maximum(plates, section.tube / epsilon**2)
    return np.dstack([strength, sheared, buckling, walls]), n.max(axis=2)
