"""An arch under a load along its span: wind that blows at an angle, or braking."""

from functools import partial
from typing import Any

import numpy as np

from intrados.analyses.interaction.rib_alone import nodes_of
from intrados.fem.solvers.equilibrium import Solution
from intrados.loads.table import no_loads, point_loads
from intrados.model import ParabolicAxis
from intrados.model.units import FORCE, LENGTH
from intrados.verification import nettleton as n
from intrados.verification.checking.comparison import readings, simplified
from intrados.verification.checking.comparison.calculation import MOMENT, Calculation, Estimate
from intrados.verification.checking.comparison.idealisations import (
    BENDING_ONLY,
    Idealisation,
    LoadedStructure,
)
from intrados.verification.checking.survey.actions import SLIGHT, Action
from intrados.verification.checking.survey.rib import Rib

TOPIC = "Load along the span"
_PLACES = np.linspace(0, 1, 65)
_SIMPSON = np.array([1, *[4, 2] * 31, 4, 1]) / 192


def _assumed(calc: Calculation, action: Action) -> dict[str, Any]:
    """For one rib. What is on the deck reaches it only through a tied crown."""
    rib, found = calc.rib, action.forces
    structure, deck = rib.structure, getattr(rib.structure.model.bridge, "deck", None)

    def on(group: str, *more: int) -> float:
        chosen = np.isin(structure.members.names, structure.model.groups.get(group, ()))
        chosen[list(more)] = True
        mask = found.on(chosen, nodes_of(structure, chosen), plates=group == "deck")
        return float(found.forces[mask, 0].sum()) / rib.count

    loads = {"spread": on("bracing", *rib.members), "point": 0.0, "height": 0.0}
    if deck and deck.crown == "tied":
        loads["point"] = on("deck")
        loads["height"] = (deck.level - float(rib.points(0.5)[0, 2])) * (calc.form != "three-hinged")
    return loads


def _loaded(rib: Rib, action: Action, spread: float, point: float, height: float) -> LoadedStructure:
    forces, nothing = np.zeros((len(_PLACES), 6)), no_loads(rib.structure.members)
    forces[:, 0] = spread * _SIMPSON
    forces[len(_PLACES) // 2] += [point, 0, 0, 0, point * height, 0]
    member, t, _ = map(np.concatenate, zip(*map(rib.places, _PLACES.tolist()), strict=True))
    loads = nothing._replace(members=point_loads(member, t, np.zeros((len(t), 2)), forces))
    return LoadedStructure(rib, lambda one: loads if one is action else nothing)


def _opposed_moment(rib: Rib, solution: Solution, at: float) -> float:
    return (readings.moment(rib, solution, at) - readings.moment(rib, solution, 1 - at)) / 2


def longitudinal_load(calc: Calculation) -> Action | None:
    """Compares the first case that pushes the ribs mainly along X, and returns it. Not if tied or trussed."""
    rib, form = calc.rib, calc.form
    for action in () if rib.tie or rib.is_trussed else calc.roles.unused:
        if action.sizes.any() and action.sizes.argmax() == 0:
            loads = _assumed(calc, action)
            if abs(loads["spread"]) + abs(loads["point"]) > SLIGHT * action.sizes[0]:
                break
    else:
        return None
    if loads["spread"]:
        calc.figure(f"{action.name}, spread along the rib", loads["spread"], FORCE)
    if loads["point"]:
        calc.figure(f"{action.name}, from the deck at the crown", loads["point"], FORCE)
        calc.figure("height of that force above the crown", loads["height"], LENGTH)
    axis = ParabolicAxis(rise=rib.rise)
    ribs = {
        simplified.OWN: simplified.ideal_rib(rib, form, axis, rib.stiffness(0.5), secant=True, plane=True),
        "the real axis and sections": simplified.ribs_alone(rib, form, plane=True),
    }
    sequence = [
        Idealisation(cause, _loaded(one, action, **loads), BENDING_ONLY) for cause, one in ribs.items()
    ]
    cause = "the load as it lies, on the whole structure"
    sequence += [*calc.as_built(cause=cause, deck=False), *calc.second_order(action)]
    for name, at in [("quarter-point", 0.25), *[("springing", 0.0)] * (form == "fixed")]:
        value = n.longitudinal_moment(form=form, rise=rib.rise, at=at, **loads)
        method = "compatibility" if form == "fixed" else "statics"
        hand = Estimate(f"{name} moment", MOMENT, method, value, action.left_out("forces along X"))
        calc.compare_effect(TOPIC, hand, sequence, partial(_opposed_moment, at=at), action)
    return action
