"""An arch in the wind, as a circular beam with fixed ends."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from intrados.analyses.interaction.rib_alone import nodes_of
from intrados.model import CircularAxis, LineLoad
from intrados.numerics.arrays import Floats
from intrados.verification import nettleton as n
from intrados.verification.checking.comparison import readings, simplified
from intrados.verification.checking.comparison.calculation import (
    AXIS,
    LENGTH,
    LINE_LOAD,
    LOAD,
    MOMENT,
    TAPER,
    Hand,
    Sheet,
)
from intrados.verification.checking.comparison.idealisations import NO_SHEAR, OWN, Rung
from intrados.verification.checking.survey.actions import SLIGHT, Action
from intrados.verification.checking.survey.pair import Pair, free_ends
from intrados.verification.checking.survey.rib import Stiffness

TOPIC = "Wind"
_SLIGHT_MOMENT = 0.02  # of that at the crown
_LIMP = 1e-7  # GK/EI of a beam that stands for the limit of Eq. 22


def _pushes(sheet: Sheet, pair: Pair | None) -> Callable[[Action], Floats]:
    """For one beam, the forces along Y on the ribs and their bracing. The deck has its own bearings."""
    structure, chosen = sheet.rib.structure, [*sheet.rib.members, *(pair.members if pair else ())]
    nodes = np.flatnonzero(nodes_of(structure, np.isin(np.arange(len(structure.members.names)), chosen)))

    def pushes(action: Action) -> Floats:
        found = action.forces
        on_ribs = np.isin(found.member, chosen) | np.isin(found.node, nodes)
        return np.asarray(found.forces[:, 1] * on_ribs / (1 if pair else sheet.rib.count))

    return pushes


def _rungs(sheet: Sheet, pair: Pair | None, section: Stiffness, wind: float) -> list[Rung]:
    rib, pushes = sheet.rib, _pushes(sheet, pair)
    circle = simplified.ideal(rib, "fixed", CircularAxis(rise=rib.rise), section, secant=False, plane=False)
    benches = {
        OWN: simplified.under(circle, lambda _: [LineLoad(member=simplified.IDEAL, fy=wind)]),
        LOAD: simplified.laden(circle, pushes),
    }
    if not rib.leans:
        benches[AXIS] = simplified.laden(simplified.alone(rib, "fixed", plane=False, section=section), pushes)
    if pair:
        braced = simplified.alone(rib, sheet.form, plane=False, bracing=pair.members)
        benches["two ribs and their bracing in place of one beam"] = simplified.laden(
            braced, lambda action: pushes(action) / 2
        )
    else:
        benches[TAPER] = simplified.laden(simplified.alone(rib, sheet.form, plane=False), pushes)
    rest = sheet.as_built(NO_SHEAR, sheet.with_deck("the deck's help, and the wind on it"), deck=False)
    return [*(Rung(cause, bench, NO_SHEAR) for cause, bench in benches.items()), *rest]


def _bracing_of(rung: Rung, sheet: Sheet, pair: Pair | None) -> list[int]:
    index, names = rung.bench.rib.structure.members.index, sheet.rib.structure.members.names
    return [index[names[m]] for m in pair.members] if pair and rung.bench.rib.count > 1 else []


def wind_load(sheet: Sheet, action: Action, pair: Pair | None) -> None:
    rib, shape = sheet.rib, {"span": sheet.rib.span, "rise": sheet.rib.rise}
    radius, angle = n.circle_radius(**shape), n.circle_half_angle(**shape)
    push = float(_pushes(sheet, pair)(action).sum())
    if abs(push) <= SLIGHT * action.sizes[1] or angle > 90:
        why = (
            "the arch is higher than a semicircle" if angle > 90 else f"{action.name} does not push the ribs"
        )
        sheet.notes.append(f"The wind formulas are left out: {why}.")
        return
    wind, own = push / float(rib.division.length.sum()), rib.stiffness(0.25)
    sheet.figure(f"wind per length of axis{', on both ribs' * bool(pair)}", wind, LINE_LOAD)
    sheet.figure("radius of the circle through crown and springings", radius, LENGTH)
    given: dict[str, Any] = {"wind": wind, "radius": radius}
    if pair:
        own = own._replace(lateral=pair.stiffness, torsion=_LIMP * pair.stiffness)
        crown, outside = n.torsion_crown_moment(half_angle=angle, **given), pair.outside
    else:
        crown = n.wind_crown_moment(half_angle=angle, stiffness_ratio=own.lateral / own.torsion, **given)
        outside = free_ends(rib)
    given["crown_moment"], outside = crown, outside + action.besides("forces along Y")
    rungs, both = [*_rungs(sheet, pair, own, wind), *sheet.deformed(action)], " of both ribs" * bool(pair)

    def read(at: float, part: int, rung: Rung) -> float:
        bracing = _bracing_of(rung, sheet, pair)
        return rung.added(
            lambda on, solution: readings.lateral(on, solution, at, bracing)[part], action, sheet.held(action)
        )

    for name, number, value, at, part in (
        ("crown moment", "22" if pair else "21", crown, 0.5, 0),
        ("springing moment", "22a", n.wind_moment(angle=angle, **given), 0.0, 0),
        ("springing torque", "22b", n.wind_torque(angle=angle, **given), 0.0, 1),
    ):
        hand = Hand(name + both, MOMENT, f"Eq. {number}", value, outside, slight=_SLIGHT_MOMENT * abs(crown))
        sheet.compare(TOPIC, hand, rungs, partial(read, at, part))
    if not pair:
        sway = n.bending_sway(half_angle=angle, stiffness=own.lateral, **given)
        sway += n.torsion_sway(half_angle=angle, torsion_stiffness=own.torsion, **given)
        hand = Hand("crown sway", LENGTH, "Eq. 23, with torsion", sway, outside)
        sheet.gauge(TOPIC, hand, rungs, readings.sway, action)
