"""Which of the unilateral elements, such as cables, are taut: the active set."""

from collections.abc import Callable

import numpy as np

from intrados.elements.family import ELASTIC
from intrados.errors import SolveError
from intrados.fem.assembly.loading import Loading
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Balance, State, System
from intrados.fem.solvers.equilibrium import force_scale
from intrados.fem.solvers.newton import PathPoint, Ramp
from intrados.model.wording import few
from intrados.numerics.arrays import Bools, Floats, Ints, dot, largest, unit

_SLACK_STIFFNESS = 1e-8  # the fraction that a slack element keeps while the active set is being found
_UNLOADED = 1e-6  # of the largest force: what those may carry with it, if the load moves no mechanism
_MOST_ROUNDS = 200
_BARELY_TAUT = 1e-4  # of the largest force
_MOST_TRIED = 20


def names_of(mesh: Mesh, chosen: Bools) -> str:
    return few([mesh.topology.members.names[m] for m in mesh.member[np.flatnonzero(chosen)]])


def elongations(mesh: Mesh, rows: Ints, vectors: Floats) -> Floats:
    """[..., row] of these elements in first order, under [..., block, 6] displacements."""
    first, second = mesh.elements.nodes[rows].T
    return dot(vectors[..., second, :3] - vectors[..., first, :3], unit(mesh.elements.chord[rows]))


def refuse_without(mesh: Mesh, chosen: Bools) -> None:
    """Raise if the structure is a mechanism without these elements."""
    gone = np.zeros(len(mesh.topology.members.names), dtype=bool)
    gone[mesh.member[np.flatnonzero(chosen)]] = True
    mesh.topology.refuse_mechanism(gone)


def stands_without(mesh: Mesh, chosen: Bools) -> bool:
    try:
        refuse_without(mesh, chosen)
    except SolveError:
        return False
    return True


def _slack(system: System, loading: Loading, state: State) -> Bools:
    """Under a load that stands on a support the displacements are all rounding, so the forces count too."""
    mesh, balance = system.mesh, system.balance(ELASTIC, state, loading)
    size = max(largest(state.u[: len(mesh.points), :3]), system.largest_force(balance) / mesh.stiffest)
    return np.asarray(mesh.unilateral & (loading.strained(balance.forces.deformation)[:, 0] < -1e-12 * size))


def _line_search(system: System, loading: Loading, state: State, goal: State) -> State:
    """`goal`, or the state of least energy on the way to it."""
    step = goal.u - state.u

    def at(part: float) -> State:
        return state._replace(u=state.u + part * step, active=goal.active.copy())

    def rising(part: float) -> bool:
        trial = at(part)._replace(active=np.where(_slack(system, loading, at(part)), _SLACK_STIFFNESS, 1.0))
        return bool(np.vdot(step, system.balance(ELASTIC, trial, loading).residual) > 0)

    if np.array_equal(_slack(system, loading, goal), goal.active < 1) or not rising(1.0):
        return goal
    low, high = 0.0, 1.0
    while high - low > 1e-3 * high and high > 1e-14:
        middle = (low + high) / 2
        low, high = (low, middle) if rising(middle) else (middle, high)
    return at(high)


def find_active(system: System, loading: Loading, solve: Callable[[Floats], State]) -> Floats:
    """The first-order active set, by Newton's method on the convex energy. `solve` takes an active set.

    Slack cables may leave a mechanism that the load does not move, as gravity does in cross bracing. They
    then keep a trace of stiffness, which puts the structure in the middle of its free play.
    """
    active = np.ones(len(system.mesh.unilateral))
    if not system.mesh.unilateral.any():
        return active
    state = taut = solve(active)
    for _ in range(_MOST_ROUNDS):
        slack = _slack(system, loading, state)
        if np.array_equal(slack, active < 1) and state.active is active:
            if not slack.any() or stands_without(system.mesh, slack):
                return np.where(slack, 0.0, 1.0)
            pushed = largest(system.balance(ELASTIC, state, loading).forces.basic[slack, 0])
            if pushed > _UNLOADED * force_scale(system, loading, system.balance(ELASTIC, taut, loading)):
                refuse_without(system.mesh, slack)
            return active
        active = np.where(slack, _SLACK_STIFFNESS, 1.0)
        state = _line_search(system, loading, state, solve(active))
    raise SolveError("the cables do not settle on which are slack. Prestress them, or make some trusses")


def barely_taut(system: System, loading: Loading, balance: Balance, fraction: float) -> Bools:
    """The taut elements with less tension than this fraction of the largest force."""
    slight = balance.forces.basic[:, 0] <= fraction * force_scale(system, loading, balance)
    return np.asarray(system.mesh.unilateral & (balance.state.active == 1) & slight)


def sole_restraints(mesh: Mesh, idle: Bools, active: Floats) -> Bools:
    """Those of the `idle` elements that alone hold some motion, which nothing holds the other way."""

    def needed(chosen: Bools) -> bool:
        return not stands_without(mesh, chosen | (active == 0))

    if not (idle.any() and needed(idle)):
        return np.zeros_like(idle)
    every = np.arange(len(idle))
    return np.isin(every, [e for e in np.flatnonzero(idle)[:_MOST_TRIED] if needed(every == e)])


def idle_cable_warnings(ramp: Ramp, point: PathPoint) -> tuple[str, ...]:
    """A cable that is barely taut stiffens the tangent both ways, though the least motion slackens it."""
    if not ramp.mesh.unilateral.any():
        return ()
    loading, state = ramp.loading(point.factor), point.state
    if not (idle := barely_taut(ramp.system, loading, point.balance, _BARELY_TAUT)).any():
        return ()
    without = ramp.linearise(state._replace(active=state.active * ~idle), point.factor, loading, decide=False)
    if without and without.tangent.unstable == 0:
        return ()
    return (
        f"the structure is stable only while cable {names_of(ramp.mesh, idle)} is taut, and it has almost no "
        "tension. Prestress it, or add an `imperfection` that slackens it",
    )
