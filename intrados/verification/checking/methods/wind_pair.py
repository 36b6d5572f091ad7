"""What the wind does to each of two braced ribs, and to their bracing."""

import math
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from intrados.fem.results.stresses import terms_at
from intrados.fem.solvers.equilibrium import Solution
from intrados.model.units import FORCE, LENGTH, NO_POWERS
from intrados.numerics.arrays import Floats, largest
from intrados.verification import nettleton as n
from intrados.verification.checking.comparison import readings
from intrados.verification.checking.comparison.calculation import MOMENT, STRESS, Estimate
from intrados.verification.checking.comparison.idealisations import Idealisation
from intrados.verification.checking.methods import wind_readings as read
from intrados.verification.checking.methods.wind_readings import MY, MZ, VY, N, Reading
from intrados.verification.checking.methods.wind_steps import Wind
from intrados.verification.checking.survey.pair import BracedPair, bars, free_ends
from intrados.verification.checking.survey.rib import Rib
from intrados.verification.nettleton.one_plane import LeewardRib

RIBS, BRACING, MOVEMENT = "Wind on each rib", "Wind on the bracing", "Movement in the wind"
_SEGMENTS = {"three-hinged": 6, "two-hinged": 6, "fixed": 24}  # his six leave a fixed rib's sway 16% low
_SLIGHT = 0.02  # of the thrust at the springing
_NO_WEB_STRAIN = 1e12  # times EA


