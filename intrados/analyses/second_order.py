"""Stable equilibrium on the deformed shape, on which several analyses build."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from intrados.analyses.imperfection import ImperfectShape
from intrados.analyses.job import Job, LoadSet, load_set
from intrados.elements.members import Neglect
from intrados.errors import SolveError
from intrados.fem.assembly.division import Division, first_guess
from intrados.fem.assembly.interpolation import interpolated, same_elements
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.measures import largest_component
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import State, System
from intrados.fem.results.handover import begin_in_tension, from_rest, ramp_from
from intrados.fem.results.probes import probe_response, probed_segments, stations
from intrados.fem.results.response import Response, Side, Where, is_rounding, place_of, values_with_outputs
from intrados.fem.solvers.active_set import idle_cable_warnings
from intrados.fem.solvers.boundary_layers import coarse_warnings
from intrados.fem.solvers.cross_bracing import play_warnings
from intrados.fem.solvers.equilibrium import Solution, check_constraints
from intrados.fem.solvers.estimate import RESPONSE
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.indicators import element_errors
from intrados.fem.solvers.load_control import begin, raise_load, rounding_warnings, stability_warnings
from intrados.fem.solvers.margin import AMPLE, margin_of, probe_margin
from intrados.fem.solvers.newton import PathPoint, Ramp
from intrados.fem.solvers.prestress import TRIAL_FACTORS, swing_warnings
from intrados.fem.solvers.refinement import Indication, Probe, joined, refine, warm_started
from intrados.fem.structure.structure import Structure
from intrados.loads.table import Loads
from intrados.model import Nonlinear, Output, Path
from intrados.model.wording import shown
from intrados.numerics import rotations
from intrados.numerics.arrays import largest

_RESOLVED = 0.01  # an error indicator under which a finer mesh follows much the same path
_NEAR = 0.05  # of the displacement: how far from the state on a coarser mesh that on a finer one may lie
_DRIFT = 1e-5  # of the displacement: a twist gathered by a fork that is too slight for its route to matter
_FAR_TURNED, _AMPLE_STEPS = 0.2, 200  # radians at a fork, beyond which it takes so many steps to follow
_Reached = tuple[Ramp, PathPoint, Solution | None]  # the ramp of the load, its end, and the initial state


@dataclass(frozen=True)
class FirstOrderSolver:
    """Solves the loads of some second-order solutions in first order, when they are first needed."""

    structure: Structure
    solutions: tuple[Solution, ...]

    @cached_property
    def responses(self) -> list[Response]:
        first = FirstOrder(self.solutions[0].system.mesh)
        return [Response(self.structure, first.solve_whole(one.loads)) for one in self.solutions]


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SecondOrderResponse(Response):
    """The total response under the initial load and the load together.

    `held` is the solution under the initial load alone. `iterations` counts Newton's on the last mesh.
    """

    held: Solution | None
    reference: FirstOrderSolver  # of the total load, and of the initial one
    iterations: int
    elements: int
    mesh_error: float | None = None
    warnings: tuple[str, ...]
    loading: Loading  # the total load on the mesh
    direct: bool  # whether the state depends on the load alone, and not on the way to it

    @cached_property
    def resolved(self) -> bool:
        """Whether its mesh is so good that its path and its stability hold on a finer one too."""
        return bool(element_errors(self.solution).total[0].max(initial=0.0) < _RESOLVED)

    @property
    def first_order(self) -> Response:
        """The same total load by first-order theory, with no imperfection."""
        return self.reference.responses[0]

    def gain(self, value: str, **place: Any) -> float:
        """What the load adds to a value."""
        before = Response(self.structure, self.held).value(value, **place) if self.held else 0.0
        return self.value(value, **place) - before

    def added(self, value: str, **place: Any) -> tuple[float, float]:
        """What the load adds to a value in first order, and in second."""
        whole, *held = (response.value(value, **place) for response in self.reference.responses)
        return whole - sum(held), self.gain(value, **place)

    def magnification(
        self,
        value: str,
        *,
        node: str | None = None,
        member: str | None = None,
        at: Where | tuple[float, float] | None = None,
        side: Side = "after",
        plate: str | None = None,
        edge: str | None = None,
        width: tuple[float, float] | None = None,
    ) -> float:
        """What `load` adds to a value, over what it adds by first-order theory."""
        place = {"node": node, "member": member, "at": at, "side": side, "plate": plate, "edge": edge}
        first, second = self.added(value, **place, width=width)
        if is_rounding(self.first_order, value, first, member):
            where = f"node {shown(node)}" if node else f"member {shown(member)}"
            where = f"plate {shown(plate)}" if plate else where
            raise SolveError(
                f"{value} of {where} is zero there in first order, so it has no magnification. Ask for the "
                "value itself"
            )
        return second / first

    def read(self, output: Output) -> float:
        find = self.magnification if output.magnification else self.value
        return find(output.value, **place_of(output))


def _gathered_twist(ramp: Ramp, state: State) -> float:
    """A fork holds each small rotation and not their product, so it gathers a twist on its route."""
    if not len(forks := ramp.system.forks):
        return 0.0
    spins = state.u[forks, 3:]
    return largest(rotations.to_vector(state.quaternions[forks], spins) - spins)


def _fork_warnings(ramp: Ramp, state: State, steps: int | None) -> tuple[str, ...]:
    if (steps or 0) >= _AMPLE_STEPS or not (twist := _gathered_twist(ramp, state)):
        return ()
    u = state.u - ramp.system.imperfect.state.u if ramp.system.imperfect else state.u
    if (turned := largest(u[ramp.system.forks, 3:])) < _FAR_TURNED or twist < 10 * _DRIFT * turned:
        return ()
    return (
        f"a support that holds just one rotation has gathered a twist of {twist:.2g} rad, which depends on "
        "the load steps, so twists may be a few per cent out. Check them by a nonlinear analysis with "
        f"steps = {_AMPLE_STEPS}",
    )


def _near(ramp: Ramp, factor: float, coarser: Solution) -> PathPoint | None:
    mesh = ramp.mesh
    guess = interpolated(coarser.mesh, coarser.state, coarser.balance.forces.basic, mesh)
    point = ramp.correct(guess, factor, exact=True)
    if point is None or point.tangent.indefinite != 0 or point.strayed:
        return None
    miss, motion = point.state.u - guess.u, mesh.motion(guess.u)
    if _gathered_twist(ramp, point.state) > _DRIFT * motion:
        return None
    # The guess leaves out the loads between the old nodes, which shows most in the rotations of the new ones.
    shift = largest_component(miss, len(mesh.points), 1 / mesh.topology.size, 0.0)
    return point if max(shift, mesh.motion(miss) / 10) <= _NEAR * motion else None


@dataclass(frozen=True)
class SecondOrderSolver:
    """`load` grows on top of `initial`."""

    structure: Structure
    load: LoadSet
    initial: LoadSet | None = None
    imperfection: ImperfectShape | None = None
    steps: int | None = None

    @classmethod
    def of(cls, job: Job[Nonlinear] | Job[Path]) -> "SecondOrderSolver":
        bent, steps = ImperfectShape.of(job), getattr(job.spec, "steps", None)
        load = load_set(job.structure, job.spec.load)
        return cls(job.structure, load, job.initial, bent, steps and int(steps))

    @property
    def _both(self) -> list[Loads]:
        held = self.initial.loads if self.initial else self.structure.loads(None)
        return [self.structure.with_lengths(held), self.load.loads]

    def _raised(self, ramp: Ramp, start: PathPoint, load: LoadSet) -> PathPoint:
        """As `raise_load`, with the last stable state of a failure in the form that users read."""
        try:
            return raise_load(ramp, start, self.steps, load.words or f"load {shown(load.name)}")
        except SolveError as error:
            error.last = error.last and Response(self.structure, error.last)
            raise

    def _from_rest(self, ramp: Ramp, load: LoadSet, most: float) -> PathPoint:
        if self.structure.props is None:
            return begin(ramp, None)
        factors = [most * factor for factor in TRIAL_FACTORS if factor <= 1]
        return begin_in_tension(ramp, factors, load.words or f"load {shown(load.name)}")

    def _hung(self, ramp: Ramp, factor: float) -> PathPoint:
        """The ramp's point at this factor, where cables sag or have a length of their own."""
        words = self.load.words or f"load {shown(self.load.name)}"
        first, start = ramp_from(ramp.system, from_rest(ramp.mesh), ramp.loads(factor), words)
        end = self._raised(
            first, start, self.load._replace(words=words if factor == 1 else f"{factor:.0%} of {words}")
        )
        ramp.iterations, ramp.caught = first.iterations, first.caught
        if (point := ramp.correct(end.state, factor, exact=True)) is None:
            raise SolveError(f"the structure is not stable under {factor:.3g} of {words}", 0.0)
        return point

    def _system(self, mesh: Mesh) -> System:
        return self.imperfection.system(mesh) if self.imperfection else System(mesh)

    def start_on(self, mesh: Mesh, most: float = 0.01) -> tuple[Ramp, PathPoint, Solution | None]:
        """The ramp of `load`, its first point, and the solution under `initial`.

        If only the tension of `load` holds the structure, that point is at a factor of up to `most`.
        """
        system = self._system(mesh := mesh.released)
        if self.load.start:
            words = self.load.words or self.load.name
            return *ramp_from(system, self.load.start, self.load.loads, words), None
        held, growing = zip(self._both, place(mesh, *self._both), strict=True)
        ramp, before, last = Ramp(system, held, growing), None, None
        hung = len(mesh.sagging) or self.structure.has_lack_of_fit
        if hung and not self.initial:
            return ramp, self._hung(ramp, most), None
        if self.initial:
            if self.initial.start or hung:
                first, start = ramp_from(
                    system, self.initial.start or from_rest(mesh), held[0], self.initial.name
                )
            else:
                first = Ramp(system, (self.structure.loads(None), held[1].plus(-1.0, held[1])), held)
                start = self._from_rest(first, self.initial, 1.0)
            before = first.accept(last := self._raised(first, start, self.initial))
            ramp = Ramp(first.system.after(before.balance), held, growing)
            ramp.iterations, ramp.caught = first.iterations, first.caught
        return ramp, begin(ramp, last) if last else self._from_rest(ramp, self.load, most), before

    def _corrected(self, mesh: Mesh, coarser: SecondOrderResponse) -> _Reached | None:
        """Newton's method from the states on a `coarser` mesh, if it finds stable ones close by."""
        system = self._system(mesh := mesh.released)
        before, growing = zip(self._both, place(mesh, *self._both), strict=True)
        first = ramp = Ramp(system, before, growing)
        held = None
        if coarser.held:
            if not (point := _near(first, 0.0, coarser.held)):
                return None
            held = first.accept(point)
            ramp = Ramp(system.after(held.balance), before, growing)
            ramp.iterations = first.iterations
        return (ramp, point, held) if (point := _near(ramp, 1.0, coarser.solution)) else None

    def _followed(self, mesh: Mesh) -> _Reached:
        ramp, start, held = self.start_on(mesh, 1.0)
        return ramp, self._raised(ramp, start, self.load), held

    def solve_on(self, mesh: Mesh, coarser: SecondOrderResponse | None = None) -> SecondOrderResponse:
        """`coarser` is this solver's answer on a mesh that this one divides further, to start from."""
        known = coarser and coarser.direct and same_elements(coarser.solution.mesh, mesh) and coarser.resolved
        ramp, point, held = (coarser and known and self._corrected(mesh, coarser)) or self._followed(mesh)
        warnings = check_constraints(ramp.system, point.tangent, loading := ramp.loading(1.0), point.balance)
        solution = ramp.accept(point)
        warnings += stability_warnings(ramp, point) + rounding_warnings(point)
        warnings += coarse_warnings(solution) + swing_warnings(solution)
        warnings += _fork_warnings(ramp, point.state, self.steps)
        staged = self.load.start or (self.initial and self.initial.start)
        return SecondOrderResponse(
            self.structure,
            solution,
            held=held,
            reference=FirstOrderSolver(self.structure, (solution, held) if held else (solution,)),
            iterations=ramp.iterations,
            elements=mesh.size,
            warnings=warnings + (play_warnings(ramp, point) or idle_cable_warnings(ramp, point)),
            loading=loading,
            direct=not (staged or point.state.history or ramp.caught.any()) and self.structure.props is None,
        )

    def first_division(self) -> Division:
        division = first_guess(self.structure, self._both)
        return self.imperfection.divided(division) if self.imperfection else division

    def solve(self, neglect: Neglect, outputs: Collection[Output] = ()) -> SecondOrderResponse:
        """Solve on a mesh that is fine enough for the whole response, and for these outputs."""
        margin, settled = 0.0, False

        def probe(response: SecondOrderResponse) -> Probe:
            nonlocal margin, settled
            if not settled:
                margin = margin_of(response.solution, response.loading)
                settled = margin == AMPLE and response.resolved
            every = values_with_outputs(response, *stations(response.solution.mesh), outputs)
            found = [response.read(output) for output in outputs]
            return joined(
                probe_response(response.solution, list(outputs), found, every), probe_margin(margin)
            )

        def indicate(response: SecondOrderResponse) -> Indication:
            states = filter(None, (response.solution, response.held))
            return Indication(states, RESPONSE.times(AMPLE / margin), probed_segments(response.solution))

        division = self.first_division()
        response, error = refine(
            self.structure,
            division,
            neglect,
            warm_started(self.solve_on),
            probe,
            lambda r: [r.solution],
            indicate,
        )
        return replace(response, mesh_error=error)
