"""How rib and deck share the work."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np

from intrados.analyses.interaction.rib_alone import nodes_of, without_deck_action
from intrados.analyses.job import Job, Vetting, load_set
from intrados.analyses.result import AnalysisResult, FigureChoice, NamedState, Rows, Tree
from intrados.analyses.second_order import SecondOrderResponse, SecondOrderSolver
from intrados.analyses.table import Cell, Table, heading, without_idle
from intrados.errors import Fault, ModelError, Place, SolveError
from intrados.fem.results.cuts import Cuts, cut, reach
from intrados.fem.results.response import Response, Side, Where, is_after, look_up, place_of, response_tree
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import Structure
from intrados.model import MOMENT_SHARES, WIND_SHARES, At, Interaction, Output, read_position
from intrados.model.schema.outputs import position_along
from intrados.numerics.arrays import Bools, Floats

_TABULATED = 9  # places along the span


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
    """For each plane: the height of the chosen members' centroid, their X force, and their moment about it.

    The web bars of a trussed rib cross a plane at any height, so they do not move its centroid.
    """

    def total(values: Floats) -> Floats:
        return np.asarray(np.bincount(cuts.plane, values * chosen[cuts.member], count), dtype=np.float64)

    bar = structure.members.axial_only
    weight = cuts.stiffness * (bar[chosen].all() | ~bar[cuts.member])
    height = total(weight * cuts.height) / np.maximum(total(weight), 1e-300)
    pull = cuts.wrench[:, 0]
    return height, total(pull), -total(cuts.wrench[:, 4] + pull * (cuts.height - height[cuts.plane]))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class InteractionResult(AnalysisResult):
    """`response` is that of the whole bridge, and `alone` that of the bridge with the rib acting alone."""

    ribs: Bools  # [member]
    deck: Bools
    response: Response
    _alone: Response | SolveError

    @property
    def alone(self) -> Response:
        if isinstance(self._alone, SolveError):
            raise self._alone
        return self._alone

    @cached_property
    def springings(self) -> Floats:
        """The X of the ribs' ends, and of where they stand on a support or a pier between."""
        structure = self.job.structure
        ends = reach(structure.members)[self.ribs]
        piers = ("piers",) if "piers" in structure.model.groups else ()
        standing = nodes_of(structure, _chosen(structure, piers))
        standing[[structure.layout.node_index[name] for name in structure.model.supports]] = True
        bearings = structure.layout.ends[structure.members.discrete]
        standing[bearings[standing[bearings].any(axis=1)]] = True
        at_ends = structure.layout.ends[self.ribs]
        return np.unique([ends.min(), ends.max(), *ends[standing[at_ends]]])

    def _parts(self, solution: Solution, x: Floats, after: Bools) -> Floats:
        """[5, plane] the three moments, then the two lateral shears."""
        structure, count = self.job.structure, len(x)
        cuts = cut(solution, x, (after | (x <= self.springings[0])) & (x < self.springings[-1]))
        rib_height, _, rib = _own_moment(structure, cuts, self.ribs, count)
        deck_height, pull, deck = _own_moment(structure, cuts, self.deck, count)
        shear, in_deck = -cuts.wrench[:, 1], self.deck[cuts.member]
        shears = (np.bincount(cuts.plane, shear * chosen, count) for chosen in (~in_deck, in_deck))
        return np.array([rib, deck, pull * (rib_height - deck_height), *shears])

    def sharing(self, response: Response, x: Floats, after: Bools) -> Sharing:
        """On planes just after each `x`, or just before it."""
        parts = self._parts(response.solution, x, after)
        if isinstance(response, SecondOrderResponse) and response.held:
            parts -= self._parts(response.held, x, after)
        whole = parts[:3].sum(axis=0)
        whole[np.abs(whole) <= 1e-9 * response.solution.force_scale * self.job.structure.size] = np.nan
        return Sharing(x, *parts[:3], *(parts[:3] / whole), *parts[3:])

    def along(self, points: int = 101, *, alone: bool = False) -> Sharing:
        """At `points` even steps from the first springing to the last."""
        x = np.linspace(self.springings[0], self.springings[-1], points)
        return self.sharing(self.alone if alone else self.response, x, np.ones(points, dtype=bool))

    def _wind_share(self, response: Response, name: str) -> float:
        """Of the lateral load that the spans hand to their ends. The bracing counts with the ribs."""
        x = np.column_stack([self.springings[:-1], self.springings[1:]]).ravel()
        after = np.arange(len(x)) % 2 == 0
        found, signs = self.sharing(response, x, after), np.where(after, -1, 1)
        rib, deck = float(found.rib_wind_shear @ signs), float(found.deck_wind_shear @ signs)
        if abs(rib + deck) <= 1e-9 * response.solution.force_scale:
            cause = f"the load has no lateral force to share, so there is no {name}"
            raise SolveError(f"{cause}. Give it a wind load")
        return (rib if name == WIND_SHARES[0] else deck) / (rib + deck)

    def value(
        self, value: str, *, at: Where | None = None, side: Side = "after", alone: bool = False
    ) -> float:
        """`at` is a fraction of the length of the ribs in plan, or a global x."""
        response = self.alone if alone else self.response
        look_up(dict.fromkeys((*MOMENT_SHARES, *WIND_SHARES)), value, "share")
        if (at is None) != (value in WIND_SHARES):
            cause = "a moment or its share needs one, and a share of wind has none"
            raise ModelError([Fault(("at",), cause)])
        if at is None:
            return self._wind_share(response, value)
        x = _x_of(self.springings, read_position(self.job.structure.model, at), ("at",))
        found = float(getattr(self.sharing(response, np.array([x]), np.array([is_after(side)])), value)[0])
        if np.isnan(found):
            cause = f"the moments at x = {x:g} add up to zero"
            raise SolveError(f"{cause}, so there is no {value}. Ask elsewhere")
        return found

    def read(self, output: Output) -> float:
        if output.value in (*MOMENT_SHARES, *WIND_SHARES):
            return self.value(
                output.value, at=position_along(output), side=output.side or "after", alone=output.alone
            )
        return (self.alone if output.alone else self.response).value(output.value, **place_of(output))

    def states(self) -> Iterator[NamedState]:
        yield NamedState(self.job.name, "load", "whole bridge", "whole bridge", self.response)

    def summarised(self) -> dict[str, Response]:
        return {"": self.response}

    def tables(self) -> Iterator[Table]:
        model, name = self.job.model, self.job.name
        found, alone = self.along(_TABULATED), [None] * _TABULATED
        note = "Moments are sagging, over all ribs."
        noise = 1e-9 * np.abs([found.rib_moment, found.deck_moment, found.couple]).max()
        with suppress(SolveError):
            alone = (self.along(_TABULATED, alone=True).rib_moment).tolist()
        with suppress(SolveError):
            share = self.value("rib_wind_share")
            note += f" Of the lateral load, ribs and bracing carry {share:.1%} and the deck {1 - share:.1%}."
        rows: list[list[Cell]] = []
        for i, x in enumerate(found.x.tolist()):
            moments = [found.rib_moment[i], found.deck_moment[i], found.couple[i], alone[i]]
            shares = [found.rib_share[i], found.deck_share[i], found.couple_share[i]]
            moments = [None if one is None else float(one) * (abs(one) > noise) for one in moments]
            rows.append([x, *moments, *(None if math.isnan(share) else f"{share:.1%}" for share in shares)])
        unit, parts = heading(model, "My").removeprefix("My"), ("rib", "deck", "couple")
        columns = [heading(model, "ux")[1:], *(part + unit for part in (*parts, "rib alone")), *parts]
        yield without_idle(Table(f"Rib and deck: {name}", columns, rows, note), 4)

    def tree(self, full: bool) -> Tree:
        arrays = vars(self.along(21)).items()
        along = {key: [None if math.isnan(x) else x for x in each.tolist()] for key, each in arrays}
        return super().tree(full) | {"along": along} | response_tree(self.response, full)

    def rows(self, table: str, points: int) -> Iterator[Rows]:
        yield {"alone": False, **vars(self.along(points))}
        with suppress(SolveError):  # the result has a warning that says why
            yield {"alone": True, **vars(self.along(points, alone=True))}

    def figures(self) -> Iterator[FigureChoice]:
        yield FigureChoice("shares", "How ribs and deck share the load")


