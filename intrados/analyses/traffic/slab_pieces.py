"""The influence lines of a lane on plates, from the ordinates of its cuts."""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from intrados.analyses.traffic.cubics import GAUSS, Lines, fitted
from intrados.analyses.traffic.pieces import spread
from intrados.loads.plan_view import PAIR
from intrados.loads.slab_lanes import SlabRoute
from intrados.numerics.arrays import Floats

_TO_STRAIGHT = np.pad(np.linalg.inv(np.vander(PAIR, increasing=True).T), ((0, 0), (0, 2)))


class SlabPieces:
    """As `LanePieces`."""

    def __init__(self, route: SlabRoute) -> None:
        self.route, self.breaks = route, route.breaks

    @cached_property
    def _axles(self) -> csr_array:
        return self.route.axles(spread(self.breaks, GAUSS))

    def lines(self, ordinates: Floats) -> Lines:
        """From [value, cut] ordinates."""
        lines = fitted(np.ascontiguousarray((self._axles @ ordinates.T).T), self.breaks)
        if (band := self.route.band) is None:
            return lines
        own = ordinates[:, 2 - 2 * len(band.edges) :].reshape(len(ordinates), -1, 2)
        return lines._replace(band=Lines(own @ _TO_STRAIGHT, band.edges))
