"""A rigid frame, square or skew, by the summation methods. Values are for the whole width."""

import math
from functools import partial
from typing import Any

import numpy as np

from intrados.fem.solvers.equilibrium import Solution
from intrados.model import Earth
from intrados.model.units import FORCE
from intrados.verification import summation
from intrados.verification.checking.comparison import readings
from intrados.verification.checking.comparison.calculation import AS_BUILT, MOMENT, Calculation, Estimate
from intrados.verification.checking.comparison.idealisations import Idealisation, Reader
from intrados.verification.checking.comparison.simplified import OWN
from intrados.verification.checking.methods import sums
from intrados.verification.checking.survey.actions import SLIGHT, Action
from intrados.verification.checking.survey.chains import NoFitError, kinks, nodes_of
from intrados.verification.checking.survey.rib import SAME_PLACE, Rib

_MISFIT = 0.02  # of a load's largest effect: what passes without remark


def skew_of(rib: Rib) -> float:
    """The skew angle in degrees, which is exactly zero for a square frame."""
    drift = float(rib.chord[1]) / rib.span
    return math.degrees(math.atan(drift)) if abs(drift) > SAME_PLACE else 0.0


def _knee(rib: Rib) -> float:
    """The place of the first knee, as a fraction of the span."""
    chain = rib.chains[0]
    angles = np.array(kinks(rib.structure, chain))
    node = nodes_of(rib.structure, chain[int(np.argmax(angles > angles.max() / 2))])[1]
    return float(rib.structure.layout.points[node, 0] - rib.start[0]) / rib.span


def _earth(action: Action) -> tuple[tuple[float, float] | None, tuple[str, ...]]:
    """The pressure w (h - y) on both sides that has the same push, and the same moment, as the load has."""
    rib, cases = action.rib, action.rib.structure.model.cases
    given = [load for case in action.factors for load in cases[case].loads if isinstance(load, Earth)]
    force = action.forces.forces[:, 0] / rib.count
    inward, y = force * np.where(action.at < 0.5, 0.5, -0.5), action.forces.points[:, 2] - rib.start[2]
    if not given or inward.sum() <= SLIGHT * np.abs(force).sum() or inward @ y <= 0:
        return None, ()
    # Below the crown the moments of w (h - y) are w (h c - c²/2) and w (h c²/2 - c³/3); for h < c, c is h.
    top, arm = float(rib.samples.points[:, 2].max() - rib.start[2]), float(inward @ y / inward.sum())
    if arm >= top / 2:
        return None, ()
    height = 3 * arm if 3 * arm <= top else top * (2 * top - 3 * arm) / (3 * top - 6 * arm)
    covered = min(height, top)
    uneven = bool(abs(force.sum()) > _MISFIT * inward.sum())
    remark = ("the earth pushes harder on one side, and the hand value takes the mean of the two",) * uneven
    return (float(inward.sum()) / (height * covered - covered**2 / 2), height), remark


def _spread(action: Action) -> float:
    """How far the imposed movements of the footings open the span."""
    rib, nodes = action.rib, action.loads.nodes
    at = (rib.structure.layout.points[nodes.node, 0] - rib.start[0]) / rib.span
    return float(nodes.values[:, 1, 0] @ np.where(np.abs(np.abs(at - 0.5) - 0.5) < SAME_PLACE, 2 * at - 1, 0))


def _loads(action: Action) -> tuple[dict[str, Any], tuple[str, ...]]:
    """The arguments of a summation, and remarks on what they leave out."""
    rib, (earth, remarks), spread = action.rib, _earth(action), _spread(action)
    loads = {"loads": sums.weights(action, (_knee(rib),)), "earth": earth, "strain": action.strain}
    kept = ["weight", "free strains", *["forces along X"] * bool(earth)]
    if spread and not skew_of(rib):
        loads["spread"] = spread
        kept += [] if action.loads.nodes.values[:, 1, 1:].any() else ["movements"]
    if np.ptp(action.loads.strains[rib.members, 0]) > SLIGHT * abs(action.strain):
        remarks += ("the free strain differs between members, and the hand value takes its mean",)
    return loads, remarks + action.left_out(*kept)


def _for_all_strips(reader: Reader) -> Reader:
    return lambda rib, solution: rib.count * reader(rib, solution)


def _square(calc: Calculation, loads: dict[str, Any]) -> list[tuple[Estimate, Reader]]:
    rib, method = calc.rib, sums.NAMES[calc.form]
    forces = sums.summed(rib, calc.form, **loads)
    found = [(Estimate("thrust", FORCE, method, rib.count * forces.H), _for_all_strips(readings.thrust))]
    for name, at in (("knee moment", _knee(rib)), ("crown moment", 0.5)):
        value = rib.count * float(forces.moment(x=at * rib.span, y=rib.height(at)))
        reader = _for_all_strips(partial(readings.moment, at=at))
        found.append((Estimate(name, MOMENT, method, value), reader))
    if calc.form == "fixed":
        footing = Estimate("footing moment", MOMENT, method, rib.count * forces.M_left)
        found.append((footing, partial(_reaction, 4)))
    return found


