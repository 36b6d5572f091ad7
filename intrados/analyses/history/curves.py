"""Forces that keep their pattern, times a factor that is linear between the points of a curve."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from intrados.analyses.history.action import JUST_AFTER, Action, Block, Request, Run, as_columns
from intrados.analyses.history.checks import too_many_steps
from intrados.analyses.history.gauges import Part
from intrados.analyses.history.oscillators import Oscillators, padded
from intrados.analyses.modal.basis import Basis
from intrados.analyses.modal.motions import SmallMotions
from intrados.errors import Fault, ModelError, SolveError
from intrados.fem.assembly.loading import place
from intrados.fem.results.response import Response
from intrados.fem.solvers.equilibrium import accept
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import with_taut_cables
from intrados.loads.table import combine
from intrados.numerics.arrays import Floats

_SMALL = 1e-6  # a motion, or a share of the initial forces, over which the response is differenced
_LEFT = 1e-8  # of the static displacement: what the modes leave is then only their own error
_FEWEST_STEPS = 200


def _until(curve: Sequence[tuple[float, float]], duration: float) -> tuple[Floats, Floats]:
    """The times and factors of a curve that ends at `duration`."""
    times, factors = np.array(curve).T
    kept = int(np.searchsorted(times, duration))
    last = np.interp(duration, times[kept - 1 : kept + 1], factors[kept - 1 : kept + 1])
    return np.append(times[:kept], duration), np.append(factors[:kept], last)


def _next_mode(motions: SmallMotions, rest: Floats) -> tuple[float, Floats]:
    """One step of inverse iteration from `rest`: the square of a circular frequency, and a unit mass."""
    pushed = motions.mass.times(rest)
    vector = motions.tangent.solve(pushed)
    mass = np.vdot(vector, motions.mass.times(vector))
    return float(np.vdot(vector, pushed) / mass), vector / np.sqrt(mass)


def _stand_in(basis: Basis, displacement: Floats) -> tuple[float, Floats] | None:
    """As `_next_mode`, from the part of a displacement that the modes lack; None if they lack nothing."""
    motions, vectors = basis.motions, basis.vectors

    def less_modes(x: Floats) -> Floats:
        return x - np.tensordot(np.tensordot(vectors, motions.mass.times(x), 2), vectors, 1)

    def size(x: Floats) -> float:
        return math.sqrt(abs(np.vdot(x, motions.mass.times(x))))

    if size(rest := less_modes(displacement)) <= _LEFT * size(displacement):
        return None
    vector = less_modes(less_modes(_next_mode(motions, less_modes(rest))[1]))
    vector /= size(vector)
    return max(float(np.vdot(vector, motions.stiffness.times(vector))), float(basis.squares[-1])), vector


class Pattern(Action[Floats]):
    """`displacement` is the static one under a factor of 1.

    After the modes of the basis may come one shape that stands for all the others. It serves only to judge
    whether enough are used.
    """

    def __init__(self, basis: Basis, displacement: Floats, curve: Sequence[tuple[float, float]]) -> None:
        motions, mesh, self._job = basis.motions, basis.motions.mesh, basis.motions.job
        self.displacement, self.runs = displacement, [Run()]
        self.times, self._factors = _until(curve, self._job.spec.duration)
        forces, squares, vectors = motions.stiffness.times(displacement), basis.squares, basis.vectors
        if not np.vdot(displacement, motions.mass.times(displacement)) > 0:
            raise SolveError("no mass is set in motion. Check that the load acts on something that can move")
        if not self._job.spec.modes and (further := _stand_in(basis, displacement)):
            squares, vectors = np.append(squares, further[0]), np.concatenate([vectors, further[1][None]])
        self.omega, self.shapes = np.sqrt(squares), as_columns(vectors)
        # g of `oscillators`. From the mass, that of a high mode would be swamped by any trace of a low one.
        self.modal_forces = forces.ravel() @ self.shapes / squares
        self.fundamental = math.sqrt(_next_mode(motions, displacement)[0]) / (2 * np.pi)
        self._greatest, self.last_factor = float(np.abs(self._factors).max()), float(self._factors[-1])
        self.force = self._greatest * mesh.force(forces[: len(mesh.points)])
        self.motion = self._greatest * mesh.motion(displacement)

    def static_in_modes(self, part: Part, modal: Floats) -> Floats:
        return modal @ self.modal_forces

    def joined(self, statics: list[Floats]) -> Floats:
        return np.concatenate(statics)

    def sizes(self, static: Floats) -> Floats:
        return self._greatest * np.abs(static)

    @property
    def jumps(self) -> bool:
        return bool(np.diff(self._factors, prepend=0.0)[np.diff(self.times, prepend=0.0) == 0].any())

    @cached_property
    def amplitudes(self) -> Floats:
        """[mode] about how far it swings, over its static response to a factor of 1."""
        rises, spans = np.diff(self._factors, prepend=0.0), np.diff(self.times, prepend=0.0)
        sudden, slopes = np.abs(rises[spans == 0]).max(), np.abs(rises[spans > 0]) / spans[spans > 0]
        return np.asarray(np.minimum(self._greatest, sudden + 2 * slopes.max() / self.omega))

    def swings(self, speed: float | None) -> Floats:
        return np.asarray(np.abs(self.modal_forces) * self.amplitudes)

    def _stretches(self) -> Iterator[tuple[Floats, Floats]]:
        """The times and factors of each part of the curve with no jump, and with evenly spaced points."""
        spans = np.diff(self.times)
        starts = np.flatnonzero(np.append(True, np.abs(np.diff(spans)) > 1e-9 * spans[1:])).tolist()
        for first, last in zip(starts, [*starts[1:], len(spans)], strict=True):
            if spans[first]:
                yield self.times[first : last + 1], self._factors[first : last + 1]

    def blocks(self, request: Request[Floats]) -> Iterator[Block]:
        """The points of the curve are all among the steps."""
        duration = self.times[-1]
        longest = min(request.step(None), duration / _FEWEST_STEPS)
        if cause := too_many_steps(duration, longest):
            place = ("analyses", self._job.name, "duration")
            raise ModelError([Fault(place, f"{cause}; give a shorter one, or a few `modes`")])
        g = padded(self.modal_forces[request.modes])
        static = np.empty(0) if request.static is None else request.static
        state, reached = np.zeros((2, len(g))), 0.0
        for times, factors in self._stretches():
            count = (len(times) - 1) * math.ceil((times[1] - times[0]) / longest)
            step = (times[-1] - times[0]) / count
            modes = Oscillators.of(self.omega[request.modes], self._job.spec.damping, step)
            modes = modes._replace(state=state)
            if factors[0] != reached:
                now = modes.now(factors[0] * g)
                yield Block(0, times[:1] + JUST_AFTER * step, np.outer(factors[:1], static), now)
            for first in range(0, count, request.steps_at_once):
                at = times[0] + step * np.arange(first, min(first + request.steps_at_once, count) + 1)
                now = np.interp(at, times, factors)
                found = modes.advance(np.outer(now, g), np.outer(now.cumsum() - now / 2, g))
                yield Block(0, at[1:], np.outer(now[1:], static), found)
            reached = factors[-1]


class TimedLoad(Pattern):
    def __init__(self, basis: Basis) -> None:
        self._motions, self._loads = (
            basis.motions,
            basis.motions.job.structure.loads(basis.motions.job.spec.load),
        )
        super().__init__(basis, self._solved[0], basis.motions.job.spec.curve)

    @cached_property
    def _solved(self) -> tuple[Floats, Response, float]:
        """The static displacement; and the response to a factor on the load, with that factor."""
        motions, structure = self._motions, self._motions.job.structure
        if not motions.held:
            taut = FirstOrder(replace(motions.mesh, topology=with_taut_cables(structure)))
            solution = taut.solve(self._loads)
            return solution.state.u, Response(structure, solution), 1.0
        held = motions.held.solution
        before, added = place(held.mesh, held.loads, self._loads)

        def pushed(factor: float) -> Floats:
            return held.system.balance(held.order, held.state, before.plus(factor, added)).residual

        still = pushed(0.0)
        factor = min(1.0, 100 * _SMALL * held.force_scale / (held.mesh.force(still - pushed(1.0)) or 1.0))
        displacement = motions.tangent.solve(still - pushed(factor)) / factor
        factor = min(factor, _SMALL / (held.mesh.motion(displacement) or 1.0))
        loads, loading = combine([(1.0, held.loads), (factor, self._loads)]), before.plus(factor, added)
        balance = held.system.balance(held.order, held.state.moved(displacement, factor), loading)
        return (
            displacement,
            Response(structure, accept(held.system, held.order, loads, loading, balance)),
            factor,
        )

    def static(self, part: Part) -> Floats:
        _, response, factor = self._solved
        return (part.read(response) - (part.read(self._motions.held) if self._motions.held else 0.0)) / factor
