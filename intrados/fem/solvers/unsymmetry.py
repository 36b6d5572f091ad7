"""What makes a stiffness matrix unsymmetric, in words for a warning."""

import numpy as np

from intrados.fem.assembly.loading import Loading
from intrados.fem.assembly.mesh import Mesh


def nonconservative(*loadings: Loading) -> str:
    """The kinds of load among these that have no potential, and so can cause flutter; empty if none."""
    followers = any(one.elements.follower.any() for one in loadings)
    moments = any(one.nodal[:, 3:].any() or one.elements.couple_lever.any() for one in loadings)
    moments = moments or any(one.elements.couple.any() for one in loadings)
    return " and ".join(["follower loads"] * followers + ["moment loads about a fixed axis"] * moments)


def unsymmetric_by(mesh: Mesh, *loadings: Loading) -> str:
    """The cause, as a clause. Without such loads it is the moment in a support that holds one rotation."""
    if loads := nonconservative(*loadings):
        return f"{loads} make the stiffness unsymmetric"
    forks = np.flatnonzero(mesh.topology.supports.fixed[:, 3:].sum(axis=1) == 1)
    where = f" at {mesh.topology.describe(int(forks[0]))}" if len(forks) else ""
    return f"a support that holds just one rotation{where} makes the stiffness unsymmetric"
