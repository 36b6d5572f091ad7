"""How rib and deck share the work."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from intrados.analyses.interaction import parts_of_deck
from intrados.analyses.interaction.rib_alone import nodes_of, without_deck_action
from intrados.analyses.job import Job, Vetting, load_set
from intrados.analyses.result import AnalysisResult, FigureChoice, NamedState, Rows, Tree
from intrados.analyses.second_order import SecondOrderResponse, SecondOrderSolver
from intrados.analyses.table import Cell, Table, heading, without_idle
from intrados.errors import Fault, ModelError, Place, SolveError
from intrados.fem.results.cuts import Cuts, cut, reach
from intrados.fem.results.listings import response_tree
from intrados.fem.results.response import Response, Side, Where, is_after, look_up, place_of
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import Structure
from intrados.model import MOMENT_SHARES, WIND_SHARES, At, Interaction, Output, read_position
from intrados.model.schema.outputs import SLAB_SHARES, position_along
from intrados.numerics.arrays import Bools, Floats

if TYPE_CHECKING:
    from intrados.analyses.interaction.slab import PlateParts

_TABULATED = 9  # places along the span
_NO_FORCE = 1e-6  # of the largest
_MOST_SHARE = 2.0  # that is tabulated: a larger force in the slab comes from the bending of the deck
_SHARES = (*MOMENT_SHARES, *SLAB_SHARES, *WIND_SHARES)


@dataclass(frozen=True)
class Sharing:
    """Along the span. Moments are sagging, about the rib's axis, and summed over all ribs.

    `couple` is the moment of the deck's axial force. Each share is of the sum of the three moments, and is
    NaN where that is zero. The wind shears are the lateral force carried from smaller X to larger.
    The deck includes its slab. `deck_force` is its tension along X, and `slab_force` the slab's part of that;
    without a slab, the last three are None.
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
    deck_force: Floats | None = None
    slab_force: Floats | None = None
    slab_share: Floats | None = None


def _columns(found: Sharing) -> dict[str, Floats]:
    return {name: values for name, values in vars(found).items() if values is not None}


def _chosen(structure: Structure, names: tuple[str, ...]) -> Bools:
    out = np.zeros(len(structure.members.names), dtype=bool)
    out[[structure.members.index[name] for name in structure.model.members_in(names)]] = True
    return out


def _only(cuts: Cuts, chosen: Bools) -> Cuts:
    return Cuts._make(column[chosen[cuts.member]] for column in cuts)


def _of_members(structure: Structure, cuts: Cuts, chosen: Bools) -> Cuts:
    """The web bars of a trussed rib cross a plane at any height, so they do not move its centroid."""
    bar = structure.members.axial_only
    return _only(cuts._replace(stiffness=cuts.stiffness * (bar[chosen].all() | ~bar[cuts.member])), chosen)


def _total(cuts: Cuts, values: Floats, count: int) -> Floats:
    return np.asarray(np.bincount(cuts.plane, values, count), dtype=np.float64)


