"""How far the load on a stable state can grow, which mesh refinement has to know.

A mesh is too stiff, so it is still stable a little above the true critical load. Where the load does not
excite the mode, as in a straight column, no force or displacement shows this, and only the margin does.
The margin has only to be known well enough to be sure that there is some.
"""

import numpy as np

from intrados.fem.assembly.loading import Loading, place
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.estimate import Probe
from intrados.fem.solvers.newton import PathPoint, Ramp
from intrados.fem.solvers.stepper import Stepper, Trial

AMPLE = 0.1  # a margin that is above the error of a critical load on the coarsest acceptable mesh
_LEAST = 1e-6
_SIZE = 200.0  # times a margin: what its change is measured against, so that a quarter is allowed


class _Margin:
    """Closes in on the first unstable state by halving the step."""

    stride = AMPLE

    def propose(self, point: PathPoint) -> Trial | None:
        ended = point.factor >= AMPLE or self.stride <= max(point.factor / 64, _LEAST)
        return None if ended else Trial(self.stride * point.rate, point.factor + self.stride)

    def accepts(self, start: PathPoint, found: PathPoint | None) -> bool:
        stable = found is not None and found.tangent.unstable == 0
        self.stride /= 1 if stable else 2
        return stable


def margin_of(solution: Solution, loading: Loading | None = None) -> float:
    """The fraction by which the whole load can grow and stay stable, to 3% of itself, up to `AMPLE`."""
    whole = solution.loads, loading or place(solution.mesh, solution.loads)[0]
    ramp = Ramp(solution.system, whole, whole)
    start = ramp.linearise(solution.state, 0.0, whole[1], decide=False)
    reached = Stepper(ramp, start).run(_Margin()).factor if start else 0.0
    return min(max(reached, _LEAST), AMPLE)


def probe_margin(margin: float) -> Probe:
    return np.array([margin]), np.array([_SIZE * margin])
