"""Linear least squares with bounds on some linear functions of the unknowns."""

import numpy as np
from scipy.optimize import nnls

from intrados.errors import SolveError
from intrados.numerics.arrays import Bools, Floats, largest, norm

# Of the greatest singular value. A combination of the unknowns that does less is hardly decided by the
# targets, so it is drawn towards zero; the others are not biased at all.
_WEAK = 1e-3
_INFEASIBLE = 1e-12  # reached when the bounds ask for a million times the distance to the farthest of them
_LOST = "rounding hides which bounds on the forces bind. Widen `least` and `most`, or add a target"


class InfeasibleError(Exception):
    def __init__(self, rows: Bools) -> None:
        self.rows = rows


def least_squares(a: Floats, b: Floats, g: Floats, h: Floats) -> tuple[Floats, Bools]:
    """The x of least |a x - b| for which g x >= h, and the rows of g that bind.

    Where several are about as good, it is the shortest. With a = U S V', the singular values in S are raised
    to a floor, which adds a penalty on the weak directions alone. In z = S V' (x - unbounded x) the problem
    is to find the nearest point of a polyhedron, whose dual is least squares with unknowns that are not
    negative (Lawson and Hanson's LSI and LDP). So g may be singular, as it is where statics fixes a force.
    """
    count = a.shape[1]
    padding = max(count - len(a), 0)
    u, s, vt = np.linalg.svd(np.pad(a, ((0, padding), (0, 0))), full_matrices=False)
    raised = np.maximum(s, _WEAK * s[0])
    back = vt.T / raised
    x = back @ (s / raised * (u[: len(b)].T @ b))
    short, normals = h - g @ x, g @ back
    if not (short > 0).any():
        return x, np.zeros(len(h), dtype=bool)
    sizes = norm(normals)
    if (fixed := (sizes == 0) & (short > 0)).any():
        raise InfeasibleError(fixed)
    sizes[sizes == 0] = 1.0
    farthest = (short / sizes).max()
    dual = np.vstack([normals.T, short / farthest]) / sizes
    columns = norm(dual.T)
    columns[columns == 0] = 1.0
    aim = np.append(np.zeros(count), 1.0)
    try:
        # `lsq_linear` stops early on this dual, far from the answer, where the problem is ill-conditioned.
        found = nnls(dual / columns, aim, maxiter=50 * len(h))[0]
    except RuntimeError:
        raise SolveError(_LOST) from None
    residual, binding = dual @ (found / columns) - aim, found > 0
    if -residual[-1] < _INFEASIBLE:
        raise InfeasibleError(found > 1e-6 * found.max())
    # The dual tells which rows bind; solving for those directly keeps more digits than its residual has.
    z = np.linalg.lstsq(normals[binding] / sizes[binding, None], (short / sizes)[binding])[0]
    if ((short - normals @ z) / sizes).max() > 1e-6 * max(farthest, largest(z)):
        raise SolveError(_LOST)
    return x + back @ z, binding
