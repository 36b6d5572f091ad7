"""An arch in the wind, as a circular beam with fixed ends."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from intrados.analyses.interaction.rib_alone import nodes_of
from intrados.model import CircularAxis, LineLoad
from intrados.model.units import LENGTH
from intrados.numerics.arrays import Floats
from intrados.verification import nettleton as n
from intrados.verification.checking.comparison import readings, simplified
from intrados.verification.checking.comparison.calculation import LINE_LOAD, MOMENT, Calculation, Estimate
from intrados.verification.checking.comparison.idealisations import NO_SHEAR, Idealisation
from intrados.verification.checking.comparison.simplified import AXIS, LOAD, OWN, TAPER
from intrados.verification.checking.survey.actions import SLIGHT, Action
from intrados.verification.checking.survey.pair import BracedPair, free_ends
from intrados.verification.checking.survey.rib import Stiffness

TOPIC = "Wind"
_SLIGHT_MOMENT = 0.02  # of that at the crown
_NO_TORSION = 1e-7  # GK/EI of a beam that stands for the limit of Eq. 22


def _lateral_forces(calc: Calculation, pair: BracedPair | None) -> Callable[[Action], Floats]:
    """For one beam, the forces along Y on the ribs and their bracing. The deck has its own bearings."""
    structure, chosen = calc.rib.structure, [*calc.rib.members, *(pair.members if pair else ())]
    nodes = np.flatnonzero(nodes_of(structure, np.isin(np.arange(len(structure.members.names)), chosen)))

    def lateral(action: Action) -> Floats:
        found = action.forces
        on_ribs = np.isin(found.member, chosen) | np.isin(found.node, nodes)
        return np.asarray(found.forces[:, 1] * on_ribs / (1 if pair else calc.rib.count))

    return lateral


def _sequence(
    calc: Calculation, pair: BracedPair | None, section: Stiffness, wind: float
) -> list[Idealisation]:
    rib, lateral, axis = calc.rib, _lateral_forces(calc, pair), CircularAxis(rise=calc.rib.rise)
    circle = simplified.ideal_rib(rib, "fixed", axis, section, secant=False, plane=False)
    structures = {
        OWN: simplified.with_assumed_loads(circle, lambda _: [LineLoad(member=simplified.IDEAL, fy=wind)]),
        LOAD: simplified.with_real_loads(circle, lateral),
    }
    if not rib.leans:
        uniform = simplified.ribs_alone(rib, "fixed", plane=False, section=section)
        structures[AXIS] = simplified.with_real_loads(uniform, lateral)
    if pair:
        braced = simplified.ribs_alone(rib, calc.form, plane=False, bracing=pair.members)
        halved = simplified.with_real_loads(braced, lambda action: lateral(action) / 2)
        structures["two ribs and their bracing in place of one beam"] = halved
    else:
        tapered = simplified.ribs_alone(rib, calc.form, plane=False)
        structures[TAPER] = simplified.with_real_loads(tapered, lateral)
    rest = calc.as_built(NO_SHEAR, calc.cause_with_deck("the deck's help, and the wind on it"), deck=False)
    return [*(Idealisation(cause, loaded, NO_SHEAR) for cause, loaded in structures.items()), *rest]


def wind_load(calc: Calculation, action: Action, pair: BracedPair | None) -> None:
    rib, shape = calc.rib, calc.rib.span_and_rise
    radius, angle = n.circle_radius(**shape), n.circle_half_angle(**shape)
    force = float(_lateral_forces(calc, pair)(action).sum())
    if abs(force) <= SLIGHT * action.sizes[1] or angle > 90:
        unloaded = f"{action.name} does not push the ribs"
        why = "the arch is higher than a semicircle" if angle > 90 else unloaded
        calc.notes.append(f"The wind formulas are left out: {why}.")
        return
    wind, own = force / float(rib.samples.length.sum()), rib.stiffness(0.25)
    calc.figure(f"wind per length of axis{', on both ribs' * bool(pair)}", wind, LINE_LOAD)
    calc.figure("radius of the circle through crown and springings", radius, LENGTH)
    given: dict[str, Any] = {"wind": wind, "radius": radius}
    if pair:
        own = own._replace(lateral=pair.stiffness, torsion=_NO_TORSION * pair.stiffness)
        crown, outside = n.torsion_crown_moment(half_angle=angle, **given), pair.outside
    else:
        crown = n.wind_crown_moment(half_angle=angle, stiffness_ratio=own.lateral / own.torsion, **given)
        outside = free_ends(rib)
    given["crown_moment"], outside = crown, outside + action.left_out("forces along Y")
    sequence = [*_sequence(calc, pair, own, wind), *calc.second_order(action)]
    both, slight = " of both ribs" * bool(pair), _SLIGHT_MOMENT * abs(crown)
    bracing_names = [rib.structure.members.names[m] for m in pair.members] if pair else []

    def read(at: float, part: int, idealisation: Idealisation) -> float:
        ribs, held = idealisation.loaded.rib, calc.held(action)
        bracing = [ribs.structure.members.index[name] for name in bracing_names if ribs.count > 1]
        reader = partial(readings.lateral, at=at, bracing=bracing)
        return idealisation.effect(lambda on, solution: reader(on, solution)[part], action, held)

    for name, number, value, at, part in (
        ("crown moment", "22" if pair else "21", crown, 0.5, 0),
        ("springing moment", "22a", n.wind_moment(angle=angle, **given), 0.0, 0),
        ("springing torque", "22b", n.wind_torque(angle=angle, **given), 0.0, 1),
    ):
        hand = Estimate(name + both, MOMENT, f"Eq. {number}", value, outside, slight=slight)
        calc.compare(TOPIC, hand, sequence, partial(read, at, part))
    if not pair:
        sway = n.bending_sway(half_angle=angle, stiffness=own.lateral, **given)
        sway += n.torsion_sway(half_angle=angle, torsion_stiffness=own.torsion, **given)
        hand = Estimate("crown sway", LENGTH, "Eq. 23, with torsion", sway, outside)
        calc.compare_effect(TOPIC, hand, sequence, readings.sway, action)
