"""Every loss in first order, from one factorisation."""

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from intrados.analyses.job import Job
from intrados.analyses.loss import SUPERPOSED
from intrados.analyses.loss.probes import Probe, at_quantity, at_sections
from intrados.analyses.loss.removal import Removal
from intrados.analyses.loss.solver import LossSolver
from intrados.analyses.loss.updates import INTACT, Updates
from intrados.analyses.loss.watches import Ask, Found, Watch, quantity_for
from intrados.analyses.traffic.crossing import Placement
from intrados.analyses.traffic.quantity import SAME_PLACE, Sections, traced_ends
from intrados.analyses.traffic.setup import first_order
from intrados.errors import SolveError
from intrados.fem.results.response import Response
from intrados.fem.solvers.first_order import FirstOrder
from intrados.loads.pruning import stacked
from intrados.loads.table import combine
from intrados.model import Loss
from intrados.numerics.arrays import Bools, Floats, Ints, keys

if TYPE_CHECKING:
    from intrados.analyses.loss.traffic import Traffic

# In the search along members: how far a value may rise between samples, in each round that divides them.
_RISES = (0.03, 0.002)
_MOST_DIVIDED = 4  # stretches in a round, for each loss
_PARTS = np.array([0.25, 0.5, 0.75])
_LEVEL = 1e-9  # of peaks that differ by less than this part, the first is taken


class _Search:
    """For the worst of one side of a value, over the places that it has been given so far."""

    def __init__(self, solver: "FirstOrderLosses", asks: Sequence[Ask], side: int) -> None:
        self._side, (losses, self._only) = side, np.array(asks).T
        self.losses = losses
        self._gone = np.where(losses == INTACT, -2, solver.lost[losses])
        self._amounts = np.array([solver.amounts[loss] for loss in losses.tolist()])
        self._harm: list[Floats] = []
        self.positions = solver.traffic.positions(losses, side) if solver.traffic else None

    @property
    def harm(self) -> Floats:
        """[ask, place] the value, with the sign that makes more worse; -inf where a place does not count."""
        return np.hstack(self._harm)

    def add(self, probe: Probe, rise: float) -> None:
        harm, only = (2 * self._side - 1) * probe.values(self._amounts), self._only[:, None]
        harm[(probe.member == self._gone[:, None]) | ((only >= 0) & (probe.member != only))] = -np.inf
        self._harm.append(self.positions.add(probe, harm, rise) if self.positions else harm)

    def placements(self, row: int) -> list[Placement]:
        return self.positions.placements(row) if self.positions else []


def _levels(searches: list[_Search]) -> Floats:
    """[ask] the worst of the losses that it competes with: the intact structure competes with none."""
    most, lost = (
        np.max([search.harm.max(axis=1) for search in searches], axis=0),
        searches[0].losses != INTACT,
    )
    most[lost] = most[lost].max(initial=-np.inf)
    return np.asarray(np.where(most > -np.inf, most, 0.0))


def _closer(sections: Sections, harm: Floats, bends: Bools, rise: float) -> Sections:
    """Places inside the stretches that may hold the worst of a row. Along a bar, a value is straight."""
    order = np.lexsort((sections.after, sections.t, sections.member))
    (member, t, _), harm = sections.some(order), harm[:, order]
    most, ends = harm.max(axis=1, keepdims=True), np.maximum(harm[:, :-1], harm[:, 1:])
    real = (np.diff(member) == 0) & (np.diff(t) > 100 * SAME_PLACE) & bends[member[1:]]
    ends = np.where(real & (ends > most - rise * np.abs(most)), ends, -np.inf)
    best = np.argsort(-ends, axis=1, kind="stable")[:, :_MOST_DIVIDED]
    near = np.unique(best[np.take_along_axis(ends, best, axis=1) > -np.inf])
    inside = (t[near, None] + np.diff(t)[near, None] * _PARTS).ravel()
    return Sections(member[near].repeat(len(_PARTS)), inside, np.ones(len(inside), dtype=bool))


