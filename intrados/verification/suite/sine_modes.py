"""The motion of a simple beam as a sum of its sine modes, each in closed form. Movement is positive down."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


class SimpleBeam(NamedTuple):
    span: float
    stiffness: float  # EI
    mass: float  # per length
    damping: float = 0.0

    @property
    def modal_mass(self) -> float:
        return self.mass * self.span / 2

    def circular_frequency(self, mode: int) -> float:
        return (mode * math.pi / self.span) ** 2 * math.sqrt(self.stiffness / self.mass)

    def _root(self, mode: int) -> complex:
        """A mode's free vibration is the real part of a multiple of exp(root t)."""
        return self.circular_frequency(mode) * complex(-self.damping, math.sqrt(1 - self.damping**2))

    def _under_sine(self, mode: int, rate: float, t: Floats) -> Floats:
        """[movement or acceleration, time] under a modal force of sin(rate t), from rest at t = 0."""
        root, omega = self._root(mode), self.circular_frequency(mode)
        steady = -1j / (self.modal_mass * complex(omega**2 - rate**2, 2 * self.damping * omega * rate))
        free = complex(-steady.real, ((1j * rate * steady).real - steady.real * root.real) / root.imag)
        since = t.clip(0)
        forced, dying = steady * np.exp(1j * rate * since), free * np.exp(root * since)
        return np.asarray(np.real([forced + dying, root**2 * dying - rate**2 * forced]) * (t > 0))

    def crossed(self, load: float, offsets: Floats, speed: float, t: Floats, modes: int) -> Floats:
        """[movement or acceleration, time] at midspan under equal axles, by Frýba's series.

        An axle gives each mode a sine of force. A second sine, from the time when it leaves, cancels that.
        """
        found = np.zeros((2, len(t)))
        for mode in range(1, modes + 1, 2):
            rate, sign = mode * math.pi * speed / self.span, (-1) ** (mode // 2)
            for start in (*offsets, *(offsets + self.span)):
                found += sign * load * self._under_sine(mode, rate, t - start / speed)
        return found

    def released(self, force: float, t: Floats, modes: int) -> Floats:
        """The movement at midspan after a force that held it up there is taken away at once."""
        found = np.full(len(t), force * self.span**3 / (48 * self.stiffness))
        for mode in range(1, modes + 1, 2):
            root, static = self._root(mode), force / (self.modal_mass * self.circular_frequency(mode) ** 2)
            found -= static * np.real(complex(1, root.real / root.imag) * np.exp(root * t))
        return found

    def at_resonance(self, line_load: float) -> float:
        """The steady acceleration of the first mode, under an even load that pulses at its frequency."""
        return line_load * 2 * self.span / math.pi / (2 * self.damping * self.modal_mass)


def hslm_a(coaches: int, length: float, bogie: float) -> Floats:
    """The distance of each axle from the first, in metres."""
    head = [3, 11, 3, 3.525, bogie, length - 1.5 * bogie - 1.7625]
    return np.cumsum([0, *head, *[bogie, length - bogie] * coaches, bogie, *head[::-1]], dtype=float)
