"""Whether the deflection before buckling, which the eigenproblem ignores, makes stability go sooner."""

from math import inf
from typing import NamedTuple

import numpy as np

from intrados.analyses.job import LoadSet
from intrados.analyses.modes import Mode
from intrados.analyses.second_order import SecondOrderSolver
from intrados.elements.family import ELASTIC, TANGENT
from intrados.errors import SolveError
from intrados.fem.assembly.loading import Loading
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Balance, State
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.newton import MAX_ROTATION, PathPoint, Ramp
from intrados.fem.solvers.stepper import Stepper, Trial
from intrados.fem.structure.structure import Structure
from intrados.loads.table import combine
from intrados.numerics.arrays import Floats, dot, largest
from intrados.numerics.overflow import PastLimitError

# The limit load of a flat three-hinged arch, the worst kind, falls short by 2.6 times its `nonlinearity`.
MATTERS = 0.01
_WORTH_SAYING = 0.95  # the limit load over the eigenvalue
# That ratio is worth a warning below these figures, if the structure turns by less than these angles on the
# way. A deep arch under a lopsided load falls a little short too, but only once it is bent out of all shape.
_WORTH_A_WARNING = ((0.95, 0.1), (0.9, 0.2), (0.75, inf))
_THRUST_LEFT = 0.5  # of that in first order, in an arch so flat that it sags through without a snap
_FLAT = 0.5  # radians, within which such an arch does so
_PRECISION = 5e-4  # of the limit load
_MOST_TRIES = 500
_KINK = 0.005  # radians by which a step may miss its tangents when a cable goes slack or taut
_FURTHEST = 1.0  # radians: a structure that turns so far and is still stable does not snap


def nonlinearity(first: FirstOrder, loading: Loading, linear: Balance) -> float:
    """The first correction that the deformed shape makes to a first-order solution, over that solution.

    Both are measured by the root of their strain energy. It takes no new factorisation.
    """
    mesh, active = first.mesh, linear.state.active
    if not 1e-9 < (motion := mesh.motion(linear.state.u)) < 1:
        return inf if motion >= 1 else 0.0
    state = State.at_rest(mesh).moved(linear.state.u)._replace(active=active)
    residual = first.system.balance(TANGENT, state, loading).residual
    strain = loading.strained(linear.forces.deformation)
    correction = abs(np.vdot(first.tangent(active, loading).solve(residual), residual))
    energy = abs(np.vdot(linear.forces.basic, strain))
    if shells := mesh.topology.layout.shells:
        strained, forces, _ = shells.forces(ELASTIC, *linear.state[:2], loading.shell_free)
        energy += abs(np.vdot(strained, forces))
    return float(np.sqrt(correction / energy)) if correction < energy else inf


class End(NamedTuple):
    """Of the load's path on the deformed shape: where stability is lost, unless it is still `stable`."""

    factor: float
    rotation: float  # the greatest, on the way
    stable: bool
    compression: float = 0.0
    shape: Floats | None = None  # [block, 6] in which the structure gives way


def _compression(mesh: Mesh, balance: Balance, shell_free: Floats, *, deformed: bool) -> float:
    """The sum of the compressive forces times the lengths on which they act."""
    in_plates = 0.0
    if shells := mesh.topology.layout.shells:
        local = shells.forces(TANGENT if deformed else ELASTIC, *balance.state[:2], shell_free).local
        in_plates = float(shells.area @ np.maximum(-shells.mean_forces(local)[:, :2].sum(axis=1), 0))
    first, second = balance.state.u[mesh.elements.nodes.T, :3] * deformed
    return in_plates + float(
        np.maximum(-dot(balance.forces.ends[:, 1, :3], mesh.elements.chord + second - first), 0).sum()
    )


