"""The ordinary steps of load control in compiled code, up to the last one or to the first trouble.

On a small mesh, Python between the kernels takes longer than they do. So one kernel does all that lies
between two assemblies, in arrays that it keeps, and Python only passes its requests on to the families of
elements. Its rules and guards are those of `Ramp.correct` and `LoadControl`, which take over where it stops.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from intrados.fem.assembly.measures import chord_motion, inspect_step, largest_component, largest_scaled
from intrados.fem.assembly.system import State, blank_forces
from intrados.fem.solvers import step_rules
from intrados.fem.solvers.newton import MAX_ROTATION, PathPoint, Ramp
from intrados.fem.solvers.step_rules import MOST_ITERATIONS, extrapolate
from intrados.numerics.arrays import Bools, Floats, Ints
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.factorisation import factorise_in_place, solve_in_place
from intrados.numerics.rotations import move
from intrados.numerics.sparsity import Pattern

_judge, _next_factor = helper(step_rules.judge), helper(step_rules.next_factor)
_choose_predictor = helper(step_rules.choose_predictor)

# What the kernel asks for: the residual and the tangent, the residual alone, or that under a further load.
_TANGENT, _FORCES, _FURTHER = range(3)
_BEGIN, _CONVERGED = 3, 4  # a step; these need no assembly
_ARRIVED, _DIVERGED, _UNSTABLE, _JUMPED = range(5, 9)  # the ways in which it ends
_OUTCOMES = {_ARRIVED: "arrived", _DIVERGED: "diverged", _UNSTABLE: "unstable", _JUMPED: "jumped"}

# Its [block, 6] vectors: of the trial, of the point that was last accepted, and of the step that led there.
_U, _RESIDUAL, _EXCESS, _RATE, _STEP, _PIVOTS = range(6)
_POINT, _POINT_RATE = 6, 7
_LAST, _LAST_RATE, _CUBIC = 8, 9, 10

_PROGRESS = np.dtype(
    [
        ("count", np.int64),  # of the steps that were asked for
        ("rotation", np.float64),  # the most in one step, or 0 if steps do not choose their own size
        ("stable", np.int64),  # the number of negative pivots in a stable state
        ("nodal", np.bool_),  # see `LoadLine.is_nodal`
        ("factor", np.float64),  # of the accepted point
        ("stride", np.float64),
        ("done", np.int64),  # the steps of `count` that have been passed
        ("passed", np.int64),  # all steps that have
        ("iterations", np.int64),
        ("trial", np.float64),  # the factor of the trial
        ("tries", np.int64),  # its iterations
        ("negative", np.int64),  # its negative pivots
        ("pending", np.int64),  # what is to follow `_FURTHER`
        ("last_size", np.float64),  # its last correction
        ("last_stride", np.float64),
        ("equal", np.bool_),  # whether the stride is the same as the last
    ],
    align=True,
)


class _Problem(NamedTuple):
    """What stays the same along a path."""

    held_load: Floats  # [block, 6]
    growing_load: Floats
    held: Bools
    scales: Floats
    nodes: Ints
    lengths: Floats


@helper
def _subtract(out: Floats, a: Floats, b: Floats) -> None:
    for n in range(len(out)):
        for i in range(6):
            out[n, i] = a[n, i] - b[n, i]


@helper
def _copy(out: Floats, a: Floats) -> None:
    for n in range(out.size):
        out.flat[n] = a.flat[n]


@helper
def _clear(out: Floats) -> None:
    for n in range(out.size):
        out.flat[n] = 0.0


@helper
def _propose(p: Any, v: Floats, quaternions: Floats, problem: _Problem, nodes: int) -> None:
    """Choose the next step, and move the trial by its prediction."""
    rate, stride = v[_POINT_RATE], p["stride"]
    if p["rotation"]:
        chords = chord_motion(rate, problem.nodes, problem.lengths)
        stride = min(stride, p["rotation"] / (max(chords, largest_component(rate, nodes, 0.0, 1.0)) + 1e-300))
    p["trial"] = _next_factor(p["factor"], stride, (p["done"] + 1) / p["count"])
    p["stride"] = stride = p["trial"] - p["factor"]
    guided, equal = _choose_predictor(stride, p["last_stride"])
    if guided:
        x, again = stride / p["last_stride"], equal and p["equal"]
        extrapolate(v[_STEP], v[_CUBIC], v[_LAST], v[_LAST_RATE], rate, stride, x, again)
    step, share = (v[_STEP], 1.0) if guided else (rate, stride)
    move(v[_U], quaternions[0], v[_POINT], quaternions[1], step, share)
    p["equal"], p["tries"], p["last_size"] = equal, 0, np.inf


@helper
def _iterate(task: int, p: Any, v: Floats, values: Floats, pattern: Pattern, problem: _Problem) -> int:
    """Find the correction from an assembly. Returns what is to follow it."""
    p["iterations"] += 1
    p["tries"] += 1
    _copy(v[_EXCESS], v[_RESIDUAL])
    count = 1
    if task == _TANGENT:
        p["negative"] = factorise_in_place(values, v[_PIVOTS], pattern, problem.held)
        if p["negative"] < 0:
            return _DIVERGED
        if p["nodal"]:
            _copy(v[_RATE], problem.growing_load)
            count = 2
    solve_in_place(v[_EXCESS : _EXCESS + count], values, v[_PIVOTS], pattern)
    size = largest_scaled(v[_EXCESS], problem.scales)
    diverges, close, keep = _judge(size, largest_scaled(v[_U], problem.scales), p["last_size"])
    p["last_size"] = size
    if diverges or (p["tries"] == MOST_ITERATIONS and not close):
        return _DIVERGED
    following = _CONVERGED if close else _FORCES if keep else _TANGENT
    if task == _TANGENT and following != _TANGENT and not p["nodal"] and p["trial"] < 1.0:
        _copy(v[_RATE], v[_RESIDUAL])  # this tangent is likely the step's last, so its rate is needed
        p["pending"] = following
        return _FURTHER
    return following


@helper
def _commit(p: Any, v: Floats, quaternions: Floats, problem: _Problem, near: Floats) -> int:
    """Guard a step that has converged, and commit it. Returns what is to follow."""
    if p["negative"] != p["stable"]:
        return _UNSTABLE
    _subtract(v[_STEP], v[_U], v[_POINT])
    _clear(near)
    jumped, soft = inspect_step(
        v[_STEP], v[_POINT_RATE], v[_RATE], p["stride"], False, problem.nodes, problem.lengths, near
    )
    if jumped or soft:
        return _JUMPED
    for new, old in ((_LAST, _STEP), (_LAST_RATE, _POINT_RATE), (_POINT, _U), (_POINT_RATE, _RATE)):
        _copy(v[new], v[old])
    _copy(quaternions[1], quaternions[0])
    p["done"] += p["trial"] == (p["done"] + 1) / p["count"]
    p["passed"] += 1
    p["factor"], p["last_stride"], p["stride"] = p["trial"], p["stride"], 2 * p["stride"]
    return _BEGIN


@kernel
def _advance(
    task: int,
    progress: Any,
    v: Floats,
    quaternions: Floats,
    values: Floats,
    work: Any,
    given: Any,
    sparse: Any,
) -> tuple[int, float, int]:
    """Go on from a `task` that has been done. Returns the next, its load factor, and the steps passed.

    The last three are plain tuples, whose types numba finds far sooner than those of named ones.
    """
    p, problem, pattern, near = progress[0], _Problem(*given), Pattern(*sparse), work[0]
    if task == _FURTHER:
        _subtract(v[_RATE], v[_RATE], v[_RESIDUAL])
        solve_in_place(v[_RATE : _RATE + 1], values, v[_PIVOTS], pattern)
        task = p["pending"]
    elif task != _BEGIN:
        task = _iterate(task, p, v, values, pattern, problem)
    if task in (_TANGENT, _FORCES, _CONVERGED):
        move(v[_U], quaternions[0], v[_U], quaternions[0], v[_EXCESS], -1.0)
    if task == _CONVERGED:
        task = _ARRIVED if p["trial"] == 1.0 else _commit(p, v, quaternions, problem, near)
    if task == _BEGIN:
        _propose(p, v, quaternions, problem, len(near))
        task = _TANGENT
    factor = p["trial"] + (task == _FURTHER)
    for n in range(v.shape[1]):
        for i in range(6):
            v[_RESIDUAL, n, i] = -(problem.held_load[n, i] + factor * problem.growing_load[n, i])
    if task == _TANGENT:
        _clear(values)
    _clear(work[1])
    _clear(work[2])
    _clear(work[3])
    return task, factor, p["passed"]


class Run(NamedTuple):
    """Where the ordinary steps have ended."""

    outcome: str  # of the last trial: "arrived" at the full load, a trouble, or empty if it was not solved
    point: PathPoint  # the last that was accepted; but its tangent, balance and excess are the start's
    trial: State  # if it has arrived, it is yet to be made exact and to be guarded
    factor: float  # of the trial
    done: int


def is_ordinary(ramp: Ramp, start: PathPoint) -> bool:
    """Whether the tangent is symmetric and on global axes, no support moves, and no element switches."""
    special = ramp.line.moves or ramp.system.can_slacken or len(ramp.mesh.topology.supports.skewed)
    special = special or len(ramp.mesh.sagging)
    return ramp.symmetric and not (special or start.state.history or start.tangent.indefinite)


def ordinary_steps(
    ramp: Ramp, start: PathPoint, steps: int | None, done: int, most: int, passed: Callable[[float], None]
) -> Run:
    """Take up to `most` steps, as `LoadControl` would. `passed` is told the factor that each one reaches."""
    system, mesh, line, count = ramp.system, ramp.mesh, ramp.line, steps or 1
    v, quaternions = np.empty((_CUBIC + 1, *mesh.held.shape)), np.empty((2, *start.state.quaternions.shape))
    v[_POINT], v[_POINT_RATE], quaternions[1] = start.state.u, start.rate, start.state.quaternions
    state, out = State(v[_U], quaternions[0], *start.state[2:]), blank_forces(v[_RESIDUAL], mesh.elements)
    settings = count, 0.0 if steps else MAX_ROTATION, mesh.negative_pivots, line.is_nodal
    progress = np.array([(*settings, start.factor, 1 / count, done, *[0] * 9)], _PROGRESS)
    values = np.empty((len(mesh.pattern.column), 6, 6))
    work = np.empty(len(mesh.points)), out.basic, out.deformation, out.warping
    problem = line.held.nodal, line.growing.nodal, mesh.held, ramp.scales, *mesh.chords
    pattern, loading, task, known, reached = tuple(mesh.pattern), line.held, _BEGIN, 0, start.factor
    with_matrix, without = system.evaluations(state, loading, out, values)
    while True:
        task, factor, now = _advance(task, progress, v, quaternions, values, work, problem, pattern)
        if now > known:
            passed(reached)
            known = now
        reached = reached if task == _FURTHER else factor
        if task >= _ARRIVED or now >= most:
            break
        if not line.is_nodal and loading is not line.at(factor):
            with_matrix, without = system.evaluations(state, loading := line.at(factor), out, values)
        system.add_forces(with_matrix if task == _TANGENT else without, state, loading)
    p, point = progress[0], start
    ramp.iterations += int(p["iterations"])
    if known:
        accepted = State(v[_POINT], quaternions[1], *state[2:])
        point = PathPoint(accepted, float(p["factor"]), v[_POINT_RATE], *start[3:])
    return Run(_OUTCOMES.get(task, ""), point, state, factor, int(p["done"]))
