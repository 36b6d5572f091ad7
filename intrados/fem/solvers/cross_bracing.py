"""Cables that have no tension, and still brace the structure because one or another tightens as it sways.

Gravity alone slackens both rods of a braced panel. The structure then has a little free play, in which it
may well be unstable, and is stable again at either end of that play.
"""

from contextlib import suppress

import numpy as np

from intrados.elements.family import TANGENT
from intrados.errors import SolveError
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.measures import chord_motion
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Balance
from intrados.fem.solvers.active_set import elongations, names_of
from intrados.fem.solvers.equilibrium import Solution, force_scale
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.newton import PathPoint, Ramp
from intrados.numerics.arrays import Floats, Ints, dot, largest, unit
from intrados.numerics.sparsity import components

LEANS = "the structure is unstable while its bracing is slack, and after the first sway it leans on cable"
_MOST_SLACK = 0.01  # of its length, in a cable that is to count as bracing
_MOST_PLAY = 0.02  # radians
_OPPOSED = -0.8  # the correlation between the elongations of two cables, when one of them is pulled
_EQUAL = 1 - 1e-5  # the least ratio of two strengths that count as equal
_TRACE = 1e-3  # of its stiffness, that a cable keeps while its opposite is sought
_AT_ONCE = 32  # solves
_IN_LINE = 0.999  # the cosine between two lengths of one rod
_CATCHES = 0.1  # a cable's strain in a mode, over the greatest rotation of a chord
_MOST_ROUNDS = 50  # besides four for each slack cable


def _slackness(loading: Loading, balance: Balance, rows: Ints) -> Floats:
    """By how much these elements are longer than the distance between their nodes."""
    return np.asarray(-loading.strained(balance.forces.deformation)[rows, 0])


def nearly_taut(first: FirstOrder, loading: Loading, active: Floats) -> Ints:
    """The cables that have no tension, and little slack."""
    rows = np.flatnonzero((active < 1) | first.idle(loading, active))
    if not len(rows):
        return rows
    slackness = _slackness(loading, first.balance(loading, active), rows)
    return rows.compress(slackness <= _MOST_SLACK * first.mesh.lengths[rows])


