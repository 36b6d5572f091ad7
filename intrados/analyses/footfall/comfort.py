"""The steady response of each mode to a stream of walkers, and what may make it unsafe.

The load per area is P psi n' cos(2 pi f t), with the sign of the mode. For a shape x of unit mass,

    acceleration = P psi n' integral(|x|) max|x| / (2 damping)
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from intrados.analyses.footfall import hivoss
from intrados.analyses.footfall.deck import DeckMotion
from intrados.analyses.footfall.hivoss import DIRECTIONS, LATERAL
from intrados.analyses.table import figures
from intrados.model import Units, unit_label
from intrados.model.units import size_of
from intrados.numerics.arrays import Floats

UNCERTAIN = 0.05  # of a frequency: a bridge as built is often as far from its model
_NEIGHBOURS = 0.2  # of a frequency: modes that are further apart add little to one another
_WORTH_SAYING = 1.1  # times the greatest acceleration of a mode alone
_STILL = 1e-5  # of the greatest motion of the deck in any mode: less is the eigensolver's error


class Stream(NamedTuple):
    density: float  # per square metre
    area: float  # in the model's units
    damping: float
    units: Units

    @property
    def metre(self) -> float:
        return 1 / size_of(self.units.length)

    @property
    def walkers(self) -> float:
        return self.density * self.area / self.metre**2

    @property
    def pressures(self) -> Floats:
        """[direction] P n'."""
        in_step = hivoss.in_step(self.density, self.walkers, self.damping)
        return np.asarray(hivoss.FORCES / size_of(self.units.force) * in_step / self.area)

    @property
    def weight(self) -> float:
        """Of the walkers on a unit of area."""
        return hivoss.WALKER / size_of(self.units.force) * self.walkers / self.area


@dataclass(frozen=True)
class Comfort:
    """One mode under the stream. Accelerations are the greatest on the deck, in lengths per second squared.

    `direction` is that of the force that drives it most, and `psi` the reduction of that force. With no such
    force it is that in which the deck moves most. `critical_walkers` is None unless the mode can lock in.
    """

    frequency: float
    direction: str
    psi: float
    vertical: float
    lateral: float
    longitudinal: float
    comfort_class: int
    critical_walkers: float | None
    lock_in_ratio: float

    @property
    def accelerations(self) -> Floats:
        return np.array([self.vertical, self.lateral, self.longitudinal])

    @property
    def acceleration(self) -> float:
        return float(self.accelerations.max())