@dataclass(frozen=True, eq=False)
class PairInWind:
    """The hand values are for a circle of equal panels, under the wind's size whichever way it blows."""

    wind: Wind
    pair: BracedPair

    @cached_property
    def _arc(self) -> dict[str, Any]:
        shape = self.pair.rib.span_and_rise
        circle = {"radius": n.circle_radius(**shape), "half_angle": n.circle_half_angle(**shape)}
        return circle | {"wind": abs(self.wind.intensity)}

    @property
    def _half_length(self) -> float:
        return float(self._arc["radius"] * math.radians(self._arc["half_angle"]))

    @property
    def _bay(self) -> dict[str, Any]:
        return {"panel": 2 * self._half_length / self.pair.panels, "spacing": self.pair.spacing}

    @cached_property
    def _from_crown(self) -> Floats:
        """The middle of each panel, as a fraction of the half arch."""
        return np.abs((2 * np.arange(self.pair.panels) + 1) / self.pair.panels - 1)

    @property
    def _end_shear(self) -> float:
        return float(self._arc["wind"] * self._half_length)

    @cached_property
    def _leeward(self) -> LeewardRib | None:
        """None if two planes of diagonals make one tube of the ribs."""
        if self.pair.is_closed and self.pair.working:
            return None
        form = self.wind.calc.form
        return LeewardRib(form=form, spacing=self.pair.spacing, segments=_SEGMENTS[form], **self._arc)

    @cached_property
    def _crown_moment(self) -> float:
        if self._leeward:
            return self.pair.spacing * self._leeward.crown_tension
        return n.torsion_crown_moment(**self._arc)

    def _at(self, angle: float) -> dict[str, Any]:
        """As keywords for Eq. 22a and 22b."""
        load = {key: self._arc[key] for key in ("wind", "radius")}
        return load | {"angle": angle, "crown_moment": self._crown_moment}

    @cached_property
    def _outside(self) -> tuple[str, ...]:
        rib, pair = self.pair.rib, self.pair
        remarks = {
            "the method takes upright ribs, and these lean": rib.leans,
            "the method takes ribs on abutments, with no tie to stretch and bend with them": bool(rib.tie),
            "the method takes one plane of struts, and there are two": pair.is_closed and not pair.working,
        }
        own = tuple(remark for remark, holds in remarks.items() if holds)
        return pair.outside + own + free_ends(rib) + self.wind.action.left_out("forces along Y")

    def _compare(self, topic: str, hand: Estimate, reading: Reading) -> None:
        calc, action = self.wind.calc, self.wind.action
        found = partial(reading.of, action, calc.held(action))
        calc.compare(topic, hand._replace(outside=self._outside), self.wind.from_two_ribs, found, meshed=True)

    def _signed(self, values: Floats) -> float:
        """The mean, as it would be with the wind towards +Y."""
        return float(np.mean(values) * np.sign(self.wind.force))

    @cached_property
    def _stations(self) -> tuple[list[float], Floats]:
        """Fractions of the span from the crown to a springing, and [station, 6] forces in the leeward rib."""
        leeward, half_angle = self._leeward, self._arc["half_angle"]
        angles = np.array([0.0, *(leeward.centres if leeward else ()), half_angle])
        forces = np.zeros((len(angles), 6))
        if leeward:
            forces[:, N], forces[:, MY] = leeward.tension(angles), leeward.moment(angles)
        else:
            forces[:, N] = [n.wind_moment(**self._at(angle)) / self.pair.spacing for angle in angles]
        if not self.pair.working:  # he adds the end panel's moment at the worst section
            forces[1:, MZ] = n.vierendeel_force(part="rib moment", shear=self._end_shear, **self._bay)
        return (0.5 - np.sin(np.radians(angles)) / np.sin(np.radians(half_angle)) / 2).tolist(), forces

    def stress(self, stations: slice = slice(None), magnifier: float = 1.0) -> float:
        """The greatest by hand. He magnifies all of it but the share of the moment in the rib's plane."""
        rib, (at, forces) = self.pair.rib, self._stations
        forces = forces[stations] * np.where(np.arange(6) == MY, 1.0, magnifier)
        forces[:, MY] *= readings.sagging(rib, rib.places(0.5))[0]
        halves = (at[stations], [1 - place for place in at[stations]])
        return max(read.peak_stress(read.section_terms(rib, half), forces[:, None, None]) for half in halves)

    def _thrust(self, at: float) -> Reading:
        """In the leeward rib, as half the difference of the two."""
        way = np.sign(np.diff(self.pair.rib.points(0.5)[:, 1]))
        return Reading(
            read.in_ribs([at, 1 - at]), lambda found: self._signed(-way * np.diff(found[..., N]) / 2)
        )

    def _ribs(self) -> None:
        rib, forces = self.pair.rib, self._stations[1]
        along = np.union1d(
            np.linspace(0, 1, 2 * self.pair.panels + 1).round(12), np.linspace(0, 1, 33)
        ).tolist()
        sums = "tangential forces"
        for name, number, at, i in (("crown", "22", 0.5, 0), ("springing", "22a", 0.0, -1)):
            method, slight = sums if self._leeward else f"Eq. {number}", _SLIGHT * abs(forces[-1, N])
            hand = Estimate(f"leeward {name} thrust", FORCE, method, -forces[i, N], slight=slight)
            self._compare(RIBS, hand, self._thrust(at))
        for name, method, part in (("in-plane", sums, MY), ("lateral", "Vierendeel", MZ)):
            if forces[:, part].any():
                hand = Estimate(f"greatest {name} moment", MOMENT, method, largest(forces[:, part]))
                self._compare(RIBS, hand, Reading(read.in_ribs(along), partial(_greatest, part)))
        if read.knows(rib, "stress_max"):
            self._compare_stress("crown stress", slice(1), [0.5])
            self._compare_stress("greatest stress", slice(None), along)

    def _compare_stress(self, name: str, stations: slice, at: list[float]) -> None:
        """The first two steps count only those of a rib's forces that the hand value does."""
        calc, action, sequence = self.wind.calc, self.wind.action, self.wind.from_two_ribs
        counted = np.asarray(self._stations[1][stations].any(axis=0))
        counted[MY] = self._leeward is not None
        bending = "lateral bending" if self._leeward else "bending"
        lifted = sequence[1]._replace(cause=f"each rib's own {bending}")
        some, every = (read.rib_stress(calc.rib, at, forces) for forces in (counted, True))

        def found(idealisation: Idealisation) -> float:
            is_early = any(idealisation[:2] == one[:2] for one in sequence[:2])  # by cause and structure
            return (some if is_early else every).of(action, calc.held(action), idealisation)

        method = "N/A + M/S" if self._leeward else "N/A"
        hand = Estimate(name, STRESS, method, self.stress(stations), self._outside)
        calc.compare(RIBS, hand, [*sequence[:2], lifted, *sequence[2:]], found, meshed=True)

    def _struts(self) -> None:
        structure, struts = self.pair.rib.structure, bars(self.pair.rib, "strut")
        if not struts:
            return
        given = self._bay | {"shear": self._end_shear / (1 + self.pair.is_closed)}
        moment = n.vierendeel_force(part="strut moment", **given)

        def forces(rib: Rib, solution: Solution) -> Floats:
            found = bars(rib, "strut")  # an ideal pair has both planes where the real one may have only one
            chosen = [m for point, real in struts.items() for m in found[point][: len(real)]]
            return read.in_members(solution, chosen)

        hand = Estimate("greatest moment in a strut", MOMENT, "Vierendeel", moment)
        self._compare(BRACING, hand, Reading(forces, partial(_greatest, MZ)))
        shear = n.vierendeel_force(part="strut shear", **given)
        hand = Estimate("greatest shear in a strut", FORCE, "Vierendeel", shear)
        self._compare(BRACING, hand, Reading(forces, partial(_greatest, VY)))
        members = np.array([m for point in struts.values() for m in point])
        if read.knows(self.pair.rib, "stress_max", members.tolist()):
            terms = terms_at(structure, members, np.zeros(len(members)), members >= 0)[:, None]
            stress = read.peak_stress(terms, moment * (np.arange(6) == MZ))
            hand = Estimate("greatest stress in a strut", STRESS, "M/S", stress)
            self._compare(BRACING, hand, Reading(forces, partial(read.peak_stress, terms)))

    def _plane_shears(self) -> dict[str, Floats]:
        """In each panel of each plane. The torque adds to the upper plane's shear where it is positive."""
        shears, calc = self._end_shear * self._from_crown, self.wind.calc
        if self._leeward:
            return {"": shears}
        torques = [n.wind_torque(**self._at(angle)) for angle in self._arc["half_angle"] * self._from_crown]
        twist = np.array(torques) * n.torque_force(part="plane", torque=1, depth=self._depth, **self._bay)
        calc.figure("end panel: shear in each plane from bending", shears[0] / 2, FORCE)
        calc.figure("end panel: shear in each plane from torsion", abs(twist[0]), FORCE)
        return {"lower": shears / 2 - twist, "upper": shears / 2 + twist}

    def _diagonals(self) -> None:
        """In those panels that have them."""
        panels, greatest = list(bars(self.pair.rib, "diagonal")), 0.0
        if not (panels and self.pair.working):
            return

        def shears(plane: str, rib: Rib, solution: Solution) -> Floats:
            found = bars(rib, "diagonal", plane)
            return read.panel_shears(rib, solution, [found[panel] for panel in panels if panel in found])

        def forces(rib: Rib, solution: Solution) -> Floats:
            found = bars(rib, "diagonal")
            return read.in_members(solution, [m for panel in panels for m in found[panel]])[..., N]

        for plane, by_hand in self._plane_shears().items():
            shear = largest(by_hand[np.array(panels) - 1])
            greatest = max(greatest, shear)
            if plane:
                hand = Estimate(f"greatest shear in the {plane} plane", FORCE, "V/2 ± T/2d", shear)
                self._compare(BRACING, hand, Reading(partial(shears, plane)))
        force = n.diagonal_force(bracing=self.pair.working, shear=greatest, **self._bay)
        self._compare(
            BRACING, Estimate("greatest force in a diagonal", FORCE, "statics", force), Reading(forces)
        )

    @property
    def _depth(self) -> float:
        assert self.pair.bracing.depth
        return self.pair.bracing.depth

    def _bars(self, planes: int) -> dict[str, Any]:
        """As keywords for a formula, with the EA of so many planes in place of each area."""
        pair, share = self.pair, planes / (1 + self.pair.is_closed)
        strut, diagonal = (
            share * pair.stiffness_of(name, 0) for name in (pair.bracing.strut, pair.bracing.diagonal)
        )
        return self._bay | {
            "bracing": pair.working,
            "modulus": 1,
            "strut_area": strut,
            "diagonal_area": diagonal,
        }

    def _drift(self) -> float:
        """Of a panel under the mean shear."""
        pair, shear = self.pair, self._end_shear * float(self._from_crown.mean())
        if pair.working:
            return n.laced_drift(shear=shear, **self._bars(1 + pair.is_closed))
        rib, strut = pair.rib.stiffness(0.25).lateral, pair.stiffness_of(pair.bracing.strut, 5)
        return n.vierendeel_drift(shear=shear, modulus=1, rib_inertia=rib, strut_inertia=strut, **self._bay)

    def _tube_roll(self) -> float:
        webs = self.pair.web_stiffness or _NO_WEB_STRAIN * self.pair.rib.stiffness(0.25).axial
        tube: dict[str, Any] = {"depth": self._depth, "web_thickness": webs / self._depth, "shear_modulus": 1}
        stiffness = n.braced_torsion_constant(**tube, **self._bars(1))
        self.wind.calc.figure(
            "K of the ribs and bracing, Eq. 25", stiffness / self.pair.shear_modulus, (0, 4, 0)
        )
        return n.torsion_roll(crown_moment=self._crown_moment, torsion_stiffness=stiffness, **self._arc)

    def _movement(self) -> None:
        calc, pair, leeward, drift = self.wind.calc, self.pair, self._leeward, self._drift()
        if not pair.working:
            hand = Estimate("mean drift of a panel", LENGTH, "Eq. 27", drift)
            self._compare(MOVEMENT, hand, Reading(read.mean_drift, self._signed))
        beam = {"wind": self._arc["wind"], "half_length": self._half_length, "stiffness": pair.stiffness}
        shares = {
            "the ribs' axial strain, Eq. 23a": n.straightened_sway(crown_moment=self._crown_moment, **beam),
            "shear in the bracing": drift * pair.panels / 2,
        }
        if leeward:
            bending = pair.rib.stiffness(0.25).bending
            shares["the ribs' bending in their planes"] = leeward.sway(bending)
            roll, method = 2 * leeward.crown_drop(bending) / pair.spacing, "tangential forces"
        else:
            roll, method = self._tube_roll(), "Eq. 25, 26"
        for cause, share in shares.items():
            calc.figure(f"sway from {cause}", share, LENGTH)
        hand = Estimate("crown sway", LENGTH, "sum of its shares", sum(shares.values()))
        self._compare(MOVEMENT, hand, Reading(read.sway, self._signed))
        hand = Estimate("crown roll, in radians", NO_POWERS, method, roll)
        self._compare(MOVEMENT, hand, Reading(read.roll, self._signed))

    def compare(self) -> None:
        self._ribs()
        (self._diagonals if self.pair.working else self._struts)()
        self._movement()


def _greatest(part: int, forces: Floats) -> float:
    return largest(forces[..., part])