def _footing(rib: Rib) -> int:
    return rib.structure.node("left_footing") if rib.structure.model.bridge else int(rib.end_nodes[0, 0])


def _reaction(dof: int, rib: Rib, solution: Solution) -> float:
    end_nodes = [_footing(rib)] if rib.structure.model.bridge else rib.end_nodes[:, 0]
    return float(solution.reactions[end_nodes, dof].sum())


def _skew(calc: Calculation, action: Action, loads: dict[str, Any]) -> list[tuple[Estimate, Reader]]:
    """Reactions at the first footing, on the model's axes. Chowdiah's Y is our Z, and his Z our -Y."""
    rib, table = calc.rib, sums.segments(calc.rib)
    about_x, about_z = rib.structure.supports.fixed[_footing(rib), [3, 5]]
    compliance, way = rib.samples.compliance, rib.samples.tangent
    found = summation.skew_frame(
        **table,
        torsion_constant=table["inertia"] * compliance[:, 4] / compliance[:, 3],
        slope=np.degrees(np.arctan2(way[:, 2], np.abs(way[:, 0]))),
        skew=-skew_of(rib),
        footings="held" if about_x else "rocking" if about_z else "free",
        modulus=1.0,
        shear_modulus=1.0,
        **loads,
    )
    weight, top = loads["earth"] or (0.0, 0.0)
    values = [("thrust fx", FORCE, found.Rx - weight * top**2 / 2, 0), ("reaction fy", FORCE, -found.Rz, 1)]
    values += [("reaction mx", MOMENT, found.Mx, 3)] * bool(about_x)
    values += [("reaction mz", MOMENT, found.My, 5)] * bool(about_z)
    centre = rib.structure.layout.points[rib.end_nodes[:, 0], 1].mean() + action.at * rib.chord[1]
    aside = abs((action.forces.points[:, 1] - centre) @ action.weights)
    has_couples = action.loads.members.values[..., 3:].any()
    twists = aside > 1e-3 * rib.span * np.abs(action.weights).sum() or has_couples
    remark = ("the load is off the centre line, and the hand value puts it on it",) * bool(twists)
    return [
        (Estimate(name, powers, "Chowdiah's sums", rib.count * value, remark), partial(_reaction, dof))
        for name, powers, value, dof in values
    ]


def _sequence(calc: Calculation) -> list[Idealisation]:
    rib = calc.rib
    others = len(rib.structure.members.names) > len(rib.members) or rib.structure.supports.springs.any()
    if rib.count > 1:
        return calc.as_built(cause="the method's own approximation of a wide slab by one beam")
    return calc.as_built(cause=AS_BUILT if others else OWN)


def _refuse_skew(calc: Calculation) -> None:
    rib = calc.rib
    about_x, about_z = rib.structure.supports.fixed[_footing(rib), [3, 5]]
    if calc.form == "fixed" or abs(rib.chord[2]) > SAME_PLACE * rib.span or (about_x and not about_z):
        raise NoFitError(
            "Chowdiah's method for a skew frame takes level footings that are hinged, rocking or pinned"
        )


def frame(calc: Calculation) -> None:
    """Every case is compared, on top of the dead load."""
    rib, roles = calc.rib, calc.roles
    if skew_of(rib):
        _refuse_skew(calc)
    for action in filter(None, (roles.dead, roles.live, roles.temperature, roles.wind, *roles.unused)):
        loads, outside = _loads(action)
        inclined = skew_of(rib) and loads["earth"] and _knee(rib) > SAME_PLACE
        if inclined or not (action.sizes[2] or loads["earth"] or loads["strain"] or loads.get("spread")):
            calc.notes.append(
                f"Load {action.name} is left out: the summation method takes no load of its kind."
            )
            continue
        sequence = [*_sequence(calc), *calc.second_order(action)]
        found = _skew(calc, action, loads) if skew_of(rib) else _square(calc, loads)
        arms = {FORCE: 1.0, MOMENT: rib.rise}
        force = max(abs(hand.value) / arms[hand.powers] for hand, _ in found)
        for hand, reader in found:
            slight = _MISFIT * force * arms[hand.powers]
            hand = hand._replace(outside=(*outside, *hand.outside), slight=slight)
            calc.compare_effect(f"Load {action.name}", hand, sequence, reader, action)