class FirstOrderLosses(LossSolver):
    def __init__(self, job: Job[Loss]) -> None:
        super().__init__(job)
        own = job.structure.loads(job.spec.load)
        self.loads = combine([(1.0, job.initial.loads), (1.0, own)]) if job.initial else own
        influences = first_order(self.moving or job, self.routes)  # type: ignore[arg-type]
        self.mesh, self.mesh_error = influences.mesh, 0.0
        self.updates = updates = Updates(influences, self.loads, self.lost, self.amplification)
        self.reference = updates.taut
        self.amounts: dict[int, Floats] = {}  # of the actions under the permanent loads, by loss
        self._settle(INTACT)
        for loss in range(len(self.lost)):
            try:
                updates.condense(loss)
                self._settle(loss)
            except SolveError as error:
                self.fail(loss, error)
        self.warnings.update(dict.fromkeys(updates.warnings))

    def _settle(self, loss: int) -> None:
        (amounts,), _, (slack,), (stands,) = self.updates.settled(loss, self.updates.forces[None])
        if not stands:
            raise self.updates.slack_error(slack)
        self.amounts[loss] = amounts

    @cached_property
    def traffic(self) -> "Traffic | None":
        if not self.moving:
            return None
        from intrados.analyses.loss.traffic import Traffic

        return Traffic(self.moving.spec, self.updates, list(self.amounts))

    @property
    def cables_change(self) -> bool:
        return bool(self.traffic and self.traffic.changing)

    @cached_property
    def _first(self) -> FirstOrder:
        return FirstOrder(self.mesh)

    def _solve(self, loss: int, placements: list[Placement]) -> Response:
        if loss == INTACT:
            return Response(self.structure, self._first.solve(self.with_traffic(self.loads, placements)))
        intact = self.response(INTACT, placements).solution
        return Removal(self.structure, int(self.lost[loss])).first_order(intact, self.amplification)

    @cached_property
    def _traced(self) -> Sections:
        """The ends of short elements, and both sides of each point load and each step in a section."""
        structure, kinks = (
            self.structure,
            np.unique(np.append(self.loads.members.points, self.structure.members.steps)),
        )
        kinks = kinks[(kinks.imag > SAME_PLACE) & (kinks.imag < 1 - SAME_PLACE)].repeat(2)
        both = Sections(kinks.real.astype(np.int64), kinks.imag, np.arange(len(kinks)) % 2 == 1)
        found = stacked(traced_ends(structure), both)
        found = found.some(np.lexsort((found.after, found.t, found.member)))
        beside = np.isin(keys(found.member, found.t), kinks)
        return found.some(beside | ~self.updates.influences.repeats(found))

    def _anywhere(self, watch: Watch, searches: list[_Search]) -> Sections:
        members = self.structure.members
        sections = new = self._traced.some(np.isin(self._traced.member, watch.members))
        for rise in (*_RISES, 0.0):
            probe = at_sections(self.updates, watch.value, new)
            for search in searches:
                search.add(probe, rise)
            harm = np.max([search.harm for search in searches], axis=0)
            if not (rise and len((new := _closer(sections, harm, members.flexural, rise)).t)):
                break
            sections = stacked(sections, new)
        return sections

    def _worst(
        self, searches: list[_Search], watch: Watch, member: Ints, at: Floats | None
    ) -> list[Found | None]:
        for search in searches:
            if search.positions:
                search.positions.polish(_levels(searches))
        harm = np.hstack([search.harm for search in searches])
        most = harm.max(axis=1, keepdims=True)
        which, place = np.divmod((harm >= most - _LEVEL * np.abs(most)).argmax(axis=1), len(member))
        out: list[Found | None] = []
        for row, (i, p) in enumerate(zip(which.tolist(), place.tolist(), strict=True)):
            value = (2 * watch.sides[i] - 1) * float(most[row, 0])
            where = int(member[p]), None if at is None else float(at[p])
            out.append(Found(value, *where, searches[i].placements(row)) if np.isfinite(value) else None)
        return out

    def _find(self, watch: Watch, asks: Sequence[Ask]) -> list[Found | None]:
        if watch.value not in SUPERPOSED:
            return [self.read(watch, ask, []) for ask in asks]
        searches, members = [_Search(self, asks, side) for side in watch.sides], self.structure.members
        if watch.members:
            member, t, _ = self._anywhere(watch, searches)
            found = self._worst(searches, watch, member, members.fraction(member, t[:, None])[:, 0])
        else:
            quantity = quantity_for(self.structure, watch)
            probes = [at_quantity(self.updates, one) for one in quantity.sides(self.structure)]
            for search in searches:
                for probe in probes:
                    search.add(probe, 0.0)
            section = quantity.section
            at = members.fraction(section.member, section.t[:, None])[:, 0] if section else None
            found = self._worst(searches, watch, np.concatenate([probe.member for probe in probes]), at)
        for loss, error in self.traffic.failures.items() if self.traffic else ():
            self.fail(loss, error, traffic=True)
        return found
