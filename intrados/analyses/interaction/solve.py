"""How rib and deck share the work."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from intrados.analyses.interaction.rib_alone import nodes_of, without_deck_action
from intrados.analyses.nonlinear import solve as nonlinear
from intrados.analyses.nonlinear.solve import NonlinearResult
from intrados.errors import Fault, ModelError, Place, SolveError
from intrados.fem.assembly.division import as_given
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import build_mesh
from intrados.fem.results.cuts import Cuts, cut, reach
from intrados.fem.results.response import Response, Side, Where, look_up, place_of
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import Structure
from intrados.model import MOMENT_SHARES, WIND_SHARES, At, Interaction, Nonlinear, Output, read_position
from intrados.numerics.arrays import Bools, Floats


@dataclass(frozen=True)
class Sharing:
    """Along the span. Moments are sagging, about the rib's axis, and summed over all ribs.

    `couple` is the moment of the deck's axial force. Each share is of the sum of the three moments, and is
    NaN where that is zero. The wind shears are the lateral force carried from smaller X to larger.
    """

    x: Floats
    rib_moment: Floats
    deck_moment: Floats
    couple: Floats
    rib_share: Floats
    deck_share: Floats
    couple_share: Floats
    rib_wind_shear: Floats
    deck_wind_shear: Floats


def _chosen(structure: Structure, names: tuple[str, ...]) -> Bools:
    out = np.zeros(len(structure.members.names), dtype=bool)
    out[[structure.members.index[name] for name in structure.model.members_in(names)]] = True
    return out


def _own_moment(structure: Structure, cuts: Cuts, chosen: Bools, count: int) -> tuple[Floats, Floats, Floats]:
    """For each plane: the height of the chosen members' centroid, their force along X, and their moment
    there.

    The web bars of a trussed rib cross a plane at any height, so they do not move its centroid.
    """

    def total(values: Floats) -> Floats:
        return np.asarray(np.bincount(cuts.plane, values * chosen[cuts.member], count), dtype=np.float64)

    bar = structure.members.bar
    weight = cuts.stiffness * (bar[chosen].all() | ~bar[cuts.member])
    height = total(weight * cuts.height) / np.maximum(total(weight), 1e-300)
    pull = cuts.wrench[:, 0]
    return height, total(pull), -total(cuts.wrench[:, 4] + pull * (cuts.height - height[cuts.plane]))


class InteractionResult:
    """`response` is that of the whole bridge, and `alone` that of the bridge with the rib acting alone."""

    def __init__(self, structure: Structure, spec: Interaction) -> None:
        self._structure, self._ribs, self._deck = (
            structure,
            _chosen(structure, spec.ribs),
            _chosen(structure, spec.deck),
        )
        self.response, warnings = _respond(structure, spec)
        self._alone: Response | SolveError
        try:
            self._alone = _respond(without_deck_action(structure, self._ribs, self._deck), spec)[0]
        except SolveError as error:
            self._alone = SolveError(f"with the rib acting alone, {error}", error.fraction, error.last)
            warnings += (str(self._alone),)
        self.warnings, self.elements = warnings, len(self.response._solution.system.mesh.member)
        self.mesh_error = self.response.mesh_error if isinstance(self.response, NonlinearResult) else 0.0

    @property
    def alone(self) -> Response:
        if isinstance(self._alone, SolveError):
            raise self._alone
        return self._alone

    @cached_property
    def _springings(self) -> Floats:
        """The X of the ribs' ends, and of where they stand on a support or a pier between."""
        structure = self._structure
        ends, standing = (
            reach(structure.members)[self._ribs],
            nodes_of(structure, _chosen(structure, _piers(structure))),
        )
        standing[[structure.layout.node_index[name] for name in structure.model.supports]] = True
        at_ends = structure.layout.ends[self._ribs]
        return np.unique([ends.min(), ends.max(), *ends[standing[at_ends]]])

    def _parts(self, solution: Solution, x: Floats, after: Bools) -> Floats:
        """[5, plane] the three moments, then the two lateral shears."""
        structure, count = self._structure, len(x)
        cuts = cut(solution, x, (after | (x <= self._springings[0])) & (x < self._springings[-1]))
        rib_height, _, rib = _own_moment(structure, cuts, self._ribs, count)
        deck_height, pull, deck = _own_moment(structure, cuts, self._deck, count)
        shears = (
            np.bincount(cuts.plane, -cuts.wrench[:, 1] * (self._deck[cuts.member] == d), count)
            for d in (0, 1)
        )
        return np.array([rib, deck, pull * (rib_height - deck_height), *shears])

    def _sharing(self, response: Response, x: Floats, after: Bools) -> Sharing:
        parts = self._parts(response._solution, x, after)
        if isinstance(response, NonlinearResult) and response._held:
            parts -= self._parts(response._held, x, after)
        whole = parts[:3].sum(axis=0)
        whole[np.abs(whole) <= 1e-9 * response._solution.force_scale * self._structure.size] = np.nan
        return Sharing(x, *parts[:3], *(parts[:3] / whole), *parts[3:])

    def along(self, points: int = 101, *, alone: bool = False) -> Sharing:
        """At `points` even steps from the first springing to the last."""
        x = np.linspace(self._springings[0], self._springings[-1], points)
        return self._sharing(self.alone if alone else self.response, x, np.ones(points, dtype=bool))

    def _wind_share(self, response: Response, name: str) -> float:
        """Of the lateral load that the spans hand to their ends. The bracing counts with the ribs."""
        x = np.column_stack([self._springings[:-1], self._springings[1:]]).ravel()
        after = np.arange(len(x)) % 2 == 0
        found = self._sharing(response, x, after)
        rib, deck = (
            float(shear @ np.where(after, -1, 1)) for shear in (found.rib_wind_shear, found.deck_wind_shear)
        )
        if abs(rib + deck) <= 1e-9 * response._solution.force_scale:
            raise SolveError(
                f"the load has no lateral force to share, so there is no {name}. Give it a wind load"
            )
        return (rib if name == WIND_SHARES[0] else deck) / (rib + deck)

    def value(
        self, value: str, *, at: Where | None = None, side: Side = "after", alone: bool = False
    ) -> float:
        """`at` is a fraction of the length of the ribs in plan, or a global x."""
        response = self.alone if alone else self.response
        look_up(dict.fromkeys((*MOMENT_SHARES, *WIND_SHARES)), value, "share")
        if (at is None) != (value in WIND_SHARES):
            raise ModelError(
                [Fault(("at",), "a moment or its share needs one, and a share of wind has none")]
            )
        if at is None:
            return self._wind_share(response, value)
        x = _x_of(self._springings, read_position(self._structure.model, at), ("at",))
        after = look_up({"before": False, "after": True}, side, "side")
        found = float(getattr(self._sharing(response, np.array([x]), np.array([after])), value)[0])
        if np.isnan(found):
            raise SolveError(
                f"the moments at x = {x:g} add up to zero, so there is no {value}. Ask elsewhere"
            )
        return found