def _rods(mesh: Mesh, rows: Ints) -> Ints:
    """A number for each of these cables. Those that continue each other through a clamp are one rod."""
    ends, along = mesh.elements.nodes[rows].ravel(), unit(mesh.elements.chord[rows]).repeat(2, axis=0)
    clamped = np.flatnonzero(~np.isin(ends, mesh.elements.nodes[~mesh.unilateral]))
    a, b = clamped[np.array(np.nonzero(ends[clamped, None] == ends[clamped]))]
    free = ~mesh.topology.supports.fixed[ends[a], :3].all(axis=1)
    in_line = free & (np.abs(dot(along[a], along[b])) > _IN_LINE)
    return np.unique(components(len(rows), np.column_stack([a, b])[in_line] // 2), return_inverse=True)[1]


def opposed_pairs(first: FirstOrder, loading: Loading, active: Floats, rows: Ints) -> Ints:
    """Pairs of rods among the `nearly_taut` rows, of which each tightens as the other slackens.

    For each element: 2 n in the weaker rod of pair n, 2 n + 1 in the stronger, and otherwise -1.
    """
    mesh, out = first.mesh, np.full(len(active), -1)
    if len(rows) < 2:
        return out
    traces = np.where(active < 1, _TRACE, active)
    traces[rows], flexibility = _TRACE, []
    tangent, rod = first.tangent(traces, loading), _rods(mesh, rows)
    for some in np.split(rows, range(_AT_ONCE, len(rows), _AT_ONCE)):
        pulls = np.zeros((len(some), *mesh.held.shape))
        for sign, nodes in zip((-1, 1), mesh.elements.nodes[some].T, strict=True):
            pulls[np.arange(len(some)), nodes, :3] = sign * unit(mesh.elements.chord[some])
        flexibility.append(elongations(mesh, rows, tangent.solve(pulls)))
    matrix = np.zeros((rod.max() + 1,) * 2)
    np.add.at(matrix, (rod[:, None], rod), np.concatenate(flexibility))
    own = np.maximum(np.diag(matrix), 1e-12 * largest(matrix) + 1e-150)
    correlation = np.triu(matrix / np.sqrt(np.outer(own, own))).round(9)
    strength = own / np.bincount(rod, 1 / mesh.elements.stiffness[mesh.elements.shape[rows], 0, 0])
    candidates, label = np.argwhere(correlation < _OPPOSED), np.full(len(own), -1)
    for a, b in candidates[np.argsort(correlation[*candidates.T], kind="stable")].tolist():
        if label[[a, b]].max() < 0:
            # Rounding must not choose between equals, or each mesh would be braced in its own way.
            label[[b, a] if strength[b] < _EQUAL * strength[a] else [a, b]] = label.max() + np.array([1, 2])
    out[rows] = label[rod]
    return out


def catches(mesh: Mesh, rows: Ints, mode: Floats) -> bool:
    """Whether some of these cables are stretched by a mode, and others by its reverse."""
    strains = elongations(mesh, rows, mode) / mesh.lengths[rows]
    least = _CATCHES * chord_motion(mode, mesh.elements.nodes, mesh.lengths)
    return bool((strains > least).any() and (strains < -least).any())


def slack_bracing_warnings(solution: Solution) -> tuple[str, ...]:
    """For small vibrations about this state, which leave the bracing slack."""
    active = solution.state.active
    paired = np.zeros(len(active), dtype=bool)
    if np.sum(active == 0) > 1:
        first = FirstOrder(solution.mesh)
        (loading,) = place(first.mesh, solution.loads)
        with suppress(SolveError):  # first order has no answer without them
            paired = opposed_pairs(first, loading, active, nearly_taut(first, loading, active)) >= 0
    if not paired.any():
        return ()
    return (
        f"cross bracing {names_of(solution.mesh, paired)} is slack under the "
        "initial load, so these frequencies are without it. Prestress it, or make one of each pair a truss",
    )


def play_warnings(ramp: Ramp, point: PathPoint) -> tuple[str, ...]:
    """`point` is the end of a ramp, on which the structure may have swayed across its free play."""
    if not (taut := ramp.caught & (point.state.active == 1)).any():
        return ()
    return (
        f"{LEANS} {names_of(ramp.mesh, taut)}. It could as well lean the other way, unless a side load "
        "decides",
    )


def _unstable_modes(point: PathPoint) -> Floats:
    """[mode, block, 6] orthonormal. Nodes that only slack cables hold have softer modes, which are stable."""
    mesh, count = point.tangent.mesh, (point.tangent.indefinite or 0) + 4
    for more in (0, int(np.sum(point.state.active == 0))):
        inverses, modes = point.tangent.softest(count + more)
        if len(modes := modes[inverses.real < 0]):
            basis = np.linalg.qr((modes * mesh.scales).reshape(len(modes), -1).T)[0]
            return np.asarray(basis.T.reshape(modes.shape) / mesh.scales)
    return modes


def _sway(ramp: Ramp, point: PathPoint, loading: Loading) -> Floats | None:
    """From an unstable state, the motion that just tightens a cable. None unless one would each way.

    Of the unstable modes it takes the mixture that stretches the first cable, so that every mesh goes one
    way. It goes downhill, or from the very top towards the weaker cables.
    """
    mesh, slack = ramp.mesh, np.flatnonzero(point.state.active == 0)
    if not (len(slack) and len(modes := _unstable_modes(point))):
        return None
    stretches = elongations(mesh, slack, modes)
    if not (sizes := np.linalg.norm(stretches, axis=0)).any():
        return None
    mode = np.tensordot(stretches[:, np.argmax(sizes > 0.3 * sizes.max())], modes, 1)
    mode *= _MOST_PLAY / ramp.rotation(mode)
    stretch, uphill = elongations(mesh, slack, mode), np.vdot(mode, mesh.free(point.balance.residual))
    if abs(uphill) < 1e-7 * force_scale(ramp.system, loading, point.balance) * largest(mode[:, :3]):
        resisting = mesh.elements.stiffness[mesh.elements.shape[slack], 0, 0] * stretch**2
        uphill = resisting[stretch > 0].sum() - 1.01 * resisting[stretch < 0].sum()
    sign = -1 if uphill > 0 else 1
    closed = (
        sign * stretch / np.maximum(_slackness(loading, point.balance, slack), 1e-12 * mesh.lengths[slack])
    )
    return 1.001 * sign * mode / closed.max() if min(closed.max(), -closed.min()) >= 1 else None


def _descent(ramp: Ramp, point: PathPoint, loading: Loading) -> Floats:
    """Newton's step, cut short where a cable that it tightens turns it uphill."""
    step, low, high = -point.excess, 0.0, 1.0

    def stopped(part: float) -> bool:
        balance = ramp.system.balance(TANGENT, point.state.moved(part * step), loading, decide=True)
        return bool((balance.state.active > point.state.active).any() and np.vdot(step, balance.residual) > 0)

    while high - low > 1e-3 * high and high > 1e-12 and (high < 1 or stopped(high)):
        middle = (low + high) / 2
        low, high = (low, middle) if stopped(middle) else (middle, high)
    return high * step


def take_up_play(ramp: Ramp, start: PathPoint, guess: PathPoint, *, exact: bool) -> PathPoint | None:
    """The stable equilibrium at which slack cables catch the structure, close to `guess`; or None.

    Newton's method is as ready to climb to an unstable equilibrium as to descend to a stable one. So it is
    used only in stable states, and from the others the structure sways downhill until a cable tightens.
    """
    state, loading, swayed = guess.state, ramp.loading(guess.factor), False
    for _ in range(_MOST_ROUNDS + 4 * int(np.sum(start.state.active * state.active == 0))):
        if not (point := ramp.linearise(state, guess.factor, loading, decide=True)):
            return None
        if point.tangent.unstable:
            if (step := _sway(ramp, point, loading)) is None:
                return None
            swayed = True
        elif ramp.mesh.motion(point.excess) > 1e-6 * ramp.mesh.motion(state.u):
            step = _descent(ramp, point, loading)
        else:
            found = ramp.correct(point.state, guess.factor, exact=exact)
            if not (found and found.tangent.unstable == 0):
                return None
            if not swayed:
                return found
            caught = found.state.active > start.state.active * guess.state.active
            return found._replace(caught=caught) if caught.any() else None
        state = point.state.moved(step)
        if not ramp.rotation(state.u - guess.state.u) <= 2 * _MOST_PLAY:
            return None
    return None
