"""Follows some values through the runs of an action, with the modes and the step that they need.

    value = initial + static(t) + the sum over the modes of (its value in the mode) (q - g)

So the modes that are left out still give their static part. An acceleration has only the sum, of q''.
"""

from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from intrados.analyses.history.action import Action, Block, Request, Run
from intrados.analyses.history.oscillators import padded, track_peaks
from intrados.model.schema.history import LONGEST_STEP
from intrados.numerics.arrays import Floats, Ints

# How closely a gauge is followed. A "rough" one is read only at some steps. Of an "overall" one, only the
# largest size in any row is wanted, so a rough reading of some rows picks the steps at which all are read.
Care = Literal["full", "overall", "rough"]
_STEPS = LONGEST_STEP * 2 ** (-np.arange(180) / 6)
_AT_WORST = 3  # times the tolerance: what may be lost where every part is taken at its worst
_SKIP = 3  # steps, or rows, to each one of a rough reading
_NEAR = 0.7  # of the largest rough reading so far: one that is lower cannot be beside the peak


class Readings(NamedTuple):
    """The rows of one gauge. Its peak may fall between steps, or lack slight modes, by `tolerance` of it."""

    initial: Floats  # [row]
    modal: Floats  # [row, mode]
    static: Any  # in the form that the action has; None for accelerations
    places: list[str]  # in words
    tolerance: float
    noise: float = 0.0  # a change below which nothing needs to be right
    care: Care = "full"

    @property
    def is_acceleration(self) -> bool:
        return self.static is None

    @property
    def dropped(self) -> float:
        """What the modes that are too slight to follow could add, were they all to peak together.

        The change that they really make is about a twentieth of that.
        """
        return _AT_WORST * self.tolerance * (1 if self.is_acceleration else 4)


class Peaks(NamedTuple):
    """Each is [run, 2, row], with the least first. The values are changes from the initial state."""

    values: Floats
    times: Floats


class _Group(NamedTuple):
    """Rows that are read alike."""

    modal: Floats  # [mode, row]
    static: slice | None  # of the action's rows
    care: Care
    rough: NDArray[np.float32]  # [mode, row] for a rough reading, in which single precision is twice as quick

    def values(self, block: Block, steps: slice | Ints = slice(None)) -> Floats:
        if self.static is None:
            return block.modes[1, steps] @ self.modal
        if self.care == "rough":
            return block.modes[0, steps].astype(np.float32) @ self.rough + block.static[steps, self.static]
        return block.modes[0, steps] @ self.modal + block.static[steps, self.static]

    def steps_of(self, block: Block, peaks: Floats) -> slice | Ints:
        """Those to be read, when its [2, row] peaks so far are these."""
        if self.care != "overall":
            return slice(None, None, _SKIP if self.care == "rough" else 1)
        sizes = np.abs(block.modes[1, ::_SKIP].astype(np.float32) @ self.rough).max(axis=1)
        near = np.flatnonzero(sizes >= _NEAR * max(sizes.max(), np.abs(peaks).max()))
        if not len(near):
            return near
        steps = (_SKIP * near[:, None] + np.arange(1 - _SKIP, _SKIP)).clip(0, len(block.times) - 1)
        return np.unique(steps)


class _Need(NamedTuple):
    """What one gauge asks of the integration."""

    modes: Ints
    weights: Floats  # [mode] its largest value in the mode, over about the largest that it reads
    size: float