def _piers(structure: Structure) -> tuple[str, ...]:
    return ("piers",) if "piers" in structure.model.groups else ()


def _x_of(ends: Floats, at: float | At, where: Place) -> float:
    low, high = float(ends.min()), float(ends.max())
    x = at.x if isinstance(at, At) else low + at * (high - low)
    if x is None or not low - 1e-9 * (high - low) <= x <= high + 1e-9 * (high - low):
        raise ModelError([Fault(where, f"give a fraction of the span, or an x from {low:g} to {high:g}")])
    return min(max(x, low), high)


def refuse_place(structure: Structure, spec: Interaction, output: Output, where: Place) -> None:
    if output.value in MOMENT_SHARES and output.at is not None:
        _x_of(reach(structure.members)[_chosen(structure, spec.ribs)], output.at, (*where, "at"))


def _respond(structure: Structure, spec: Interaction) -> tuple[Response, tuple[str, ...]]:
    if spec.nonlinear or spec.initial:
        result = nonlinear.analyse(
            structure, Nonlinear(load=spec.load, initial=spec.initial, neglect=spec.neglect), [], None
        )
        return result, result.warnings
    first, loads = (
        FirstOrder(build_mesh(structure, as_given(structure), spec.neglect)),
        structure.loads(spec.load),
    )
    return Response(first.solve(loads, place(first.mesh, loads)[0])), tuple(first.warnings)


def read(result: InteractionResult, output: Output) -> float:
    if output.value in (*MOMENT_SHARES, *WIND_SHARES):
        return result.value(output.value, at=output.at, side=output.side or "after", alone=output.alone)
    return (result.alone if output.alone else result.response).value(output.value, **place_of(output))
