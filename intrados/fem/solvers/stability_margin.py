"""How much more load a stable state could take.

A mesh is too stiff, so it is still stable a little above the true critical load. Where the load does not
excite the mode, as in a straight column, no force or displacement shows this, and only the margin does.
"""

from intrados.fem.assembly.loading import place
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.newton import PathPoint, Ramp
from intrados.fem.solvers.stepper import Stepper, Trial

_AMPLE = 0.1  # above the error of a critical load on the coarsest mesh that can be accepted
_LEAST = 1e-6


class _Margin:
    """Closes in on the first unstable state by halving the step."""

    stride = _AMPLE

    def propose(self, point: PathPoint) -> Trial | None:
        ended = point.factor >= _AMPLE or self.stride <= max(point.factor / 64, _LEAST)
        return None if ended else Trial(self.stride * point.rate, point.factor + self.stride)

    def accepts(self, start: PathPoint, found: PathPoint | None) -> bool:
        stable = found is not None and found.tangent.unstable == 0
        self.stride /= 1 if stable else 2
        return stable


def stability_margin(solution: Solution) -> float:
    """The fraction by which the whole load can grow and stay stable, to 3% of itself, up to a tenth."""
    whole = solution.loads, place(solution.system.mesh, solution.loads)[0]
    ramp = Ramp(solution.system, whole, whole)
    start = ramp.linearise(solution.balance.state, 0.0, whole[1], decide=False)
    return min(max(Stepper(ramp, start).run(_Margin()).factor if start else 0.0, _LEAST), _AMPLE)