class Watch:
    """Its gauges share each pass through the runs. `rows` are those of each, among the `Peaks`."""

    def __init__(self, action: Action[Any], gauges: list[Readings]) -> None:
        self._action, self._gauges, self._steps = action, gauges, dict[float | None, float]()
        self._needs = [self._need(one) for one in gauges]
        self.modes = np.unique(np.concatenate([one.modes for one in self._needs]))
        kinds = [(one.is_acceleration, one.care) for one in gauges]
        order = sorted(range(len(gauges)), key=kinds.__getitem__)
        ends = np.cumsum([len(gauges[i].initial) for i in order])[np.argsort(order)].tolist()
        self.rows = [slice(end - len(one.initial), end) for one, end in zip(gauges, ends, strict=True)]
        self._groups = [self._group([i for i in order if kinds[i] == kind]) for kind in sorted(set(kinds))]
        steady = [i for i in order if not gauges[i].is_acceleration]
        self._static = action.joined([gauges[i].static for i in steady]) if steady else None
        misses = (
            np.full(len(gauges[i].initial), _AT_WORST * gauges[i].tolerance * self._needs[i].size)
            for i in steady
        )
        self._misses = np.concatenate([np.empty(0), *misses])

    def _swings(self, gauge: Readings, speed: float | None) -> Floats:
        return self._action.swings(speed) * (self._action.omega**2 if gauge.is_acceleration else 1.0)

    def _need(self, gauge: Readings) -> _Need:
        modal, swings = np.abs(gauge.modal), self._swings(gauge, self._action.runs[-1].speed)
        size = max(float(np.linalg.norm(modal * swings, axis=1).max()), gauge.noise / self._action.scale)
        if not gauge.is_acceleration:
            size = max(size, self._action.sizes(gauge.static).max())
        weights = modal.max(axis=0) / (size or 1.0)
        order = np.argsort(shares := weights * swings)
        return _Need(order[shares[order].cumsum() > gauge.dropped], weights, size or 1.0)

    def _group(self, chosen: list[int]) -> _Group:
        first, rows = self._gauges[chosen[0]], slice(self.rows[chosen[0]].start, self.rows[chosen[-1]].stop)
        modal = padded(np.concatenate([self._gauges[i].modal[:, self.modes] for i in chosen])).T.copy()
        some = np.append(np.arange(0, modal.shape[1] - 1, _SKIP if first.care == "overall" else 1), -1)
        rough = np.ascontiguousarray(modal[:, some[: len(some) * (first.care != "full")]], dtype=np.float32)
        return _Group(modal, None if first.is_acceleration else rows, first.care, rough)

    def step(self, speed: float | None) -> float:
        if speed not in self._steps:
            self._steps[speed] = self._step(speed)
        return self._steps[speed]

    def _step(self, speed: float | None) -> float:
        """A mode of amplitude a loses up to a (w dt)^2 / 8 between steps, and they seldom peak together."""
        lost, count = np.minimum((_STEPS[:, None] * self._action.omega) ** 2 / 8, 1.0), 0
        for gauge, (modes, weights, _) in zip(self._gauges, self._needs, strict=True):
            shares = (weights * self._swings(gauge, speed))[modes]
            if gauge.is_acceleration:  # which falls with the speed, as a whole
                shares /= np.linalg.norm(shares) or 1.0
            too_long = np.count_nonzero(np.linalg.norm(lost[:, modes] * shares, axis=1) > gauge.tolerance)
            count = max(count, int(too_long))
        return float(_STEPS[min(count, len(_STEPS) - 1)])

    def _blocks(self, runs: Sequence[Run]) -> Iterator[Block]:
        rows = max(one.stop for one in self.rows)
        return self._action.blocks(Request(self._static, self._misses, self.modes, self.step, runs, rows))

    def peaks(self, runs: Sequence[Run], *, static: bool = False) -> Peaks:
        """With `static`, those of the static part alone, at the same steps."""
        found = [np.zeros((2, len(runs), 2, group.modal.shape[1])) for group in self._groups]
        for block in self._blocks(runs):
            for group, (peaks, when) in zip(self._groups, (one[:, block.run] for one in found), strict=True):
                if static and group.static:
                    track_peaks(peaks, when, block.static[:, group.static].copy(), block.times)
                elif not static and len(times := block.times[steps := group.steps_of(block, peaks)]):
                    track_peaks(peaks, when, group.values(block, steps), np.ascontiguousarray(times))
        return Peaks(*np.concatenate(found, axis=3))

    def series(self, run: Run, row: int) -> tuple[Floats, Floats, Floats]:
        """The times, the changes of one row, and their static part."""
        ends = np.cumsum([group.modal.shape[1] for group in self._groups])
        group, parts = self._groups[number := int(np.searchsorted(ends, row, "right"))], [np.zeros((3, 1))]
        for block in self._blocks([run]):
            static = block.static[:, row] if group.static else np.zeros(len(block.times))
            parts.append(np.array([block.times, group.values(block)[:, row - ends[number]], static]))
        times, values, static = np.concatenate(parts, axis=1)
        return times, values, static
