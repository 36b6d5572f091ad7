"""Nettleton's rules for steel, at service load and by load factors: the interaction of stresses."""

from collections.abc import Iterator

import numpy as np

from intrados.numerics.arrays import Floats
from intrados.verification import nettleton as n
from intrados.verification.checking.rules import steel_plates
from intrados.verification.checking.rules.groups import FACTORED, SERVICE, Loading
from intrados.verification.checking.rules.magnifiers import STEEL, bowed
from intrados.verification.checking.rules.ratios import Ratio
from intrados.verification.checking.rules.stations import Stations
from intrados.verification.checking.survey.parts import RIB

_NAMES = {"service": "steel, fa/Fa + fb/Fb", "load factor": "steel by load factors, fa/Fa + fb/Fb"}
_SLIGHT = 1e-3  # of the ratio


class SteelRules:
    """`slenderness` is the least kL/r that counts. A member other than a rib also has that of its length."""

    loadings: tuple[Loading, ...] = (SERVICE, FACTORED)

    def __init__(self, stations: Stations, slenderness: float) -> None:
        self.stations, material = stations, stations.kind.material
        assert material.yield_stress
        own = 0 * stations.places.t if stations.part == RIB else stations.slenderness.max(axis=1)
        distinct, place = np.unique(np.maximum(own, slenderness), return_inverse=True)
        self._Fa, self._Fb = dict[Loading, Floats](), dict[Loading, float]()
        for loading in self.loadings:
            Fa = [
                n.allowable_axial_stress(
                    yield_stress=material.yield_stress,
                    modulus=material.E,
                    slenderness=one,
                    design=loading.design,
                )
                for one in distinct.tolist()
            ]
            Fb = n.allowable_bending_stress(yield_stress=material.yield_stress, design=loading.design)
            stated = (loading == SERVICE and material.allowable_stress) or np.inf
            self._Fa[loading], self._Fb[loading] = np.minimum(Fa, stated)[place], min(Fb, stated)

    def _lacking(self, thrust: float, moments: Floats, scale: float) -> tuple[str, ...]:
        """What the section does not say that these forces need. `scale` is a force that matters."""
        one, found = self.stations, []
        gyration = float(np.sqrt(one.outline.Iy / one.outline.A).min())
        for key, name, moment in zip(("top", "width"), ("depth", "width"), moments, strict=True):
            if one.lacks(key) and abs(moment) > _SLIGHT * scale * gyration:
                found.append(f"a section of the {one.part} has no `{name}`, so some bending is not counted")
        if one.part != RIB and thrust > _SLIGHT * scale and one.lacks("Iy"):
            found.append(f"a section of the {one.part} has no `Iy`, so its buckling is not counted")
        return (*found, *self._of_open_section(thrust > _SLIGHT * scale))

    def _of_open_section(self, compressed: bool) -> Iterator[str]:
        one, warping = self.stations, self.stations.outline.warping
        if not warping or one.structure.plane:
            return
        if one.part == RIB:
            yield "the rib has an open section, and the stress from its warping is not counted"
        centre = np.hypot(warping.shear_y, warping.shear_z)
        if compressed and (centre**2 * one.outline.A > _SLIGHT * (one.outline.Iy + one.outline.Iz)).any():
            yield f"a section of the {one.part} is not doubly symmetric, and may buckle sooner by twisting"

    def of_forces(self, loading: Loading, forces: Floats) -> Iterator[Ratio]:
        one, Fb = self.stations, self._Fb[loading]
        axial, allowed = forces[..., 0] / one.outline.A, self._Fa[loading]
        if one.part != RIB:
            shares = axial[..., None] * one.slenderness**2 / (np.pi**2 * one.kind.material.E)
            forces = bowed(forces, STEEL[loading.design].raised * shares)
            allowed = np.where(axial > 0, allowed, Fb)
        values = np.abs(axial) / allowed + one.bending_stress(forces) / Fb
        scale = float(values.max() * Fb * one.outline.A.min())
        lacking = self._lacking(float(forces[..., 0].max()), np.abs(forces[..., 1:]).max(axis=(0, 1)), scale)
        yield Ratio(_NAMES[loading.design], values, lacking=lacking)
        if one.part == RIB:
            yield from steel_plates.of_forces(one, loading.design, forces)

    def of_section(self) -> Iterator[Ratio]:
        if self.stations.part == RIB:
            yield from steel_plates.of_section(self.stations)
