"""The compiled loops of a history: axles on influence lines, the motion of each mode, and the peaks.

A mode's coordinate q obeys q'' + 2 xi w q' + w^2 q = w^2 g, where g is the value that its force would give it
at rest. Within a step g is linear, and the solution is exact. The line has the true mean of g, and not merely
its ends, so a force that jumps within a step does so at the right time.

The loops take `LANES` modes or lines at once, so the last axis of their arrays is `padded`.
"""

import math
from typing import NamedTuple

import numpy as np

from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.compiled import kernel
from intrados.numerics.packs import LANES, read, write


def _aligned(*shape: int) -> Floats:
    """An empty array of which no pack lies across two lines of the processor's cache."""
    room = np.empty((size := math.prod(shape)) + LANES)
    return room[-room.ctypes.data // room.itemsize % LANES :][:size].reshape(shape)


def padded(values: Floats) -> Floats:
    """With zeros at the end of its last axis, up to a multiple of `LANES`."""
    out = _aligned(*values.shape[:-1], -(-values.shape[-1] // LANES) * LANES)
    out[..., : values.shape[-1]], out[..., values.shape[-1] :] = values, 0.0
    return out


def _packs(values: Floats) -> Floats:
    return values.reshape(*values.shape[:-1], values.shape[-1] // LANES, LANES)


class Oscillators(NamedTuple):
    """Some modes in motion. They give q - g, which is the part that statics leaves out, and q''."""

    terms: Floats  # [7, mode] the free motion over a step; the lag behind a ramp; q'' per q - g, and per q'
    state: Floats  # [2, mode] q and q'
    step: float

    @classmethod
    def of(cls, omega: Floats, damping: float, step: float) -> "Oscillators":
        """At rest."""
        damped, decay = omega * np.sqrt(1 - damping**2), damping * omega
        fading = np.exp(-decay * step)
        cos, sin = fading * np.cos(damped * step), fading * np.sin(damped * step) / damped
        free = cos + decay * sin, sin, -(omega**2) * sin, cos - decay * sin
        terms = padded(np.array([*free, 2 * damping / omega, -(omega**2), -2 * decay]))
        return cls(terms, padded(np.zeros(terms[:2].shape)), step)

    def now(self, forces: Floats) -> Floats:
        """[2, 1, mode] what they give under these g."""
        beyond = self.state[0] - forces
        return np.array([beyond, self.terms[5] * beyond + self.terms[6] * self.state[1]])[:, None]

    def advance(self, forces: Floats, integrals: Floats) -> Floats:
        """[2, step, mode] after each step, from [step + 1, mode] g and its integral over the steps."""
        out = _aligned(2, len(forces) - 1, forces.shape[1])
        state, terms = _packs(self.state), _packs(self.terms)
        _advance(_packs(out), state, terms, _packs(forces), _packs(integrals), 1 / self.step)
        return out


@kernel
def _advance(out: Floats, state: Floats, terms: Floats, g: Floats, sums: Floats, per_step: float) -> None:
    for n in range(out.shape[1]):
        for i in range(out.shape[2]):
            last = read(g[n + 1, i])
            rise = last - read(g[n, i])
            rate = rise * per_step
            middle = read(sums[n + 1, i]) - read(sums[n, i]) - read(terms[4, i]) * rate
            q, v = read(state[0, i]) - (middle - 0.5 * rise), read(state[1, i]) - rate
            q, v = (
                read(terms[0, i]) * q + read(terms[1, i]) * v + (middle + 0.5 * rise),
                read(terms[2, i]) * q + read(terms[3, i]) * v + rate,
            )
            write(state[0, i], q)
            write(state[1, i], v)
            write(out[0, n, i], q - last)
            write(out[1, n, i], read(terms[5, i]) * (q - last) + read(terms[6, i]) * v)


class Passage(NamedTuple):
    """Influence lines as axles pass along them."""

    cubics: Floats  # [piece + 1, 5, line] the four coefficients, and then the area before the piece
    breaks: Floats

    @classmethod
    def of(cls, cubics: Floats, breaks: Floats) -> "Passage":
        """From those of `Lines`."""
        table = np.zeros((len(breaks), 5, len(cubics)))
        table[:-1, :4] = cubics.transpose(1, 2, 0)
        table[1:, 4] = ((cubics @ (1 / np.arange(1, 5))) * np.diff(breaks)).cumsum(axis=1).T
        return cls(padded(table), np.ascontiguousarray(breaks))

    def under(self, behind: Floats, loads: Floats, stride: float, steps: range) -> Floats:
        """[2, step + 1, line] the values, and their integrals over the steps.

        The first axle is at the start of the lane at step 0, and the others are so far `behind` it.
        """
        out = _aligned(2, len(steps) + 1, self.cubics.shape[2])
        pieces, weights = np.zeros(len(loads), dtype=np.int64), np.empty((len(loads), 9))
        _add_axles(
            _packs(out), _packs(self.cubics), self.breaks, behind, loads, stride, steps.start, pieces, weights
        )
        return out


@kernel
def _add_axles(
    out: Floats,
    cubics: Floats,
    breaks: Floats,
    behind: Floats,
    loads: Floats,
    stride: float,
    first: int,
    pieces: Ints,
    weights: Floats,
) -> None:
    """`pieces` and `weights` are room for each axle. Those from `front` to `back` are on the lane."""
    front, back, gone = 0, 0, 0.0
    for n in range(out.shape[1]):
        reached = stride * (first + n)
        while back < len(loads) and reached > behind[back]:
            back += 1
        while front < back and reached - behind[front] > breaks[-1]:
            gone += loads[front] / stride if n else 0.0  # only the changes of an integral count
            front += 1
        for a in range(front, back):
            while reached - behind[a] > breaks[pieces[a] + 1]:
                pieces[a] += 1
            along = reached - behind[a] - breaks[pieces[a]]
            x, power = along / (breaks[pieces[a] + 1] - breaks[pieces[a]]), loads[a]
            for k in range(4):
                weights[a, k], weights[a, 4 + k] = power, power * along / (stride * (k + 1))
                power *= x
            weights[a, 8] = loads[a] / stride
        for i in range(out.shape[2]):
            value, area = 0.0 * read(cubics[-1, 4, i]), gone * read(cubics[-1, 4, i])
            for a in range(front, back):
                c, w = cubics[pieces[a]], weights[a]
                c0, c1, c2, c3 = read(c[0, i]), read(c[1, i]), read(c[2, i]), read(c[3, i])
                value = value + (w[0] * c0 + w[1] * c1 + w[2] * c2 + w[3] * c3)
                area = area + (w[4] * c0 + w[5] * c1 + w[6] * c2 + w[7] * c3 + w[8] * read(c[4, i]))
            write(out[0, n, i], value)
            write(out[1, n, i], area)


@kernel
def track_peaks(peaks: Floats, when: Floats, values: Floats, times: Floats) -> None:
    """Lower the [2, row] peaks[0] and raise peaks[1] to the [step, row] `values`, and note their times."""
    for n in range(len(values)):
        time, passed = times[n], False
        for i in range(values.shape[1]):
            passed |= (values[n, i] < peaks[0, i]) | (values[n, i] > peaks[1, i])
        for i in range(values.shape[1] if passed else 0):
            value = values[n, i]
            when[0, i] = time if value < peaks[0, i] else when[0, i]
            when[1, i] = time if value > peaks[1, i] else when[1, i]
            peaks[0, i], peaks[1, i] = min(value, peaks[0, i]), max(value, peaks[1, i])
