"""Cables that have no tension, and still brace the structure because one or another tightens as it sways.

Gravity alone slackens both rods of a braced panel. The structure then has a little free play, in which it
may well be unstable, and is stable again at either end of that play.
"""

from contextlib import suppress

import numpy as np

from intrados.errors import SolveError
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Balance
from intrados.fem.solvers.active_set import names_of
from intrados.fem.solvers.equilibrium import Solution, force_scale
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.newton import PathPoint, Ramp
from intrados.numerics.arrays import Bools, Floats, Ints, dot, largest, unit

_MOST_SLACK = 0.01  # of its length, in a cable that is to count as bracing
_MOST_PLAY = 0.02  # radians
_OPPOSED = -0.8  # the correlation between the elongations of two cables, when one of them is pulled
_TRACE = 1e-3  # of its stiffness, that a cable keeps while its opposite is sought
_AT_ONCE = 32  # solves
_MOST_ROUNDS = 20  # besides four for each slack cable


def elongations(mesh: Mesh, rows: Ints, vectors: Floats) -> Floats:
    """[..., row] of these elements in first order, under [..., block, 6] displacements."""
    first, second = mesh.elements.nodes[rows].T
    return dot(vectors[..., second, :3] - vectors[..., first, :3], unit(mesh.elements.chord[rows]))


def _slackness(loading: Loading, balance: Balance, rows: Ints) -> Floats:
    """By how much these elements are longer than the distance between their nodes."""
    free = loading.free[rows, 0] if len(loading.free) else 0.0
    return np.asarray(free - balance.forces.deformation[rows, 0])


def opposed_pairs(first: FirstOrder, loading: Loading, active: Floats) -> Ints:
    """[pair, 2] cables with no tension, of which each tightens as the other slackens; the weaker first."""
    mesh = first.mesh
    loose: Bools = (active < 1) | first.idle(loading, active)
    if len(rows := np.flatnonzero(loose)) > 1:
        slackness = _slackness(loading, first.balance(loading, active), rows)
        rows = rows[slackness <= _MOST_SLACK * mesh.lengths[rows]]
    if len(rows) < 2:
        return np.empty((0, 2), dtype=np.int64)
    tangent, flexibility = first.tangent(np.where(loose, _TRACE, active), loading), []
    for some in np.split(rows, range(_AT_ONCE, len(rows), _AT_ONCE)):
        pulls = np.zeros((len(some), *mesh.held.shape))
        for sign, nodes in zip((-1, 1), mesh.elements.nodes[some].T, strict=True):
            pulls[np.arange(len(some)), nodes, :3] = sign * unit(mesh.elements.chord[some])
        flexibility.append(elongations(mesh, rows, tangent.solve(pulls)))
    matrix = np.concatenate(flexibility)
    own = np.maximum(np.diag(matrix), 1e-12 * largest(matrix) + 1e-150)
    correlation = np.triu(matrix / np.sqrt(np.outer(own, own))).round(9)
    strength = own * mesh.elements.stiffness[mesh.elements.shape[rows], 0, 0]
    candidates, pairs, taken = np.argwhere(correlation < _OPPOSED), [], set[int]()
    for pair in candidates[np.argsort(correlation[*candidates.T], kind="stable")].tolist():
        if taken.isdisjoint(pair):
            taken.update(pair)
            pairs.append(rows[sorted(pair, key=strength.__getitem__)])
    return np.array(pairs, dtype=np.int64).reshape(-1, 2)


def slack_bracing_warnings(solution: Solution) -> tuple[str, ...]:
    """For small vibrations about this state, which leave the bracing slack."""
    active, pairs = solution.state.active, np.empty((0, 2), dtype=np.int64)
    if np.sum(active == 0) > 1:
        first = FirstOrder(solution.mesh)
        with suppress(SolveError):  # first order has no answer without them
            pairs = opposed_pairs(first, place(first.mesh, solution.loads)[0], active)
    if not len(pairs):
        return ()
    return (
        f"cross bracing {names_of(solution.mesh, np.isin(np.arange(len(active)), pairs))} is slack under the "
        "initial load, so these frequencies are without it. Prestress it, or make one of each pair a truss",
    )


def play_warnings(ramp: Ramp, point: PathPoint) -> tuple[str, ...]:
    """`point` is the end of a ramp, on which the structure may have swayed across its free play."""
    if not (taut := ramp.caught & (point.state.active == 1)).any():
        return ()
    return (
        "the structure is unstable while its bracing is slack, and after the first sway it leans on cable "
        f"{names_of(ramp.mesh, taut)}. It could as well lean the other way, unless a side load decides",
    )


def _sway(ramp: Ramp, point: PathPoint, loading: Loading) -> Floats | None:
    """From an unstable state, the motion that just tightens a cable. None unless one would each way.

    Of the unstable modes it takes the mixture that stretches the first cable, so every mesh goes one way.
    """
    mesh, slack = ramp.mesh, np.flatnonzero(point.state.active == 0)
    inverses, modes = point.tangent.softest((point.tangent.indefinite or 0) + 4)
    if not len(modes := modes[inverses.real < 0]):
        return None
    basis = np.linalg.qr((modes * mesh.scales).reshape(len(modes), -1).T)[0]
    modes = basis.T.reshape(modes.shape) / mesh.scales
    stretches = elongations(mesh, slack, modes)
    sizes = np.linalg.norm(stretches, axis=0)
    if not sizes.any():
        return None
    mode = np.tensordot(stretches[:, np.argmax(sizes > 0.3 * sizes.max())], modes, 1)
    mode *= _MOST_PLAY / ramp.rotation(mode)
    uphill = np.vdot(mode, mesh.free(point.balance.residual))
    if uphill > 1e-7 * force_scale(ramp.system, loading, point.balance) * largest(mode[:, :3]):
        mode = -mode
    gaps = np.maximum(_slackness(loading, point.balance, slack), 1e-12 * mesh.lengths[slack])
    closed = elongations(mesh, slack, mode) / gaps
    return 1.001 * mode / closed.max() if min(closed.max(), -closed.min()) >= 1 else None


def take_up_play(ramp: Ramp, start: PathPoint, guess: PathPoint, *, exact: bool) -> PathPoint | None:
    """The stable equilibrium at which slack cables catch the structure, close to `guess`; or None.

    Newton's method is as ready to climb to an unstable equilibrium as to descend to a stable one. So it is
    used only in stable states, and from the others the structure sways downhill until a cable tightens.
    """
    state, loading, swayed = guess.state, ramp.loading(guess.factor), False
    for _ in range(_MOST_ROUNDS + 4 * int(np.sum(ramp.mesh.unilateral))):
        if not (point := ramp.linearise(state, guess.factor, loading, decide=True)):
            return None
        if point.tangent.unstable:
            if (step := _sway(ramp, point, loading)) is None:
                return None
            swayed = True
        elif ramp.mesh.motion(step := -point.excess) <= 1e-4 * ramp.mesh.motion(state.u):
            found = ramp.correct(point.state, guess.factor, exact=exact)
            if not (swayed and found and found.tangent.unstable == 0):
                return None
            caught = found.state.active > start.state.active * guess.state.active
            ramp.caught |= caught
            return found._replace(swayed=True) if caught.any() else None
        state = point.state.moved(step)
        if not ramp.rotation(state.u - guess.state.u) <= 2 * _MOST_PLAY:
            return None
    return None
