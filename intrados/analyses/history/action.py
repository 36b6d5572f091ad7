"""What moves the structure, as the integration sees it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from intrados.analyses.history.gauges import Gauge, Part
from intrados.numerics.arrays import Floats, Ints

Static = TypeVar("Static")  # the static response of some rows
_BLOCK = 200_000  # numbers in each array of a block. Fewer cost time in Python, and more leave the cache

JUST_AFTER = 1e-6  # of a step: when a value is read that jumps at an instant


class Run(NamedTuple):
    """One history: a crossing, or the only one of a load or of a member that breaks."""

    vehicle: str | None = None
    speed: float | None = None


class Block(NamedTuple):
    """Some consecutive steps of a run, which has this place among those that were asked for."""

    run: int
    times: Floats
    static: Floats  # [step, row]
    modes: Floats  # [2, step, mode] see `Oscillators`


class Request(NamedTuple, Generic[Static]):
    """`step` gives the longest that will do at a speed, in seconds. Accelerations have no `static` rows."""

    static: Static | None
    misses: Floats  # [static row] by how much its peak may fall between steps
    modes: Ints
    step: Callable[[float | None], float]
    runs: Sequence[Run]
    rows: int

    @property
    def steps_at_once(self) -> int:
        return min(max(_BLOCK // max(len(self.modes), self.rows), 64), 8192)


def as_columns(vectors: Floats) -> Floats:
    """[dof, mode] from [mode, block, 6]."""
    return np.ascontiguousarray(vectors.reshape(len(vectors), -1).T)


class Action(ABC, Generic[Static]):
    """Amplitudes and static values are for its greatest factor, or for an axle of 1."""

    runs: list[Run]
    omega: Floats  # [mode]
    shapes: Floats  # [dof, mode]
    fundamental: float | None  # the lowest frequency that it excites, if that is known
    force: float  # its typical size
    motion: float  # the same, of its displacements as pure numbers
    scale: float = 1.0  # by about which amplitudes and static values are multiplied: the heaviest axle

    @abstractmethod
    def static(self, part: Part) -> Static: ...

    def refuse_absent(self, gauge: Gauge) -> None:
        """Raises ModelError if its place is not part of the structure that is in motion."""

    def remaining(self, part: Part) -> Part:
        """On the structure that is in motion."""
        return part

    @abstractmethod
    def static_in_modes(self, part: Part, modal: Floats) -> Static:
        """The part that the modes have, from their [row, mode] values."""

    @abstractmethod
    def joined(self, statics: list[Static]) -> Static:
        """The rows of each in turn."""

    @abstractmethod
    def sizes(self, static: Static) -> Floats:
        """[row] the largest of each."""

    @abstractmethod
    def swings(self, speed: float | None) -> Floats:
        """[mode] about the amplitude with which each vibrates."""

    @abstractmethod
    def blocks(self, request: Request[Static]) -> Iterator[Block]:
        """Those of each run come in order. All start from rest, and the start itself is left out."""
