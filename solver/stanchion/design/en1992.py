"""The rules of EN 1992-1-1:2004. Its formulas are in MPa and mm."""

import numpy as np
import shapely

from stanchion.arrays import Floats
from stanchion.design.laws import ConcreteLaw, ParabolaRectangle, Sargin, SteelLaw
from stanchion.design.rules import Actions, Notes, Rules, Shear
from stanchion.design.shape import Shape
from stanchion.model.concrete import EN1992, Reinforcement

_MPA = 1e3
_AXES = ("y", 1), ("z", 0)  # of bending, each with the coordinate that its depth lies along
_HOOPS = 0.85  # how well round links resist shear, beside straight legs


class Eurocode(Rules):
    name, bending_clause = "EN 1992-1-1", "6.1"
    not_checked = (
        "Crack widths, stresses in service, deflections, fatigue and fire.",
        "Anchorage, laps, spacing, the least links of columns, and the shift of tension by shear.",
        "Shear and punching in slabs, and the buckling of plates.",
        "Deep beams and joints, which need struts and ties.",
        "Torsion in open cores, and the buckling of their single legs.",
        "The sway of the whole frame, unless its combinations are solved by P-Delta.",
        "The stages of construction before the last.",
        "Seismic detailing and capacity design (EN 1998).",
    )

    def __init__(self, code: EN1992, given: Reinforcement) -> None:
        self._code, self._given, self.depth, self.most = code, given, code.depth, code.most
        self._fck = fck = given.fck / _MPA
        self._fctm = _MPA * (0.3 * fck ** (2 / 3) if fck <= 50 else 2.12 * np.log(1.8 + fck / 10))
        self._fcd, self._fyd = code.alpha_cc * given.fck / code.gamma_c, given.fyk / code.gamma_s
        self._nu, weak = code.nu * (1 - fck / 250), ((90 - fck) / 100) ** 4
        strains = (
            (2, 3.5, 2)
            if fck <= 50
            else (2 + 0.085 * (fck - 50) ** 0.53, 2.6 + 35 * weak, 1.4 + 23.4 * weak)
        )
        self.concrete = ParabolaRectangle(
            self._fcd, min(strains[:2]) / 1e3, strains[1] / 1e3, strains[2]
        )
        self.steel = SteelLaw(self._fyd)

    def mean_laws(self, E: float, creep: float, tension: float) -> tuple[ConcreteLaw, SteelLaw]:
        """Table 3.1 and 5.8.6(4), with steel of class B."""
        fcm, fyk, aged = self._fck + 8, self._given.fyk, 1 + creep
        peak = max(min(0.7 * fcm**0.31, 2.8) / 1e3, 1.1 * fcm * _MPA / E)
        ultimate = (3.5 if self._fck < 50 else 2.8 + 27 * ((98 - fcm) / 100) ** 4) / 1e3
        concrete = Sargin(
            E / aged, fcm * _MPA, peak * aged, max(ultimate, peak) * aged, tension * self._fctm
        )
        return concrete, SteelLaw(fyk, hardening=0.08 * fyk / (0.05 - fyk / 2e8))

    def materials(self, note: Notes) -> None:
        note("3.1.6", "fcd = αcc fck / γc", self._fcd, "MPa")
        note("Table 3.1", "fctm", self._fctm, "MPa")
        note("3.1.7", "εcu2, of the parabola and rectangle", 1e3 * self.concrete.ultimate, "‰")
        note("3.2.7", "fyd = fyk / γs, without hardening", self._fyd, "MPa")

    def bending(
        self, shape: Shape, layout: str, actions: Actions, steel: Floats, note: Notes
    ) -> Floats:
        """The imperfection acts along one axis at a time, either way (5.8.9(2))."""
        code, moments, axial = self._code, actions.forces[:, 4:], actions.forces[:, 0]
        squash = shape.area * self._fcd
        n, omega = (-axial / squash).clip(0), steel * self._fyd / squash
        pushing = n * squash * ((n > 0.1) | (layout != "beam"))
        note = note if pushing.any() else Notes()
        note("5.8.3.1", "n = NEd / (Ac fcd)", n)
        plain, ahead, back = np.empty((3, *moments.shape))
        for column, (name, along) in enumerate(_AXES):
            length, ratio, depth = (
                actions.lengths[:, column],
                actions.ratio[:, column],
                shape.sizes[along],
            )
            radius = np.sqrt(shape.gross[column + 1, column + 1] / shape.area)
            slenderness = length / radius
            limit = 20 / (1 + 0.2 * code.creep) * 1.1 * (1.7 - ratio) / np.sqrt(np.maximum(n, 1e-9))
            slender = slenderness > limit
            note("5.8.3.2", f"Effective length l0 about {name}", length, "m")
            note("5.8.3.2", f"λ{name} = l0 / i", slenderness)
            note("5.8.3.1", f"λlim = 20 A B C / √n, about {name}", limit)
            # For steel all around, the bars' radius of gyration stands for their lever.
            d = depth / 2 + min(1.25 * radius, depth / 2) * (1 - 2 * self._given.cover / depth)
            Kr = ((1 + omega - n) / (0.6 + omega)).clip(0, 1)
            Kphi = np.maximum(1 + (0.35 + self._fck / 200 - slenderness / 150) * code.creep, 1)
            e2 = slender * Kr * Kphi * self._fyd / self.steel.E / (0.45 * d) * length**2 / 10
            if slender.any():
                note("5.8.8.3", "d = h / 2 + is", d, "section")
                note("5.8.8.3", "Kr", Kr)
                note("5.8.8.3", "Kφ", Kphi)
                note("5.8.8.2", f"e2 = (1/r) l0² / 10, about {name}", e2, "mm")
            own, ei, e0 = np.abs(moments[:, column]), length / 400, max(depth / 30, 0.02)
            note("5.2(9)", f"ei = l0 / 400, about {name}", ei, "mm")
            note("6.1(4)", f"Least eccentricity e0, about {name}", e0, "mm")
            bowed = (
                slender
                * (pushing > 0)
                * (actions.largest[:, column] * np.maximum(0.6 + 0.4 * ratio, 0.4) + pushing * e2)
            )
            sense = np.where(moments[:, column] < 0, -1, 1)
            plain[:, column] = sense * np.maximum(own, bowed)
            ahead[:, column] = sense * np.maximum(
                np.maximum(own, bowed) + pushing * ei, pushing * e0
            )
            back[:, column] = sense * (own - np.maximum(pushing * (ei + e2), pushing * e0))
        pairs = [(ahead, plain), (plain, ahead), (back, plain), (plain, back)]
        return np.stack([np.c_[axial, y[:, 0], z[:, 1]] for y, z in pairs], axis=1)

    def least(self, shape: Shape, layout: str, forces: Floats, note: Notes) -> Floats:
        found, code = np.zeros(forces.shape), self._code
        if layout == "wall":
            found[:, 2] = code.wall_least * shape.area
            note("9.6.2", "As,vmin", found[:, 2], "cm²")
        elif layout == "column":
            found[:, 2] = np.maximum(
                -0.1 * forces[:, 0] / self._fyd, code.column_least * shape.area
            )
            note("9.5.2", "As,min, from 0.1 NEd / fyd and from Ac", found[:, 2], "cm²")
        else:
            d = shape.sizes[1] - self._given.cover
            for column, edge, sense in ((0, shape.high[1], -1), (1, shape.low[1], 1)):
                width = shape.width(1, edge * np.linspace(0.05, 0.95, 10)).mean()
                pulled = sense * forces[:, 1] > 1e-6 * self._fctm * shape.area * d
                found[:, column] = pulled * self._least_ratio * width * d
            note("9.2.1.1", "As,min, from fctm / fyk and bt d", found.max(axis=1), "cm²")
        return found

    @property
    def _least_ratio(self) -> float:
        return max(self._code.beam_least * self._fctm / self._given.fyk, 0.0013)

    def shear(self, shape: Shape, layout: str, forces: Floats, steel: Floats, note: Notes) -> Shear:
        code, shears, strength = self._code, np.abs(forces[:, 1:3]), self._nu * self._fcd
        torque = np.abs(forces[:, 3]) * (shape.convex or layout != "wall")
        (bw, d), (wall, core, rim) = self._webs(shape, layout), self._tube(shape)
        plain = self._without_links(shape, bw, d, forces[:, 0], steel)
        cracking = 2 * core * wall * code.alpha_ct * 0.7 * self._fctm / code.gamma_c
        unaided = (shears / np.maximum(plain, 1e-9)).sum(axis=1) + torque / cracking
        pressed = (shears / (bw * 0.9 * d * strength)).sum(axis=1) + torque / (
            2 * strength * core * wall
        )
        # The flattest struts that do not crush: (cot θ + tan θ) × pressed = 1.
        half = 1 / np.maximum(2 * pressed, 1e-9)
        cot = (half + np.sqrt((half**2 - 1).clip(0))).clip(1, code.cot_theta)
        twisted = (unaided > 1) * torque / (2 * core * self._fyd)
        legs = shears / (0.9 * d * self._fyd * (_HOOPS if shape.round else 1))
        needed = (unaided > 1)[:, None] * (legs + 2 * twisted[:, None]) / cot[:, None]
        ratio = (
            0.001
            if layout == "wall"
            else code.links_least * _MPA * np.sqrt(self._fck) / self._given.fyk
        )
        if layout == "wall":  # its horizontal bars run along its length
            least = (
                np.maximum(ratio, steel[:, 2:] / shape.area / 4)
                * bw
                * (shape.sizes >= 0.3 * shape.sizes.max())
            )
        else:
            least = np.tile(ratio * bw * (layout == "beam") * (0, 1), (len(forces), 1))
        struts, links = pressed * (cot + 1 / cot), np.maximum(needed, least)
        for axis in np.flatnonzero((shears[:1] > 1e-3 * shears[:1].max(initial=0)).any(axis=0)):
            name = "yz"[axis]
            note("6.2.2", f"bw, for V{name}", bw[axis], "section")
            note("6.2.2", f"d, for V{name}", d[axis], "section")
            note("6.2.2(1)", f"VRd,c along {name}", plain[:, axis], "kN")
            note(
                "6.2.3(3)",
                f"VRd,max along {name}",
                bw[axis] * 0.9 * d[axis] * strength / (cot + 1 / cot),
                "kN",
            )
        if (torque > 1e-4 * cracking).any():
            note("6.3.2(1)", "tef", wall, "section")
            note("6.3.2(1)", "Ak", core, "m²")
            note("6.3.2(5)", "TRd,c", cracking, "kN·m")
            note("6.3.2(3)", "Longitudinal steel for torsion", twisted * cot * rim, "cm²")
        note(
            "6.3.2(5)",
            "Σ VEd / VRd,c + TEd / TRd,c; up to 1, the least links do",
            np.minimum(unaided, 999),
        )
        note("6.2.3(2)", "cot θ", cot)
        note("6.3.2(4)", "Σ VEd / VRd,max + TEd / TRd,max", struts)
        note(
            "9.6.3" if layout == "wall" else "9.2.2(5)", "Least Asw / s", least.max(axis=1), "cm²/m"
        )
        angles = np.linspace(1, code.cot_theta, 61)
        ties = (
            (legs + torque[:, None] / (core * self._fyd)).max(axis=1)[:, None]
            / angles
            / max(self._given.links, 1e-12)
        )
        linked = np.maximum(ties, pressed[:, None] * (angles + 1 / angles)).min(axis=1)
        utilisation = np.minimum(linked, np.maximum(unaided, 2 * pressed))
        return Shear(links, twisted * cot * rim, struts, utilisation, least)

    def _webs(self, shape: Shape, layout: str) -> Floats:
        """bw and d, for shear along y and z. A round section has those of its equal rectangle."""
        cover, sizes = self._given.cover, shape.sizes
        if shape.round:
            width = 0.9 * shape.width(0, np.zeros(1))[0]
            return np.array([[width] * 2, sizes / 2 + (sizes - 2 * cover) / np.pi])
        levels = np.linspace(shape.low + cover, shape.high - cover, 23)
        widths = [shape.width(axis, levels[:, axis]) for axis in (0, 1)]
        depths = np.where((layout == "wall") & (sizes > 10 * cover), 0.8 * sizes, sizes - cover)
        return np.array([[each[each > 0].min() for each in widths], depths])

    def _tube(self, shape: Shape) -> tuple[float, float, float]:
        """tef, Ak and uk."""
        filled = shapely.MultiPolygon(
            shapely.polygons(shapely.get_exterior_ring(shapely.get_parts(shape.polygon))).tolist()
        )
        wall = max(filled.area / filled.length, 2 * self._given.cover)
        if shape.area < 0.999 * filled.area:
            wall = min(wall, 2 * shape.area / shape.polygon.length)
        middle = filled.buffer(-wall / 2, join_style="mitre")
        return wall, max(middle.area, 1e-9), middle.length

    def _without_links(
        self, shape: Shape, bw: Floats, d: Floats, axial: Floats, steel: Floats
    ) -> Floats:
        """(n, 2). Half of the steel that is spread out counts as in tension."""
        code, k = self._code, np.minimum(1 + np.sqrt(0.2 / d), 2)
        pulled = np.c_[steel.sum(axis=1) / 2, steel[:, :2].max(axis=1) + steel[:, 2] / 2]
        ratio = np.minimum(pulled / (bw * d), 0.02)
        stress = np.maximum(
            code.C_Rdc / code.gamma_c * k * np.cbrt(100 * ratio * self._fck),
            code.v_min * k**1.5 * self._fck**0.5,
        )
        pressure = np.minimum(-axial / shape.area, 0.2 * self._fcd)
        return (_MPA * stress + code.k1 * pressure[:, None]).clip(0) * bw * d

    def least_in_plates(self, thickness: Floats, upright: np.ndarray, steel: Floats) -> Floats:
        """9.6.2 and 9.6.3 for walls, and 9.3.1.1 for each face of a slab that is in tension."""
        vertical = np.maximum(steel[:, 1::2], self._code.wall_least * thickness[:, None] / 2)
        level = np.maximum(vertical / 4, 0.001 * thickness[:, None] / 2)
        wall = np.dstack([level, vertical]).reshape(-1, 4)
        main = np.repeat(steel.reshape(-1, 2, 2).max(axis=2), 2, axis=1)
        slab = np.maximum(self._least_ratio * (thickness[:, None] - self._given.cover), main / 5)
        return np.where(upright[:, None], wall, slab * (main > 1e-6))

    def crushing(self, cracked: np.ndarray) -> Floats:
        """Annex F."""
        return self._fcd * np.where(cracked, self._nu, 1)
