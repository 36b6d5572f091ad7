"""Structures that only their tension holds, such as a hung deck, or cables clamped where they cross.

Such a structure is a mechanism in first order. Its `props` hold just those motions, which leaves its forces
as they are under any load that does no work on them. Where the geometric stiffness counts, they are released.
"""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import product

import numpy as np

from intrados.elements.family import ELASTIC, GEOMETRIC
from intrados.errors import SolveError
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.measures import chord_motion
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.tangent import Tangent
from intrados.fem.structure.topology import Topology
from intrados.loads.table import Loads, combine
from intrados.numerics.arrays import Floats

# Factors on a load, to try in turn: too great a one buckles some other part, and too small a one is lost.
TRIAL_FACTORS = (1.0, 1e-2, 1e-4, 1e2, 1e4)
_FAR = 0.1  # radians
_SURE = 1e-4  # the rounding error of a stiffness that is more than rounding


def is_firm(tangent: Tangent) -> bool:
    return tangent.indefinite == 0 and tangent.rounding_error() < _SURE


def holding_factor(
    mesh: Mesh, stiffness: Matrix, geometric: Matrix, factors: Iterable[float] = TRIAL_FACTORS
) -> tuple[float, Tangent] | None:
    """The first factor on `geometric` at which the mesh is stable without props, and the stiffness then."""
    tangents = ((one, Tangent(mesh.released, stiffness.plus(one, geometric))) for one in factors)
    return next((pair for pair in tangents if is_firm(pair[1])), None)


def swing_warnings(solution: Solution) -> tuple[str, ...]:
    """A member left out by mistake can leave a mechanism that collapses until it hangs."""
    mesh = solution.mesh
    if mesh.topology.props is None:
        return ()
    lengths = mesh.lengths.copy()
    lengths[mesh.sagging] = np.inf  # those are meant to find their own shape
    if (angle := chord_motion(solution.state.u, mesh.elements.nodes, lengths)) <= _FAR:
        return ()
    return (
        str(
            mesh.topology.tension_error(
                f"it swings by {angle:.2g} rad before it hangs. See that no member or support is missing"
            )
        ),
    )


def _resultant(loading: Loading) -> Floats:
    on_elements = loading.elements.force + loading.elements.lumped.sum(axis=1)
    return np.asarray(loading.nodal[:, :3].sum(axis=0) + on_elements[:, :3].sum(axis=0))


def spread(mesh: Mesh, loading: Loading) -> Loading:
    """The same resultant force, shared equally among the joints. Strains and movements stay as they are.

    A load at one joint of a chain goes into the nearest prop, and leaves the links beyond it with no tension.
    Spread, it stretches them all wherever the props stand, so the chain can swing from there to its shape.
    """
    out, joints = loading.plus(-1.0, loading), len(mesh.topology.skeleton.points)
    out.nodal[:joints, :3] = _resultant(loading) / joints
    return out._replace(imposed=loading.imposed, free=loading.free, warped=loading.warped)


def permanent_loads(topology: Topology, cases: Sequence[Loads]) -> list[Loads]:
    """What may be on at all times: the heaviest case, alone or with one that only strains the structure.

    A case of wind or of braking must not pass a structure that topples under its weight.
    """
    mesh = FirstOrder.as_given(topology, ()).mesh
    weights = [-_resultant(*place(mesh, one))[2] for one in cases]
    if max(weights, default=0.0) <= 0:
        return list(cases)
    heaviest = cases[int(np.argmax(weights))]
    strains = [one for one in cases if not (one.nodes.values[:, 0].any() or len(one.members.member))]
    return [heaviest, *(combine([(1.0, heaviest), (1.0, one)]) for one in strains)]


def refuse_unless_held(topology: Topology, loads: Iterable[Loads], *, swings: bool) -> None:
    """Raise for the mechanism, unless the forces of one of these loads stiffen all that the props hold.

    That load must not rest on the props, unless the structure `swings` to a new shape in second order.
    """
    for is_spread, one in product((False, True) if swings else (False,), loads):
        with suppress(SolveError):
            first = FirstOrder.as_given(topology, ())
            (loading,) = place(first.mesh, one := topology.with_lengths(one))
            first, loading = first.sagged(spread(first.mesh, loading) if is_spread else loading)
            balance = first.balance(loading, first.active(loading))
            if not swings:
                first.solve(one, loading)
            stiffness = first.system.linearise(ELASTIC, balance.state, loading)[1]
            geometric = first.system.linearise(GEOMETRIC, balance.state, loading, first=balance)[1]
            if holding_factor(first.mesh, stiffness, geometric):
                return
    raise topology.mechanism_error()
