"""Ways in which the traffic of one analysis stands on its lanes, and what each does."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from intrados.analyses.traffic.coverage import on_cubics
from intrados.analyses.traffic.cubics import Lines
from intrados.numerics.arrays import Bools, Floats, Ints


class Placings(NamedTuple):
    """One in each row, with every factor applied. Each is [row, lane]; spare places have no load."""

    loading: Ints  # its place in `Crossing.loadings`, or -1 for an empty lane
    stations: Floats  # [row, lane, axle] on the lane or off it
    weights: Floats  # [row, lane, axle]
    loaded: Floats  # [row, lane, stretch, 2]
    uniform: Floats
    impact: Floats
    in_shear: Floats  # the factor that the axles have for the value that they were placed for
    knife_edge: Bools
    length: Floats  # of the lane

    @property
    def on_lanes(self) -> Floats:
        """`weights`, of the axles that stand on their lane."""
        return np.asarray(self.weights * ((self.stations >= 0) & (self.stations <= self.length[..., None])))

    def _terms(self, lanes: list[Lines]) -> Iterator[tuple[Floats, Floats]]:
        """[row, term] factors, and the [line, term] coefficients that they go with."""
        weights = self.on_lanes
        for i, lines in enumerate(lanes):
            parts = [(lines, weights[:, i], self.uniform[:, i])]
            if lines.band:
                across = weights[:, i] * self.knife_edge[:, i, None]
                parts = [(lines, weights[:, i] - across, 0 * parts[0][2]), (lines.band, across, parts[0][2])]
            for (cubics, breaks, _), axles, uniform in parts:
                factors = on_cubics(breaks, self.stations[:, i], axles, self.loaded[:, i], uniform)
                width = 4 * (len(breaks) - 1)
                yield factors.reshape(-1, width), cubics.reshape(-1, width)

    def effects(self, lanes: list[Lines]) -> Floats:
        """[row, line]"""
        return np.asarray(sum(factors @ cubics.T for factors, cubics in self._terms(lanes)))

    def own_effects(self, lanes: list[Lines], line: Ints) -> Floats:
        """[row] each on its own line."""
        terms = self._terms(lanes)
        return np.asarray(sum(np.einsum("rt,rt->r", factors, cubics[line]) for factors, cubics in terms))

    def with_room(self, stretches: int) -> "Placings":
        """With places for so many stretches."""
        loaded = np.zeros((*self.uniform.shape, stretches, 2))
        loaded[:, :, : self.loaded.shape[2]] = self.loaded
        return self._replace(loaded=loaded)


def joined(*parts: Placings) -> Placings:
    most = max(part.loaded.shape[2] for part in parts)
    return Placings(*map(np.concatenate, zip(*(part.with_room(most) for part in parts), strict=True)))
