"""Goes on from the state that an earlier solution has left, on another mesh or with other members."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from intrados.elements.family import TANGENT, Family, History
from intrados.errors import SolveError
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import State, System
from intrados.fem.results.recovery import elastic_warping, values_at
from intrados.fem.solvers.equilibrium import Solution, force_scale
from intrados.fem.solvers.load_control import begin, raise_load
from intrados.fem.solvers.newton import PathPoint, Placed, Ramp
from intrados.fem.solvers.prestress import is_firm, spread
from intrados.loads.table import Loads, combine, no_loads
from intrados.numerics import rotations
from intrados.numerics.arrays import Bools, Floats, Ints, dot, keys

_ROUNDING = 1e-9  # of the largest force: a smaller residual is left to Newton's method
_NEAR = 0.2  # of the displacement: how far a change of mesh may move a state


class Start(NamedTuple):
    """Second-order solutions that between them have every element, and the loads that go with them.

    The first is the state to go on from, and any others say where new members lie.
    """

    solutions: Sequence[Solution]
    loads: Loads
    remeshed: bool = False


def from_rest(mesh: Mesh) -> Start:
    """For loads that cannot simply grow from zero, as those on sagging cables cannot."""
    system, loads = System(mesh), no_loads(mesh.topology.members)
    balance = system.balance(TANGENT, State.at_rest(mesh), place(mesh, loads)[0])
    return Start([Solution(system, TANGENT, loads, balance)], loads)


def _parents(source: Mesh, mesh: Mesh) -> Ints:
    """For each element, the one of `source` that holds its middle, or -1."""
    index, skeleton = source.topology.members.index, source.topology.skeleton
    member = np.array([index.get(name, -1) for name in mesh.topology.members.names], np.int64)[mesh.member]
    middle = mesh.span.mean(axis=1)
    found = np.searchsorted(source.starts, keys(member, middle), side="right") - 1
    inside = found >= 0
    inside[inside] = (source.member[found[inside]] == member[inside]) & (
        middle[inside] < source.span[found[inside], 1]
    )
    by_outer_node, outer = np.full(len(skeleton.points), -1), skeleton.connectors.nodes[:, 1]
    by_outer_node[outer] = len(source.member) + np.arange(len(outer))
    connectors = by_outer_node[mesh.topology.skeleton.connectors.nodes[:, 1]]
    first, last = len(source.member) + len(outer), len(source.elements.nodes) - len(source.grounds)
    by_outer_node[source.elements.nodes[first:last, 1]] = np.arange(first, last)
    slipping = mesh.elements.nodes[
        len(member) + len(connectors) : len(mesh.elements.nodes) - len(mesh.grounds)
    ]
    others = connectors, by_outer_node[slipping[:, 1]], np.full(len(mesh.grounds), -1)
    return np.concatenate([np.where(inside, found, -1), *others])


def _placed_by(mesh: Mesh) -> tuple[Bools, Bools]:
    """The joints whose translation the mesh's elements decide, and those whose rotation they do."""
    topology, nodes = mesh.topology, mesh.elements.nodes
    moving = np.isin(np.arange(len(topology.idle)), nodes[: len(nodes) - len(mesh.grounds)])
    if topology.layout.shells:
        moving[topology.layout.shells.pairs] = True
    rotating = np.asarray(~topology.idle[:, 3:].any(axis=1))
    rotating[list(topology.bodies.loose)] = True
    return moving, moving & rotating


def _take_nodes(state: State, mesh: Mesh, solution: Solution, parent: Ints) -> None:
    source, old = solution.mesh, solution.state
    moving, rotating = map(np.flatnonzero, np.logical_and(_placed_by(mesh), _placed_by(source)))
    state.u[moving, :3], state.u[rotating, 3:] = old.u[moving, :3], old.u[rotating, 3:]
    state.quaternions[rotating] = old.quaternions[rotating]
    inner = mesh.inner[parent[mesh.inner] >= 0]
    same = mesh.span[inner, 0] == source.span[parent[inner], 0]
    nodes, was = mesh.elements.nodes[inner, 0], source.elements.nodes[parent[inner], 0]
    state.u[nodes], state.quaternions[nodes] = old.u[was], old.quaternions[was]
    if len(new := inner[~same]):
        found = values_at(solution, source.member[parent[new]], mesh.span[new, 0])
        state.u[nodes[~same]] = found[:, 6:12]
        state.quaternions[nodes[~same]] = rotations.from_vector(found[:, 9:12])