class Resonances:
    """The modes with these `frequencies`, each of unit mass."""

    def __init__(self, stream: Stream, frequencies: Floats, motion: DeckMotion) -> None:
        self._stream, self._frequencies, self._motion = stream, frequencies, motion
        shapes = (np.abs(motion.of_mode(i)) for i in range(len(frequencies)))
        sums = np.array([[x.max(axis=0), motion.areas @ x, motion.areas @ x**2] for x in shapes])
        sums *= sums[:, :1] > _STILL * sums[:, 0].max()
        self._peaks, self._integrals, self.squares = sums.swapaxes(0, 1)  # each [mode, direction]
        self.comforts = tuple(self.at(i, one) for i, one in enumerate(frequencies.tolist()))

    def _critical(self, i: int, frequency: float) -> float:
        stream = self._stream
        kilogram = size_of(stream.units.length) / size_of(stream.units.force)
        mean_square = self.squares[i, LATERAL] * kilogram / stream.area
        return hivoss.critical_walkers(frequency, stream.damping, mean_square)

    def at(self, i: int, frequency: float) -> Comfort:
        """Mode i, were this its frequency. Each direction of the force is a load case of its own."""
        stream, psi, critical, ratio = self._stream, hivoss.reduction(frequency), None, 0.0
        forces = stream.pressures * psi * self._integrals[i]
        way = int(forces.argmax() if forces.any() else self._peaks[i].argmax())
        peaks = forces[way] * self._peaks[i] / (2 * stream.damping)
        if hivoss.LOCKING[0] <= frequency <= hivoss.LOCKING[1] and self.squares[i, LATERAL]:
            critical = self._critical(i, frequency)
            ratio = max(stream.walkers / critical, float(peaks[LATERAL]) / stream.metre / hivoss.TRIGGER)
        worst = int(hivoss.classes(peaks / stream.metre).max())
        x, y, z = peaks.tolist()
        return Comfort(frequency, DIRECTIONS[way], float(psi[way]), x, y, z, worst, critical, ratio)

    def _words(self, way: int, acceleration: float) -> str:
        stream = self._stream
        rank = hivoss.classes(np.full(3, acceleration / stream.metre))[way]
        size = f"{figures(acceleration, 3)} {unit_label('acceleration', stream.units)}"
        return f"the {DIRECTIONS[way]} acceleration would be {size}, in comfort class {rank}"

    def _shifted(self) -> Iterator[tuple[int, Comfort]]:
        """Each mode, at the frequencies near its own at which it may be worst."""
        for i, frequency in enumerate(self._frequencies.tolist()):
            ends = frequency * (1 - UNCERTAIN), frequency * (1 + UNCERTAIN)
            corners = hivoss.CORNERS[(ends[0] < hivoss.CORNERS) & (ends[1] > hivoss.CORNERS)]
            yield from ((i, self.at(i, one)) for one in (*ends, *corners.tolist()))

    def _near_a_range(self) -> Iterator[str]:
        metre, shifted = self._stream.metre, list(self._shifted())
        ranks = hivoss.classes(worst_of(self.comforts) / metre)

        def cause(i: int, other: Comfort) -> str:
            own, change = self._frequencies[i], other.frequency / self._frequencies[i] - 1
            return (
                f"mode {i + 1} is at {own:.3f} Hz, and a bridge as built can differ from its model by "
                f"{UNCERTAIN:.0%}: at {other.frequency:.3f} Hz, which is {abs(change):.1%} "
                f"{'higher' if change > 0 else 'lower'},"
            )

        for way in range(3):
            i, other = shifted[int(np.argmax([one.accelerations[way] for _, one in shifted]))]
            if hivoss.classes(other.accelerations / metre)[way] > ranks[way]:
                yield f"{cause(i, other)} {self._words(way, other.accelerations[way])}"
        if max(one.lock_in_ratio for one in self.comforts) <= 1:
            i, other = max(shifted, key=lambda pair: pair[1].lock_in_ratio)
            if other.lock_in_ratio > 1:
                yield f"{cause(i, other)} walkers could lock in, with a ratio of {other.lock_in_ratio:.3f}"
            else:
                yield from self._locking_beyond_the_guide()

    def _locking_beyond_the_guide(self) -> Iterator[str]:
        low = np.flatnonzero(
            (self._frequencies < hivoss.EVER_LOCKING) & (self.squares[:, LATERAL] > 0)
        ).tolist()
        fewest, i = min(((self._critical(i, self._frequencies[i]), i) for i in low), default=(np.inf, 0))
        if fewest < self._stream.walkers:
            yield (
                f"mode {i + 1} sways at {self._frequencies[i]:.3f} Hz, outside the range in which HiVoSS "
                f"checks lock-in. That may still happen below {hivoss.EVER_LOCKING} Hz, and "
                f"{figures(fewest, 3)} walkers would cancel the damping of this mode"
            )

    def _together(self, i: int, near: list[int]) -> Floats:
        """[direction] the greatest acceleration of these modes together, under the load that suits mode i."""
        stream, motion, own = self._stream, self._motion, self.comforts[i]
        way = DIRECTIONS.index(own.direction)
        load = stream.pressures[way] * own.psi * motion.areas * np.sign(motion.of_mode(i)[:, way])
        total = np.zeros((len(load), 3), dtype=complex)
        for j in near:
            shape, ratio = motion.of_mode(j), own.frequency / self._frequencies[j]
            total += load @ shape[:, way] * ratio**2 / (1 - ratio**2 + 2j * stream.damping * ratio) * shape
        return np.asarray(np.abs(total).max(axis=0))

    def _close_together(self) -> Iterator[str]:
        alone, moves = worst_of(self.comforts), self._peaks.max(axis=1)
        # An acceleration well within the best class is not worth a warning, however it grows.
        least = np.maximum(_WORTH_SAYING * alone, hivoss.LIMITS[:, 0] * self._stream.metre / 2)
        found = []
        for i, own in enumerate(self.comforts):
            near = np.flatnonzero((np.abs(self._frequencies / own.frequency - 1) < _NEIGHBOURS) & (moves > 0))
            if own.acceleration and len(near) > 1:
                found.append((i, self._together(i, near.tolist())))
        if not found:
            return
        i, peaks = max(found, key=lambda pair: (pair[1] / least).max())
        if (peaks > least)[way := int((peaks / least).argmax())]:
            yield (
                f"other modes lie close to mode {i + 1}, at {self._frequencies[i]:.3f} Hz, and respond with "
                f"it. The table takes each alone; together {self._words(way, peaks[way])}"
            )

    def warnings(self) -> tuple[str, ...]:
        return (*self._near_a_range(), *self._close_together())


def worst_of(comforts: Sequence[Comfort]) -> Floats:
    """[direction] the greatest acceleration."""
    return np.asarray(np.max([one.accelerations for one in comforts], axis=0))
