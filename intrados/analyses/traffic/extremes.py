"""The extremes of one vehicle about one state: by superposition, or by a search if cables can go slack."""

from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from intrados.analyses.traffic.cables import Cables, stay_taut
from intrados.analyses.traffic.crossing import Crossing, Placement
from intrados.analyses.traffic.quantity import Quantity, Sections, concurrent_names
from intrados.fem.assembly.loading import place
from intrados.fem.solvers.first_order import FirstOrder
from intrados.loads.table import Loads
from intrados.numerics.arrays import Floats

if TYPE_CHECKING:
    from intrados.analyses.traffic.slack.solver import SlackSolver

_CLEAR = 1.2  # a cable that stays taut under this multiple of a load is taut in the nonlinear answer too


class Governing(NamedTuple):
    """The worst position of the traffic, and the values under it on the linearised structure."""

    value: float
    concurrent: dict[str, float]
    placements: list[Placement]
    near_change: bool = False  # it makes a cable go slack or taut, or almost does


class Extremes:
    """For lines of the first order, `before` is a load that is there first, or the cables' forces under it.

    With `taut`, no cable is taken to go slack or taut.
    """

    def __init__(
        self, crossing: Crossing, before: Loads | Floats | None = None, *, taut: bool = False
    ) -> None:
        self.crossing, self._before = crossing, before
        self._has_cables = not taut and bool(crossing.influences.mesh.unilateral.any())

    @cached_property
    def cables(self) -> Cables:
        return Cables(self.crossing.influences)

    @cached_property
    def every_cable(self) -> Cables:
        """With those that sag, which in a design combination are straight, and so can go slack."""
        mesh = (influences := self.crossing.influences).mesh
        rows = np.union1d(np.flatnonzero(mesh.unilateral), mesh.sagging)
        return Cables(influences, rows) if len(mesh.sagging) else self.cables

    @cached_property
    def reach(self) -> Floats:
        """[cable, 2] bounds on what the traffic adds to the force in `every_cable`, if all are taut."""
        return self.crossing.extremes(self.every_cable.lines, None)

    @cached_property
    def _forces(self) -> Floats:
        if not isinstance(self._before, Loads):
            return self.cables.held if self._before is None else self._before
        first = FirstOrder(self.crossing.influences.mesh)
        balance = first.balance(place(first.mesh, self._before)[0], np.ones(len(first.mesh.unilateral)))
        return np.asarray(balance.forces.basic[self.cables.rows, 0])

    @cached_property
    def search(self) -> "SlackSolver | None":
        """None if no cable can go slack or taut."""
        if not self._has_cables:
            return None
        is_slack = self.crossing.influences.linearised.gaps.any()
        reach = self.reach[np.isin(self.every_cable.rows, self.cables.rows)]
        if not is_slack and stay_taut(*(self._forces + reach.T)):
            return None
        from intrados.analyses.traffic.slack.solver import for_traffic

        return for_traffic(self.crossing, self.cables, self._forces)

    @property
    def _slack(self) -> "SlackSolver | None":
        return None if not self.search or self.search.fallen else self.search

    def bound(self, quantity: Quantity, side: int) -> float:
        if self._slack:
            return float(self._slack.worst(quantity, side).values[0])
        return float(self.crossing.bounds(quantity)[side])

    def bounds(self, names: list[str], sections: Sections, between: Sections | None) -> Floats:
        """[name, section, 2] as `EnvelopeSolver.bounds`."""
        if self._slack:
            return self._slack.bounds(names, sections, between)
        influences, alone = self.crossing.influences.serving(names, sections, between)
        out = np.empty((len(names), len(alone), 2))
        if not alone.all():
            out[:, ~alone] = self.crossing.along(names, sections.some(~alone), influences)
        for i in np.flatnonzero(alone).tolist():
            section = sections.some(slice(i, i + 1))
            out[:, i] = [self.crossing.bounds(Quantity(name, None, section)) for name in names]
        return out

    def govern(self, quantity: Quantity, side: int) -> Governing:
        influences, added = self.crossing.influences, np.empty(0)
        if self._slack:
            values, _, (placements,), _, forces = self._slack.worst(quantity, side)
            added = forces - self._forces
        else:
            found = self.crossing.placed_for(quantity, side)
            values = found.effects(influences.lines_of(quantity).lanes)[0]
            placements = self.crossing.placements(found, 0)
            added = found.effects(self.cables.lines)[0] if self._has_cables else added
        near = self._has_cables and not stay_taut(self._forces + np.minimum(_CLEAR * added, 0), added)
        concurrent = dict(
            zip(concurrent_names(quantity, influences.structure), values[1:].tolist(), strict=True)
        )
        return Governing(float(values[0]), concurrent, placements, near)
