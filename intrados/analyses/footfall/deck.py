"""The surface that people walk on: its area, the weight of a crowd on it, and how it moves in a mode."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from intrados.analyses.participation import Equilibrium
from intrados.loads.table import Loads
from intrados.numerics.arrays import Floats, cross, unit

UP = np.array([0.0, 0.0, 1.0])


class DeckMotion(NamedTuple):
    areas: Floats  # [point] in plan
    of_mode: Callable[[int], Floats]  # [point, direction] vertical, lateral and longitudinal


def walking_axes(along: Floats) -> Floats:
    """[..., 3, 3] rows that point up, to the left, and level along the deck."""
    ahead = unit(along * [1.0, 1.0, 0.0])
    up = np.broadcast_to(UP, ahead.shape)
    return np.stack([up, cross(up, ahead), ahead], axis=-2)


class Deck(ABC):
    area: float  # in plan

    @abstractmethod
    def weights(self, pressure: float) -> Loads:
        """Of a crowd with this weight per area."""

    @abstractmethod
    def motion(self, about: Equilibrium, vectors: Floats) -> DeckMotion:
        """In the modes with these [mode, block, 6] vectors."""
