"""The places at which a target or a bound is read. They do not depend on the mesh of the members."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from intrados.analyses.stages.actions import refuse_absent_place
from intrados.analyses.stages.plan import PlannedStage, position
from intrados.analyses.stages.stage_solver import target_values
from intrados.analyses.stages.tuning.checks import carriers
from intrados.errors import Place
from intrados.fem.results.recovery import values_at
from intrados.fem.results.response import MEMBER_VALUES, Response, is_rounding
from intrados.fem.structure.structure import Structure
from intrados.geometry.quadrature import PLACES, WEIGHTS
from intrados.model import Target
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, keys, largest


class Gauge(NamedTuple):
    """One value at some places on members; or, with no places, at the node or on the plate of `target`."""

    target: Target
    member: Ints
    t: Floats
    shares: Floats  # of the places in a mean; they add up to 1
    after: Bools | bool = True  # the side of each place

    def misses(self, values: Floats) -> Floats:
        """Of [place] values: their root sum of squares is the root mean square miss."""
        return self.changes(values[:, None] - (self.target.equals or 0.0))[:, 0]

    def worst(self, values: Floats) -> float:
        return largest(values - (self.shares @ values if self.target.equals is None else self.target.equals))

    def changes(self, slopes: Floats) -> Floats:
        """As `misses`, for [place, unknown] slopes."""
        return np.sqrt(self.shares)[:, None] * (slopes - self.target.even * (self.shares @ slopes))


def _each_once(target: Target, member: Ints, t: Floats) -> Gauge:
    return Gauge(target, member, t, np.full(len(t), 1 / len(t)), target.side != "before")


def at_middles(structure: Structure, names: Sequence[str], target: Target) -> Gauge:
    member, t = np.array([position(structure, name, 0.5, ()) for name in names]).T
    return _each_once(target, member.astype(np.int64), t)


def _along(structure: Structure, names: list[str], target: Target, breaks: Keys) -> Gauge:
    """The Gauss points of panels on which the value is smooth; and, for the worst miss, their ends."""
    segments = structure.skeleton.segments
    own = np.isin(segments.member, [structure.members.index[name] for name in names])
    samples, panels = structure.members.sample(segments.member[own], segments.span[own], breaks)
    lengths, after = (samples.length * WEIGHTS).ravel(), np.tile(PLACES < 1, len(panels.t))
    return Gauge(target, panels.member.repeat(len(PLACES)), panels.t.ravel(), lengths / lengths.sum(), after)


def gauge_of(step: PlannedStage, target: Target, breaks: Keys, place: Place) -> Gauge:
    """On what stands at that stage. `breaks`, numbered as in the whole, are where loads begin and end."""
    structure, model = step.structure, step.standing.whole.model
    if target.member is None:
        refuse_absent_place(structure, target, place)
        return Gauge(target, np.empty(0, dtype=np.int64), np.empty(0), np.ones(1))
    names = carriers(model, target) if target.at is None else model.members_in([target.member])
    if not (standing := [name for name in names if name in structure.members.index]):
        structure.refuse_absent("member", names[0], (*place, "member"))
    if target.at is not None and not isinstance(target.at, tuple):
        found = [position(structure, name, target.at, (*place, "at")) for name in standing]
        t = np.array([structure.built_at(*one, (*place, "at")) for one in found])
        return _each_once(target, np.array([m for m, _ in found]), t)
    if all(model.members[name].kind != "beam" for name in standing):
        return at_middles(structure, standing, target)
    breaks = breaks[np.isin(breaks.real, step.standing.members)]
    own = keys(step.standing.renumbered(breaks.real.astype(np.int64)), breaks.imag)
    return _along(structure, standing, target, own)


@dataclass(frozen=True)
class Reader:
    """Reads the gauges of one stage together, into one array."""

    gauges: list[Gauge]

    @cached_property
    def rows(self) -> list[slice]:
        ends = np.cumsum([0, *(len(one.shares) for one in self.gauges)]).tolist()
        return list(map(slice, ends[:-1], ends[1:]))

    @cached_property
    def _places(self) -> tuple[Ints, Floats, Bools, Ints, Ints]:
        """Of all that lie on members: the member, the parameter, the side, the value, and the row."""
        found = [
            np.broadcast_arrays(
                one.member,
                one.t,
                one.after,
                MEMBER_VALUES.get(one.target.value, 0),
                rows.start + np.arange(len(one.t)),
            )
            for one, rows in zip(self.gauges, self.rows, strict=True)
        ]
        member, t, after, column, row = map(np.concatenate, zip(*found, strict=True))
        return member, t, after, column, row

    def read(self, response: Response) -> Floats:
        """A cable that is held taut has a negative N if it pushes, so that the values stay linear."""
        (member, t, after, column, row), solution = self._places, response.solution
        mesh, out = solution.mesh, np.empty(self.rows[-1].stop)
        out[row] = values_at(solution, member, t, after)[np.arange(len(t)), column]
        element = np.searchsorted(mesh.member, member)
        pulled = mesh.unilateral[element] & (column == 0)
        out[row[pulled]] += np.minimum(solution.balance.forces.basic[element[pulled], 0], 0.0)
        for one, rows in zip(self.gauges, self.rows, strict=True):
            if not len(one.t):
                out[rows] = target_values(response, [one.target])
        return out

    def gains(self, response: Response, base: Floats | float) -> Floats:
        """The values less `base`, with zero for each gauge where that leaves only rounding."""
        out = self.read(response) - base
        for one, rows in zip(self.gauges, self.rows, strict=True):
            out[rows] *= not is_rounding(response, one.target.value, largest(out[rows]))
        return out
