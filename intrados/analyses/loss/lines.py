"""The influence lines of the damaged bridges, and their extremes while the same cables stay slack.

Each is the intact line plus multiples of the lines of the lost member's force and of the slack cables. The
extreme on a sum of lines is no more than the sum of their extremes. That bound rules out most places, and
only the rest are searched.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from intrados.analyses.loss.probes import Probe
from intrados.analyses.loss.updates import INTACT, Updates
from intrados.analyses.traffic.codes import CodeRules
from intrados.analyses.traffic.crossing import Crossing
from intrados.analyses.traffic.cubics import Lines
from intrados.analyses.traffic.placings import Placings, joined
from intrados.analyses.traffic.roles import Roles, no_roles
from intrados.loads.pruning import rows_of
from intrados.model import Moving
from intrados.numerics.arrays import Floats, Ints, largest

_AT_ONCE = 400_000  # cubics, which bounds the memory
_FIRST = 2  # places for each loss, that are searched before the bound is used
_ROUNDING = 1e-9  # of the largest force
_WITH_SECOND_LOADS = ("LRFD", "Standard Specifications")


class Lined(NamedTuple):
    """A probe with its influence lines, and the side that is sought."""

    probe: Probe
    lanes: list[Lines]
    roles: Roles
    extremes: Floats  # [place, 2] on those lines, as if every section hogged under a uniform load
    side: int = 0

    @property
    def sign(self) -> int:
        return 2 * self.side - 1


def grouped(labels: Ints) -> Iterator[tuple[int, Ints]]:
    """Each label, and the rows that have it."""
    return ((label, np.flatnonzero(labels == label)) for label in np.unique(labels).tolist())


def best_of(values: Floats, count: int) -> tuple[Ints, Ints]:
    """Rows and columns of the greatest few in each row, that are finite."""
    columns = np.argsort(-values, axis=1, kind="stable")[:, :count]
    row, k = np.nonzero(np.take_along_axis(values, columns, axis=1) > -np.inf)
    return row, columns[row, k]


class DamagedLines:
    """Harm is a value with the sign that makes more worse."""

    def __init__(self, spec: Moving, updates: Updates) -> None:
        self.updates, influences = updates, updates.influences
        self.crossing = Crossing(influences, CodeRules(spec, influences))
        self.of_forces = influences.lines(updates.functionals())
        self._harm = self.crossing.extremes(self.of_forces, no_roles(updates.count)) * [-1, 1]
        self._sensitivities: dict[int, tuple[Ints, Floats]] = {}
        # Impact that depends on the line, and the second loads of the American codes, loosen the bound.
        self._on_own = 1.3 if spec.impact_from_length else 1.0
        self._harm *= self._on_own * (2.0 if self.crossing.rules.traffic.code in _WITH_SECOND_LOADS else 1.0)

    def lined(self, probe: Probe) -> Lined:
        lanes, roles = probe.with_traffic(self.crossing)
        hogging = roles._replace(hogs_under_uniform=np.asarray(roles.hogging.any(axis=1)))
        return Lined(probe, lanes, roles, self.crossing.extremes(lanes, hogging))

    def _weights(self, loss: int, rates: Floats) -> Floats:
        """[row, force] the multiples of the forces' lines, in the permanent state."""
        if loss not in self._sensitivities:
            self._sensitivities[loss] = self.updates.sensitivity(loss)
        actions, per_force = self._sensitivities[loss]
        return np.asarray(rates[:, actions] @ per_force)

    def _reach(self, weights: Floats, side: int) -> Floats:
        """[row] a bound on the harm from these multiples."""
        return np.asarray(
            weights.clip(0) @ self._harm[:, side] - weights.clip(max=0) @ self._harm[:, 1 - side]
        )

    def changing(self, loss: int, most: int) -> Placings:
        """The positions that take a cable's force or its gap below zero, for the `most` likely cables."""
        updates, cables = self.updates, self.updates.cables
        (amounts,), _, (slack,), _ = updates.settled(loss, updates.forces[None])
        own, noise = np.eye(cables.stop, len(amounts)), _ROUNDING * largest(updates.forces)
        rates = np.where(
            slack[:, None], own * np.diag(updates.coupling)[cables, None], updates.coupling[cables]
        )
        left = rates @ amounts + updates.forces[cables] * ~slack
        weights = self._weights(loss, rates) + own[:, : updates.count] * ~slack[:, None]
        short = self._reach(weights, 0) - left
        if loss != INTACT:
            short[updates.members[cables] == updates.lost[loss]] = 0.0
        if not len(rows := np.argsort(-short, kind="stable")[: min((short > noise).sum(), most)]):
            return self.crossing.empty(0)
        others = weights[rows] - np.eye(1, updates.count)
        lanes = [lines.some(0 * rows).plus(others, lines) for lines in self.of_forces]
        found = self.crossing.place(lanes, no_roles(len(rows)), 0 * rows)
        return rows_of(found, left[rows] + found.own_effects(lanes, np.arange(len(rows))) < -noise)

    def _lines(self, lined: Lined, losses: Ints, places: Ints) -> Iterator[tuple[slice, list[Lines], Roles]]:
        """Some rows at a time, with their lines."""
        weights = np.empty((len(places), self.updates.count))
        for loss, own in grouped(losses):
            weights[own] = self._weights(loss, lined.probe.rates[places[own]])
        step = _AT_ONCE // sum(len(lines.breaks) for lines in lined.lanes) + 1
        for rows in (slice(i, i + step) for i in range(0, len(places), step)):
            pairs = zip(lined.lanes, self.of_forces, strict=True)
            lanes = [intact.some(places[rows]).plus(weights[rows], others) for intact, others in pairs]
            roles = rows_of(lined.roles, places[rows])
            if roles.hogging.any():  # a section may hog under a uniform load only once the member is lost
                uniform = np.sum([lines.areas() for lines in lanes], axis=0)
                hogs = np.where(uniform < 0, *roles.hogging.T) & (losses[rows] != INTACT)
                roles = roles._replace(hogs_under_uniform=roles.hogs_under_uniform | hogs)
            yield rows, lanes, roles

    def placed(self, lined: Lined, losses: Ints, places: Ints) -> Placings:
        parts, sides = self._lines(lined, losses, places), np.full(len(places), lined.side)
        found = (self.crossing.place(lanes, roles, sides[rows]) for rows, lanes, roles in parts)
        return joined(self.crossing.empty(0), *found)

    def harm(self, lined: Lined, losses: Ints, permanent: Floats, floor: Floats, rise: float) -> Floats:
        """[row, place], or -inf where it cannot come within `rise` of the row's worst, or of its `floor`.

        `permanent` is the harm with no traffic, and -inf where a place does not count.
        """
        bound = permanent + self._on_own * lined.sign * lined.extremes[:, lined.side]
        for loss, rows in grouped(losses):
            bound[rows] += self._reach(self._weights(loss, lined.probe.rates), lined.side)
        harm = np.full(permanent.shape, -np.inf)
        for first in (True, False):
            best = np.maximum(harm.max(axis=1), floor)[:, None]
            hopeful = (harm == -np.inf) & (bound > best * (1 - rise * np.sign(best)))
            row, place = best_of(np.where(hopeful, bound, -np.inf), _FIRST) if first else hopeful.nonzero()
            for some, lanes, roles in self._lines(lined, losses[row], place):
                live = lined.sign * self.crossing.extremes(lanes, roles)[:, lined.side]
                harm[row[some], place[some]] = permanent[row[some], place[some]] + live
        return harm