def _own_moment(parts: list[Cuts], count: int) -> tuple[Floats, Floats, Floats, Floats]:
    """For each plane: the height of their centroid, their X force, their moment about it, and their shear."""
    cuts = Cuts(*map(np.concatenate, zip(*parts, strict=True)))
    total, pull = partial(_total, cuts, count=count), cuts.wrench[:, 0]
    height = total(cuts.stiffness * cuts.height) / np.maximum(total(cuts.stiffness), 1e-300)
    moment = -total(cuts.wrench[:, 4] + pull * (cuts.height - height[cuts.plane]))
    return height, total(pull), moment, -total(cuts.wrench[:, 1])


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class InteractionResult(AnalysisResult):
    """`response` is that of the whole bridge, and `alone` that of the bridge with the rib acting alone."""

    ribs: Bools  # [member]
    deck: Bools
    response: Response
    _alone: Response | SolveError
    _plates: "PlateParts | None" = None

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

    @property
    def has_slab(self) -> bool:
        return bool(self._plates and self._plates.slab.any())

    def _parts(self, response: Response, x: Floats, after: Bools) -> Floats:
        """[7, plane] the three moments, the two lateral shears, and the forces of the deck and its slab."""
        structure, solution, count = self.job.structure, response.solution, len(x)
        after = (after | (x <= self.springings[0])) & (x < self.springings[-1])
        every = [cuts := cut(solution, x, after, smooth=False)]
        ribs, deck = ([_of_members(structure, cuts, chosen)] for chosen in (self.ribs, self.deck))
        beams = deck[0]
        if self._plates:
            from intrados.fem.results.shell_cuts import cut_shells

            shells = response.plates.shells
            every.append(cut_shells(solution, shells, response.plates.nodal.ends, shells.standing, x, after))
            ribs.append(_only(every[1], self._plates.ribs))
            deck.append(_only(every[1], self._plates.slab))
            beams = _only(cut(solution, x, after), self.deck)
        rib_height, _, rib, _ = _own_moment(ribs, count)
        deck_height, pull, moment, shear = _own_moment(deck, count)
        other, slab = _own_moment(every, count)[3] - shear, pull - _total(beams, beams.wrench[:, 0], count)
        return np.array([rib, moment, pull * (rib_height - deck_height), other, shear, pull, slab])

    def sharing(self, response: Response, x: Floats, after: Bools) -> Sharing:
        """On planes just after each `x`, or just before it."""
        parts, scale = self._parts(response, x, after), response.solution.force_scale
        if isinstance(response, SecondOrderResponse) and response.held:
            parts -= self._parts(Response(response.structure, response.held), x, after)
        whole = parts[:3].sum(axis=0)
        whole[np.abs(whole) <= 1e-9 * scale * self.job.structure.size] = np.nan
        pull, slab = parts[5:]
        of_slab = pull, slab, slab / np.where(np.abs(pull) > _NO_FORCE * scale, pull, np.nan)
        return Sharing(x, *parts[:3], *(parts[:3] / whole), *parts[3:5], *of_slab * self.has_slab)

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
        look_up(dict.fromkeys(_SHARES), value, "share")
        if value in SLAB_SHARES and not self.has_slab:
            raise _no_slab(value, ())
        if (at is None) != (value in WIND_SHARES):
            cause = "a moment or its share needs one, and a share of wind has none"
            raise ModelError([Fault(("at",), cause)])
        if at is None:
            return self._wind_share(response, value)
        x = _x_of(self.springings, read_position(self.job.structure.model, at), ("at",))
        found = float(getattr(self.sharing(response, np.array([x]), np.array([is_after(side)])), value)[0])
        if np.isnan(found):
            what = "forces in the deck" if value in SLAB_SHARES else "moments"
            cause = f"the {what} at x = {x:g} add up to zero"
            raise SolveError(f"{cause}, so there is no {value}. Ask elsewhere")
        return found

    def read(self, output: Output) -> float:
        if output.value in _SHARES:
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
        if self.has_slab:
            yield self._force_table(_columns(found))

    def _force_table(self, found: dict[str, Floats]) -> Table:
        model, forces = self.job.model, np.column_stack([found["deck_force"], found["slab_force"]])
        forces *= np.abs(forces) > _NO_FORCE * self.response.solution.force_scale
        shares = [f"{share:.1%}" if abs(share) <= _MOST_SHARE else None for share in found["slab_share"]]
        rows: list[list[Cell]] = [
            [*row, share]
            for row, share in zip(np.column_stack([found["x"], forces + 0.0]).tolist(), shares, strict=True)
        ]
        unit, note = heading(model, "N").removeprefix("N"), "Tension is positive."
        note += " A share is left out where the deck's force is slight beside the slab's." * (None in shares)
        columns = [heading(model, "ux")[1:], f"whole deck{unit}", f"slab{unit}", "slab's share"]
        return Table(f"Axial force of the deck: {self.job.name}", columns, rows, note)

    def to_settle(self) -> dict[str, Floats]:
        """Between nodes: where a force enters a slab at a point, the slab's part of it never settles."""
        stops = np.unique(self.job.structure.layout.points[:, 0].clip(*self.springings[[0, -1]]))
        x = (stops[:-1] + stops[1:])[np.diff(stops) >= np.diff(stops).max() / 2] / 2
        found = self.sharing(self.response, x, np.ones(len(x), dtype=bool))
        moments = np.concatenate([found.rib_moment, found.deck_moment, found.couple])
        least = 1e-4 * self.response.solution.force_scale
        settled = {"the moments of rib and deck": np.append(moments, least * self.job.structure.size)}
        if found.deck_force is not None and found.slab_force is not None:
            settled["the slab's force"] = np.array([*found.deck_force, *found.slab_force, 100 * least])
        return settled

    def tree(self, full: bool) -> Tree:
        arrays = _columns(self.along(21)).items()
        along = {key: [None if math.isnan(x) else x for x in each.tolist()] for key, each in arrays}
        return super().tree(full) | {"along": along} | response_tree(self.response, full)

    def rows(self, table: str, points: int) -> Iterator[Rows]:
        yield {"alone": False, **_columns(self.along(points))}
        with suppress(SolveError):  # the result has a warning that says why
            yield {"alone": True, **_columns(self.along(points, alone=True))}

    def figures(self) -> Iterator[FigureChoice]:
        yield FigureChoice("shares", "How ribs and deck share the load")


