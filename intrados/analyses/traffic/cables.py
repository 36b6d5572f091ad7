"""The cables that can go slack: their forces under traffic, and how the gap in each acts on the structure."""

from functools import cached_property

import numpy as np

from intrados.analyses.traffic.cubics import Lines
from intrados.analyses.traffic.functionals import Functionals, named_weights
from intrados.analyses.traffic.gaps import Gaps, settle
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.quantity import Sections
from intrados.model.wording import few
from intrados.numerics.arrays import Bools, Floats, Ints

_ROUNDING = 1e-9  # of the largest force: a compression that is none


def stay_taut(least: Floats, greatest: Floats) -> bool:
    """From the [cable] extremes of their forces if all are taut. If none is pushed, that is the truth."""
    return bool(least.min() >= -_ROUNDING * np.abs(greatest).max())


class Cables:
    """All is for the structure with every cable taut, and in the order of the mesh. See `gaps`.

    With other `rows` of the mesh than those that can go slack, it gives only their `lines`.
    """

    def __init__(self, influences: InfluenceSolver, rows: Ints | None = None) -> None:
        self.influences, mesh = influences.taut, influences.mesh
        self.rows = rows = np.flatnonzero(mesh.unilateral) if rows is None else rows
        self.members = mesh.member[rows]
        self.stiffness = mesh.elements.stiffness[mesh.elements.shape[rows], 0, 0]
        self.starts = Sections(self.members, mesh.span[rows, 0], np.ones(len(rows), dtype=bool))

    @cached_property
    def _forces(self) -> Functionals:
        weights = named_weights(self.influences.structure, ["N"], self.starts)
        return self.influences.weighted(weights, self.starts)

    @cached_property
    def lines(self) -> list[Lines]:
        """Of their forces, in each lane."""
        return self.influences.lines(self._forces)

    @cached_property
    def coupling(self) -> Floats:
        """[cable, cable] the force in each, when each is shortened by 1."""
        found = self.influences.per_gap(self._forces)
        return np.asarray((found + found.T) / 2)

    @cached_property
    def held(self) -> Floats:
        """Their forces under `initial`, which are compressions for those that are slack."""
        linearised = self.influences.linearised
        if not linearised.held:
            return np.zeros(len(self.rows))
        pull, gaps = linearised.held.balance.forces.basic[self.rows, 0], linearised.gaps[self.rows]
        return np.asarray(pull - self.coupling @ gaps if gaps.any() else pull)

    def settle(self, forces: Floats, per_gap: Floats | None = None, guess: Bools | None = None) -> Gaps:
        return settle(self.coupling, self.stiffness, forces, per_gap, guess)

    def fallen(self, found: Gaps) -> str:
        """The names of the fewest slack cables without which the structure has not stood, if any."""
        if not len(slack := found.gaps[~found.stands] > 0):
            return ""
        members = np.unique(self.members[slack[slack.sum(axis=1).argmin()]])
        return few([self.influences.structure.members.names[m] for m in members])