def _x_of(ends: Floats, at: float | At, where: Place) -> float:
    low, high = float(ends.min()), float(ends.max())
    x = at.x if isinstance(at, At) else low + at * (high - low)
    if x is None or not low - 1e-9 * (high - low) <= x <= high + 1e-9 * (high - low):
        raise ModelError([Fault(where, f"give a fraction of the span, or an x from {low:g} to {high:g}")])
    return min(max(x, low), high)


def vet(job: Job[Interaction]) -> Vetting:
    ends = reach(job.structure.members)[_chosen(job.structure, job.spec.ribs)]
    for name, output in job.outputs.items():
        if output.value in MOMENT_SHARES and (at := position_along(output)) is not None:
            yield partial(_x_of, ends, at, ("outputs", name, "at"))


def _respond(job: Job[Interaction], structure: Structure) -> tuple[Response, float | None, tuple[str, ...]]:
    """The response, the error of the mesh, and warnings."""
    load, neglect = load_set(structure, job.spec.load), job.spec.neglect
    if job.spec.nonlinear or job.initial:
        found = SecondOrderSolver(structure, load, job.initial).solve(neglect)
        return found, found.mesh_error, found.warnings
    first = FirstOrder.as_given(structure, neglect)
    return Response(structure, first.solve(load.loads)), 0.0, tuple(first.warnings)


def analyse(job: Job[Interaction]) -> InteractionResult:
    ribs, deck = _chosen(job.structure, job.spec.ribs), _chosen(job.structure, job.spec.deck)
    response, error, warnings = _respond(job, job.structure)
    alone: Response | SolveError
    try:
        alone = _respond(job, without_deck_action(job.structure, ribs, deck))[0]
    except SolveError as failure:
        alone = SolveError(f"with the rib acting alone, {failure}", failure.fraction, failure.last)
        warnings += (str(alone),)
    elements = len(response.solution.mesh.member)
    parts: dict[str, Any] = {"ribs": ribs, "deck": deck, "response": response, "_alone": alone}
    return InteractionResult(job=job, elements=elements, mesh_error=error, warnings=warnings, **parts)