def _x_of(ends: Floats, at: float | At, where: Place) -> float:
    low, high = float(ends.min()), float(ends.max())
    x = at.x if isinstance(at, At) else low + at * (high - low)
    if x is None or not low - 1e-9 * (high - low) <= x <= high + 1e-9 * (high - low):
        raise ModelError([Fault(where, f"give a fraction of the span, or an x from {low:g} to {high:g}")])
    return min(max(x, low), high)


def _no_slab(value: str, place: Place) -> ModelError:
    cause = f"the deck has no slab, so there is no {value}"
    return ModelError([Fault(place, f"{cause}; list its plates under `deck`, or ask for N of a member")])


def _members_and_plates(job: Job[Interaction]) -> tuple[Bools, Bools, "PlateParts | None"]:
    structure, model = job.structure, job.structure.model
    ribs, deck = _chosen(structure, job.spec.ribs), job.spec.deck
    if not structure.layout.shells:
        return ribs, _chosen(structure, deck), None
    from intrados.analyses.interaction.slab import plate_parts

    deck = parts_of_deck(job.spec, {*model.members, *model.plates, *model.groups})
    beams = _chosen(structure, deck)
    return ribs, beams, plate_parts(structure, ribs, beams, model.plates_in(deck))


def _refuse_without_slab(job: Job[Interaction], value: str, place: Place) -> None:
    if not ((plates := _members_and_plates(job)[2]) and plates.slab.any()):
        raise _no_slab(value, place)


def vet(job: Job[Interaction]) -> Vetting:
    ends = reach(job.structure.members)[_chosen(job.structure, job.spec.ribs)]
    for name, output in job.outputs.items():
        if output.value in _SHARES and (at := position_along(output)) is not None:
            yield partial(_x_of, ends, at, ("outputs", name, "at"))
        if output.value in SLAB_SHARES:
            yield partial(_refuse_without_slab, job, output.value, ("outputs", name, "value"))


def _respond(job: Job[Interaction], structure: Structure) -> tuple[Response, float | None, tuple[str, ...]]:
    """The response, the error of the mesh, and warnings."""
    load, initial, neglect = load_set(structure, job.spec.load), job.initial, job.spec.neglect
    if structure.layout.shells is not job.structure.layout.shells:
        from intrados.analyses.interaction.hinged_slab import where_they_were

        load = load._replace(loads=where_they_were(load.loads, job.structure, structure))
        initial = initial and initial._replace(loads=where_they_were(initial.loads, job.structure, structure))
    if job.spec.nonlinear or initial:
        found = SecondOrderSolver(structure, load, initial).solve(neglect)
        return found, found.mesh_error, found.warnings
    first = FirstOrder.as_given(structure, neglect)
    return (
        Response(structure, first.solve_whole(structure.with_lengths(load.loads))),
        0.0,
        tuple(first.warnings),
    )


def analyse(job: Job[Interaction]) -> InteractionResult:
    ribs, deck, plates = _members_and_plates(job)
    response, error, warnings = _respond(job, job.structure)
    warnings += plates.warnings if plates else ()
    slab = plates.slab if plates and plates.slab.any() else None
    alone: Response | SolveError
    try:
        alone = _respond(job, without_deck_action(job.structure, ribs, deck, slab))[0]
    except SolveError as failure:
        alone = SolveError(f"with the rib acting alone, {failure}", failure.fraction, failure.last)
        warnings += (str(alone),)
    elements = response.solution.mesh.size
    parts: dict[str, Any] = {
        "ribs": ribs,
        "deck": deck,
        "response": response,
        "_alone": alone,
        "_plates": plates,
    }
    return InteractionResult(job=job, elements=elements, mesh_error=error, warnings=warnings, **parts)
