"""The modes in which a free body strains. Those in which it moves rigidly, at no frequency, are left out."""

import numpy as np

from intrados.analyses.modal.motions import SmallMotions
from intrados.errors import SolveError
from intrados.fem.assembly.system import Matrix
from intrados.fem.solvers.eigenpairs import start_vector
from intrados.fem.solvers.eigenproblem import Eigenpairs, Eigenproblem
from intrados.fem.solvers.tangent import Tangent

_AT_REST = 1e-3  # of the first true eigenvalue: what rounding may leave of that of a rigid motion
_LEAST_MASS = 1e-12  # of a rigid motion, as a share of that of the heaviest


def _refuse_massless(motions: SmallMotions) -> None:
    """A unit movement of each prop, with the others held, is a rigid motion."""
    mesh, props = motions.mesh, motions.mesh.topology.props
    assert props is not None
    moved = np.zeros((props.sum(), *mesh.held.shape))
    moved[np.arange(len(moved)), *props.nonzero()] = 1 / mesh.scale[props.nonzero()[1]]
    moved = mesh.topology.supports.to_global(moved)
    moved -= motions.tangent.solve(motions.stiffness.times(moved))
    sizes = np.linalg.eigvalsh(np.tensordot(moved, motions.mass.times(moved), ((1, 2), (1, 2))))
    if not sizes[0] > _LEAST_MASS * sizes[-1]:
        raise SolveError(
            "the structure is free to move as a rigid body in a way that moves no mass, such as a spin "
            "about the line of its masses. Hold that motion with a support, or add rotary inertia"
        )


def _lowest_propped(motions: SmallMotions) -> float:
    """About the lowest eigenvalue with the props in place, which is below the first true one without."""
    x = start_vector(motions.mesh)
    for _ in range(3):
        x = motions.tangent.solve(force := motions.mass.times(x / (np.abs(x).max() or 1.0)))
    inertia = np.vdot(x, motions.mass.times(x))
    # Where all the mass is on the props, none can vibrate, and any shift will show it.
    return float(np.vdot(x, force) / inertia if inertia > 0 else motions.mesh.stiffest / motions.size)


class FreeEigenproblem(Eigenproblem):
    """The topology of the `motions` has a prop for each rigid motion. K + shift M is stable without them."""

    def __init__(self, motions: SmallMotions) -> None:
        _refuse_massless(motions)
        mesh, shift = motions.mesh.released, _lowest_propped(motions)
        self._rigid = int(np.count_nonzero(motions.mesh.held) - np.count_nonzero(mesh.held))
        base = Tangent(mesh, motions.stiffness.plus(shift, motions.mass))
        negative_mass = Matrix(mesh.pattern, -motions.mass.values, None)
        super().__init__(mesh, motions.stiffness, negative_mass, base, motions.ceiling, 1e-3, -shift)

    def lowest(self, count: int) -> Eigenpairs:
        squares, vectors = super().lowest(count + self._rigid)
        if (
            len(squares) > self._rigid
            and np.abs(squares[: self._rigid]).max() > _AT_REST * squares[self._rigid]
        ):
            cause = "rounding has given the rigid motions a stiffness, and so spoiled the modes"
            raise SolveError(f"{cause}. {self._mesh.topology.rounding_advice()}")
        return Eigenpairs(squares[self._rigid :], vectors[self._rigid :])