class _Approach:
    """A control that goes to the end of the ramp, or closes in on a loss of stability, in few steps.

    It watches only the motion of the whole, and asks for fewer digits than `LoadControl` does.
    """

    def __init__(self, ramp: Ramp, start: PathPoint) -> None:
        self._ramp, self._origin = ramp, start.state.u
        self._stride, self._tries, self._failed = 1.0, 0, inf
        self.lost = self._careful = False

    def propose(self, point: PathPoint) -> Trial | None:
        far = self._ramp.rotation(point.state.u - self._origin) >= _FURTHEST
        if self.lost or far or point.factor == 1 or self._tries == _MOST_TRIES:
            return None
        # Half the way to the eigenvalue doubles the magnification.
        longest = (
            0.55 * (1 / _WORTH_SAYING - point.factor),
            MAX_ROTATION / (self._ramp.rotation(point.rate) + 1e-300),
        )
        factor = min(point.factor + min(self._stride, *longest), 1.0)
        self._stride, self._tries = factor - point.factor, self._tries + 1
        return Trial(self._stride * point.rate, factor, exact=self._careful or factor == 1)

    def accepts(self, start: PathPoint, found: PathPoint | None) -> bool:
        stable, tried = found is not None and found.tangent.unstable == 0, start.factor + self._stride
        if found and stable and (found.swayed or self._is_smooth(start, found)):
            # A step that failed from further back may yet succeed from close by.
            near = self._failed - tried < _PRECISION * tried
            self._failed = inf if tried >= self._failed else self._failed
            self._stride = min(2 * self._stride, (self._failed - tried) * (1.01 if near else 0.5))
            return True
        self._careful = True  # one correction short, a false axial force can spoil the rate and the pivots
        self.lost = self._stride < max(_PRECISION * (1.02 if not stable else 0.01) * start.factor, 1e-9)
        self._stride, self._failed = self._stride / 2, self._failed if stable else tried
        return False

    def _is_smooth(self, start: PathPoint, found: PathPoint) -> bool:
        step, size = found.state.u - start.state.u, self._ramp.rotation
        misses = size(step - self._stride * start.rate) / 0.75, size(step - self._stride * found.rate) / 3
        kink = _KINK * (not start.state.same_active(found.state))
        softening = size(self._stride * found.rate) > 1.2 * size(step)  # so no soft spot lies behind it
        return max(misses) <= size(step) + kink and (softening or not self._ramp.softened(start, found))


def _softest(point: PathPoint) -> Floats:
    """By inverse iteration, which needs few rounds on a tangent that is all but singular."""
    shape = np.random.default_rng(0).standard_normal(point.state.u.shape)
    for _ in range(4):
        shape = point.tangent.solve(shape / largest(shape))
    return shape


def follow_deformed(
    structure: Structure, load: LoadSet, initial: LoadSet | None, mesh: Mesh, factor: float
) -> End | None:
    """Raise the load in second order to a little under this `factor`. None if that cannot be done."""
    goal = _WORTH_SAYING * factor
    parts = [(goal, load.loads)]
    if initial and initial.is_lack_of_fit:
        parts, initial = [*parts, (1.0, initial.loads)], None
    solver = SecondOrderSolver(structure, LoadSet(load.name, combine(parts)), initial)
    try:
        ramp, start, _ = solver.start_on(mesh)
    except PastLimitError:
        return None
    except SolveError:
        return End(0.0, 0.0, stable=False) if initial else None
    point = Stepper(ramp, start).run(control := _Approach(ramp, start))
    rotation, shell_free = ramp.rotation(point.state.u - start.state.u), ramp.loading(point.factor).shell_free
    compression = _compression(mesh, point.balance, shell_free, deformed=True)
    shape = _softest(point) if control.lost else None
    return End(goal * point.factor, rotation, not control.lost, compression, shape)


def snap_warnings(end: End, mode: Mode, linear: Solution) -> tuple[str, ...]:
    """`linear` is the first-order solution at the factor of the lowest `mode`."""
    factor, start = mode.factor, "deflection before buckling matters"
    if end.stable:
        free = np.empty((0, 4, 6)) if linear.loads.shell_strains is None else linear.loads.shell_strains
        expected = _compression(linear.mesh, linear.balance, free, deformed=False) * end.factor / factor
        if end.compression >= _THRUST_LEFT * expected or end.rotation > _FLAT or not mode.is_by_compression:
            return ()
        return (
            f"{start}: by a factor of {end.factor:.3g} the structure has sagged so far that it has lost most "
            f"of its thrust, with no sudden snap. So the factor of {factor:.4g} is no margin of safety; "
            'use type = "nonlinear"',
        )
    if not any(end.factor < ratio * factor and end.rotation < angle for ratio, angle in _WORTH_A_WARNING):
        return ()
    when = f"at a limit load factor of about {end.factor:.3g}" if end.factor else "under the initial load"
    return (
        f"{start}: on its deformed shape the structure snaps through or buckles {when}, so the factor of "
        f'{factor:.4g} is too high. type = "path" gives the limit load exactly',
    )