def _take_warping(state: State, mesh: Mesh, solution: Solution, parent: Ints) -> None:
    """Between the ends of an old element, the part that no stress causes is taken to change evenly."""
    source, forces = solution.mesh, solution.balance.forces
    if not len(rows := mesh.warping_rows[np.isin(parent[mesh.warping_rows], source.warping_rows)]):
        return
    was, blocks = parent[rows], mesh.elements.blocks[rows, 2:4]
    found = solution.state.u[source.elements.blocks[was, 2:4], 0]
    if (moved := mesh.span[rows] != source.span[was]).any():
        fraction = (mesh.span[rows] - source.span[was, :1]) / np.diff(source.span[was])
        free = forces.deformation[was, 6:] - forces.warping[was, :, 0]
        elastic = elastic_warping(solution, source.member[was], mesh.span[rows])
        found[moved] = (free[:, :1] + fraction * np.diff(free) + elastic)[moved]
    state.u[blocks, 0] = found * ~mesh.held[blocks, 0]


def _take_elements(
    state: State, mesh: Mesh, solution: Solution, parent: Ints, history: dict[Family, History]
) -> None:
    source, old, rows = solution.mesh, solution.state, np.flatnonzero(parent >= 0)
    state.active[rows] = old.active[parent[rows]]
    for family in history.keys() & old.history.keys():
        own = parent[mesh.groups[family]]
        was = np.searchsorted(source.groups[family], own[own >= 0])
        history[family] = family.handed_on(
            history[family], np.flatnonzero(own >= 0), old.history[family], was
        )
    for column in range(2, min(mesh.elements.blocks.shape[1], source.elements.blocks.shape[1])):
        blocks, was = mesh.elements.blocks[rows, column], source.elements.blocks[parent[rows], column]
        state.u[blocks[(blocks >= 0) & (was >= 0)]] = old.u[was[(blocks >= 0) & (was >= 0)]]
    _take_warping(state, mesh, solution, parent)
    # A multiplier is G' q, and G depends on the mesh.
    tied = rows[mesh.elements.multiplier[rows] >= 0]
    removed, q = (
        mesh.elements.removed[mesh.elements.shape[tied]],
        solution.balance.forces.basic[parent[tied], :6],
    )
    state.u[mesh.elements.multiplier[tied]] = dot(removed, q[:, None])


def _transferred(mesh: Mesh, solutions: Sequence[Solution], imposed: Floats) -> State:
    state = State.at_rest(mesh).moved(imposed)._replace(time=solutions[0].state.time)
    pairs = [(solution, _parents(solution.mesh, mesh)) for solution in solutions]
    for solution, parent in pairs:
        _take_nodes(state, mesh, solution, parent)
    history = dict(state.history)
    for solution, parent in reversed(pairs):  # an arm that old and new parts share keeps its force
        _take_elements(state, mesh, solution, parent, history)
    return state._replace(history=history)


def _settled(mesh: Mesh, state: State, placed: Placed) -> State:
    """Newton's method takes out the false forces that interpolation leaves, if it finds a state close by."""
    found = Ramp(System(mesh), placed, placed).correct(state, 0.0, exact=True)
    if found is None or found.tangent.unstable != 0:
        return state
    return found.state if mesh.motion(found.state.u - state.u) <= _NEAR * mesh.motion(state.u) else state


def _begun(system: System, state: State, held: Placed, end: Placed) -> tuple[Ramp, PathPoint | None]:
    """The state's residual is added to the loads that are held, so that it falls to zero along the ramp."""
    mesh, (loads, loading) = system.mesh, held
    balance = system.balance(TANGENT, state, loading)
    residual, least = mesh.free(balance.residual), _ROUNDING * force_scale(system, loading, balance)
    residual[: len(mesh.points)] *= np.abs(residual[: len(mesh.points)]) * mesh.scale[::-1] > least
    loading = loading._replace(nodal=loading.nodal + residual)
    growing = combine([(1.0, end[0]), (-1.0, loads)]), end[1].plus(-1.0, loading)
    ramp = Ramp(system, (loads, loading), growing, end)
    point = ramp.linearise(state, 0.0, loading, decide=False)
    return ramp, point if point and point.tangent.unstable == 0 else None


def _release(
    system: System, propped: Ramp, start: PathPoint, words: str, goal: Placed | None = None
) -> tuple[Ramp, PathPoint] | None:
    """Go up the `propped` ramp. Returns one on which the props' forces fall to zero, if it starts stable.

    The load changes to `goal` along it, if that is given.
    """
    end = raise_load(propped, start, None, words)
    placed = goal or (propped.loads(1.0), propped.loading(1.0))
    ramp, point = _begun(system.after(end.balance), end.state, placed, placed)
    return (ramp, point) if point and is_firm(point.tangent) else None


