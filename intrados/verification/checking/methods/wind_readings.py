"""Reads from a solution what the wind adds to the ribs and their bracing."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from intrados.fem.results import stresses
from intrados.fem.results.recovery import values_at
from intrados.fem.solvers.equilibrium import Solution
from intrados.numerics.arrays import Bools, Floats, Ints, dot, largest, norm, unit
from intrados.verification.checking.comparison import readings
from intrados.verification.checking.comparison.idealisations import Idealisation
from intrados.verification.checking.survey.actions import Action
from intrados.verification.checking.survey.pair import panel_points
from intrados.verification.checking.survey.rib import Rib

N, VY, T, MY, MZ = 0, 1, 3, 4, 5
_TRANSLATION = slice(6, 9)


class Reading(NamedTuple):
    """`values` are linear in a solution, and `result` makes one figure of what the wind adds to them."""

    values: Callable[[Rib, Solution], Floats]
    result: Callable[[Floats], float] = largest

    def of(self, action: Action, held: Action | None, idealisation: Idealisation) -> float:
        loaded, neglect = idealisation.loaded, idealisation.neglect
        if idealisation.second_order:
            response = loaded.second_order(held, action, neglect)
            states = [response.solution, *filter(None, [response.held])]
        else:
            under = (held,) if held and loaded.rib.structure.members.tension_only.any() else ()
            states = [loaded.first_order(on, neglect) for on in ((*under, action), under) if on]
        whole, *before = (self.values(loaded.rib, state) for state in states)
        return self.result(whole - sum(before))


def _places(rib: Rib, at: Sequence[float]) -> tuple[Ints, Floats, Bools]:
    """Just before and just after each place, on every rib."""
    sides = [(rib.places(place, after), after) for place in at for after in (False, True)]
    member, t, after = zip(*((one.member, one.t, one.forward == after) for one, after in sides), strict=True)
    return np.concatenate(member), np.concatenate(t), np.concatenate(after)


def in_ribs(at: Sequence[float]) -> Callable[[Rib, Solution], Floats]:
    """A reader of [place, side, rib, WIDTH] forces and displacements."""
    return lambda rib, solution: values_at(solution, *_places(rib, at)).reshape(len(at), 2, rib.count, -1)


def knows(rib: Rib, value: str, members: Sequence[int] = ()) -> bool:
    """Whether the sections of these members, or else of the ribs, give this stress."""
    names = rib.structure.members.names
    return all(value in stresses.known(rib.structure, names[m]) for m in members or rib.members)


def section_terms(rib: Rib, at: Sequence[float]) -> Floats:
    """[place, side, rib, term] as `stresses` takes them."""
    return stresses.terms_at(rib.structure, *_places(rib, at)).reshape(len(at), 2, rib.count, -1)


def peak_stress(terms: Floats, forces: Floats) -> float:
    """The greatest normal stress of either sign, in any fibre of these sections."""
    shape = np.broadcast_shapes(terms.shape[:-1], forces.shape[:-1])
    terms, forces = (np.broadcast_to(one, (*shape, one.shape[-1])) for one in (terms, forces))
    return largest(stresses.not_linear(terms, forces)[..., :2])


def rib_stress(real: Rib, at: Sequence[float], counted: Bools | bool = True) -> Reading:
    """From those of the six forces that are `counted`. They act on the real sections in every step."""
    terms = section_terms(real, at)
    if counted is True:  # and then any bimoment counts too
        return Reading(in_ribs(at), partial(peak_stress, terms))
    return Reading(in_ribs(at), lambda found: peak_stress(terms, found[..., :6] * counted))


def in_members(solution: Solution, members: Sequence[int]) -> Floats:
    """[member, end, 6] forces."""
    ends = np.tile([0.0, 1.0], len(members))
    return values_at(solution, np.repeat(members, 2), ends)[:, :6].reshape(-1, 2, 6)


def panel_shears(rib: Rib, solution: Solution, panels: Sequence[Sequence[int]]) -> Floats:
    """The force along Y that the diagonals of each panel carry."""
    members = [m for panel in panels for m in panel]
    along = unit(rib.structure.members.chord[members])
    across = in_members(solution, members)[..., N].mean(axis=1) * along[:, 1] * np.sign(along[:, 0])
    starts = np.cumsum([0, *map(len, panels)])[:-1]
    return np.asarray(np.add.reduceat(across, starts))


def sway(rib: Rib, solution: Solution) -> Floats:
    return np.array([readings.sway(rib, solution)])


def roll(rib: Rib, solution: Solution) -> Floats:
    """Of the line between the crowns, positive as it leans towards +Y."""
    lifts = in_ribs([0.5])(rib, solution)[0, ..., _TRANSLATION][..., 2].mean(axis=0)
    return np.asarray(-np.diff(lifts) / np.diff(rib.points(0.5)[:, 1]))


def mean_drift(rib: Rib, solution: Solution) -> Floats:
    """By how much a panel racks out of square, as the mean of them all: what Eq. 27 estimates."""
    at = np.linspace(0, 1, len(panel_points(rib))).tolist()
    moved = in_ribs(at)(rib, solution)[:, 0, :, _TRANSLATION]
    both = np.stack([np.array([rib.points(place) for place in at]), moved])
    along, stretch = np.diff(both.mean(axis=2), axis=1)
    between = both[:, :, 1] - both[:, :, 0]
    across, turn = (between[:, 1:] + between[:, :-1]) / 2
    drifts = (dot(stretch, across) + dot(along, turn)) / norm(across) * np.sign(across[:, 1])
    return np.array([np.mean(drifts * np.sign(len(drifts) - 1 - 2 * np.arange(len(drifts))))])
