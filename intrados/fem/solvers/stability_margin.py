"""How much more load a stable state could take.

A mesh is too stiff, so it is still stable a little above the true critical load. Where the load does not
excite the mode, as in a straight column, no force or displacement shows this, and only the reserve does.
"""

from intrados.fem.assembly.loading import place
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.newton import Ramp

_AMPLE = 0.1  # above the error of a critical load on the coarsest mesh that can be accepted
_LEAST = 1e-6


def reserve(solution: Solution) -> float:
    """The share by which the whole load can grow and stay stable, to 3% of itself, up to a tenth."""
    whole = solution.loads, place(solution.system.mesh, solution.loads)[0]
    ramp = Ramp(solution.system, whole, whole)
    point = ramp.linearise(solution.balance.state, 0.0, whole[1], decide=False)
    stride = _AMPLE
    while point and point.factor < _AMPLE and stride > max(point.factor / 64, _LEAST):
        state = ramp.advance(point, stride * point.rate, stride)
        found = ramp.correct(state, point.factor + stride, exact=True)
        if found and found.tangent.unstable == 0:
            point = found
        else:
            stride /= 2
    return min(max(point.factor if point else 0.0, _LEAST), _AMPLE)