def begin_in_tension(ramp: Ramp, factors: Iterable[float], words: str) -> PathPoint:
    """The first point of a ramp from rest, if only tension holds the structure: at one of these factors."""
    propped, none = replace(ramp.system, mesh=ramp.mesh.propped), (ramp.loads(0.0), ramp.loading(0.0))
    for is_spread, factor in product((False, True), factors):
        loads, loading = goal = ramp.loads(factor), ramp.loading(factor)
        first = Ramp(propped, none, (loads, spread(ramp.mesh, loading)) if is_spread else goal)
        with suppress(SolveError):
            if released := _release(ramp.system, first, begin(first, None), words, goal):
                state = raise_load(*released, None, words).state
                if (point := ramp.linearise(state, factor, loading, decide=False)) and is_firm(point.tangent):
                    return point
    cause = f"{words} does not leave it enough. Name a load that stretches it in `initial`, or prestress it"
    raise ramp.mesh.topology.tension_error(cause)


def ramp_from(system: System, start: Start, loads: Loads, words: str) -> tuple[Ramp, PathPoint]:
    """The ramp from `start` to equilibrium under `loads`, and its first point.

    The forces of members and supports that have gone fall to zero along it, and an imperfection grows.
    New parts that only tension holds are propped until they have it.
    """
    if system.mesh.topology.props is None:
        return _ramp_from(system, start, loads, words)
    with suppress(SolveError):
        if is_firm((found := _ramp_from(system, start, loads, words))[1].tangent):
            return found
    propped, point = _ramp_from(replace(system, mesh=system.mesh.propped), start, loads, words)
    if released := _release(system, propped, point, words):
        return released
    held, goal = (propped.loads(0.0), propped.loading(0.0)), (loads, propped.loading(1.0))
    growing = combine([(1.0, loads), (-1.0, held[0])]), spread(system.mesh, goal[1].plus(-1.0, held[1]))
    with suppress(SolveError):
        first = Ramp(propped.system, held, growing)
        point_there = first.linearise(point.state, 0.0, held[1], decide=False)
        if point_there and (released := _release(system, first, point_there, words, goal)):
            return released
    raise system.mesh.topology.tension_error(f"{words} does not leave it enough. Prestress it")


def _ramp_from(system: System, start: Start, loads: Loads, words: str) -> tuple[Ramp, PathPoint]:
    mesh, last = system.mesh, start.solutions[0]
    earlier = max(system.earlier_force, last.system.after(last.balance).earlier_force)
    system = replace(system, earlier_force=earlier)
    before, after = place(mesh, start.loads, loads)
    state = _transferred(mesh, start.solutions, before.imposed)
    if start.remeshed:
        state = _settled(mesh, state, (start.loads, before))
    free = before.free if len(before.free) else np.zeros((len(state.active), mesh.elements.width))
    if system.imperfect or not state.active.all() or len(mesh.sagging):
        after = after._replace(free=after.free if len(after.free) else np.zeros(free.shape))
        before = before._replace(free=free - system.imperfect.free if system.imperfect else free)
    if len(mesh.sagging):
        from intrados.fem.solvers.sagging import hung_at_once

        before = hung_at_once(mesh, before, after)
    if system.imperfect:  # supports go with a bow or a lean
        after = after._replace(imposed=after.imposed + (u := system.imperfect.state.u) - mesh.free(u))
    if system.imperfect and (built_in := system.imperfect.shell_free) is not None:
        after = after._replace(shell_free=after.shell_free if len(after.shell_free) else 0 * built_in)
        before = before._replace(shell_free=system.shell_free(before) - 2 * built_in)
    ramp, point = _begun(system, state, (start.loads, before), (loads, after))
    if point is None and len(slack := np.flatnonzero(state.active == 0)):
        # The structure may have to be lowered onto a slack cable. So that is drawn taut, and then let out.
        taut = before.free.copy()
        taut[slack, 0] += (system.balance(TANGENT, state, before).forces.deformation - free)[slack, 0]
        state = state._replace(active=np.ones(len(state.active)))
        ramp, point = _begun(system, state, (start.loads, before._replace(free=taut)), (loads, after))
    if point is None:
        cause = f"stability is lost at the very start of {words}: the structure buckles"
        raise SolveError(f"{cause}. Lower the load or stiffen the structure", 0.0)
    return ramp, point
