"""A few eigenpairs of an operator on the degrees of freedom of a mesh."""

import inspect
from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from intrados.fem.assembly.mesh import Mesh
from intrados.numerics.arrays import Floats

Complex = NDArray[np.complex128]
_DENSE = 60  # degrees of freedom


def _draws(seed: int, blocks: int) -> Floats:
    return np.random.default_rng(seed).uniform(-1, 1, (blocks, 6))


_FIRST_DRAWS = _draws(0, 2048)  # to seed a generator takes longer than to factorise a small mesh


def start_vector(mesh: Mesh, seed: int = 0) -> Floats:
    """A [block, 6] vector with some of every mode in it, and the same in every run."""
    out, nodes, warping = np.zeros(mesh.held.shape), len(mesh.points), mesh.warping
    count = nodes + warping.stop - warping.start
    draws = _draws(seed, count) if seed or count > len(_FIRST_DRAWS) else _FIRST_DRAWS[:count]
    draws = draws / mesh.scale
    out[:nodes], out[warping] = draws[:nodes], draws[nodes:]
    return mesh.free(out)


def _arnoldi(
    apply: Callable[[Floats], Floats], start: Floats, count: int, which: Literal["LM", "LR"]
) -> tuple[NDArray[Any], NDArray[Any]]:
    from scipy.sparse.linalg import ArpackError, ArpackNoConvergence, LinearOperator, eigs

    # ARPACK draws a new vector when a subspace is used up. Recent scipy varies it by run, unless seeded.
    seeded: dict[str, Any] = {"rng": 0} if "rng" in inspect.signature(eigs).parameters else {}
    linear = LinearOperator((len(start),) * 2, matvec=apply, dtype=np.float64)
    try:
        found = eigs(linear, count, which=which, v0=start, ncv=2 * count + 6, tol=1e-5, maxiter=200, **seeded)
        return found[0], found[1]
    except ArpackNoConvergence as error:
        return error.eigenvalues, error.eigenvectors
    except ArpackError:  # a zero operator or a breakdown; the count of pivots tells which
        return np.empty(0), np.empty((len(start), 0))


def eigenpairs(
    mesh: Mesh, operator: Callable[[Floats], Floats], count: int, which: Literal["LM", "LR"]
) -> tuple[Complex, Floats]:
    """Up to `count` eigenvalues, largest in magnitude or in real part, and real [mode, block, 6] vectors.

    The two vectors of a complex pair are the real and the imaginary part of its eigenvector.
    """
    supports, free = mesh.topology.supports, np.flatnonzero(~mesh.held)
    # Pure numbers, so that the solver's measure of convergence does not depend on the units.
    scale, back = mesh.scales.ravel()[free], (~mesh.held / mesh.scales).ravel()
    source = np.maximum(np.cumsum(~mesh.held) - 1, 0)

    def spread(x: Floats) -> Floats:
        return supports.to_global((x[source] * back).reshape(-1, 6))

    def gather(x: Floats) -> Floats:
        return np.asarray(supports.to_own(x).ravel()[free] * scale)

    def apply(x: Floats) -> Floats:
        return gather(operator(spread(x)))

    if len(free) <= max(_DENSE, 2 * count + 6):
        values, vectors = np.linalg.eig(np.reshape([apply(x) for x in np.eye(len(free))], (len(free),) * 2).T)
    else:
        values, vectors = _arnoldi(apply, gather(operator(start_vector(mesh))), count, which)
    chosen = np.argsort(-np.abs(values) if which == "LM" else -values.real, kind="stable")[:count]
    real = [spread(vectors[:, i].imag if values[i].imag < 0 else vectors[:, i].real) for i in chosen]
    return np.asarray(values[chosen], dtype=np.complex128), np.reshape(real, (len(chosen), *mesh.held.shape))
