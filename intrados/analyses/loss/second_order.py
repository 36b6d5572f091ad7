"""Every loss on the deformed shape: each goes on from the intact state, on one mesh."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from intrados.analyses.cables import linearised
from intrados.analyses.job import Job, LoadSet
from intrados.analyses.loss import about
from intrados.analyses.loss.first_order import FirstOrderLosses
from intrados.analyses.loss.release import released
from intrados.analyses.loss.removal import Removal
from intrados.analyses.loss.solver import LossSolver
from intrados.analyses.loss.updates import INTACT
from intrados.analyses.loss.watches import Ask, Found, Watch
from intrados.analyses.second_order import SecondOrderResponse, SecondOrderSolver
from intrados.analyses.settled_members import hand_on, settled_mesh
from intrados.analyses.traffic.crossing import Placement
from intrados.errors import SolveError
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.results.handover import Start
from intrados.fem.results.probes import probe_response, probed_segments
from intrados.fem.results.recovery import values_at
from intrados.fem.results.response import Response
from intrados.fem.solvers.estimate import RESPONSE
from intrados.fem.solvers.margin import AMPLE, margin_of, probe_margin
from intrados.fem.solvers.refinement import Indication, Probe, joined, refine, warm_started
from intrados.fem.structure.structure import has_special_cables
from intrados.model import Loss
from intrados.numerics.overflow import PastLimitError

_States = list[SecondOrderResponse]  # the intact one, and then the pilot's
_Pilot = tuple[int, list[Placement]]  # a loss, with its traffic
_LIKE = 2.0  # a loss that moves the structure so many times as far as the pilot is not like it


def _motion(before: SecondOrderResponse, after: SecondOrderResponse) -> float:
    """The largest change of a translation, among the joints that both have."""
    mesh = after.solution.mesh
    joints = np.unique(mesh.topology.skeleton.segments.nodes)
    return float(
        np.abs(after.solution.state.u[joints, :3] - before.solution.state.u[joints, :3]).max(initial=0)
    )


class SecondOrderLosses(LossSolver):
    """The mesh is refined for the intact state and for one loss, the pilot, which stands for the rest.

    That is at first the member with most force. The traffic is placed in first order.
    """

    def __init__(self, job: Job[Loss]) -> None:
        super().__init__(job)
        self._job = job
        own = LoadSet(job.spec.load or "", job.structure.loads(job.spec.load))
        parts = (own, job.initial) if job.spec.load or not job.initial else (job.initial, None)
        self._intact_solver = SecondOrderSolver(job.structure, *parts)
        self._placer = self._first_order() if self.moving else None
        self._pilot: _Pilot | None = None
        self._refine()

    def _first_order(self) -> FirstOrderLosses:
        try:
            job = self._job
            if has_special_cables(self.structure):
                job = linearised(job, about(job.spec))
            return FirstOrderLosses(job)
        except SolveError as error:
            cause = str(error).split(". ")[0]
            raise SolveError(
                f"the traffic is placed in first order, and {cause}. Give it as a load"
            ) from None

    @property
    def cables_change(self) -> bool:
        return bool(self._placer and self._placer.cables_change)

    def _loaded(self, intact: SecondOrderResponse, placements: list[Placement]) -> SecondOrderResponse:
        if not placements:
            return intact
        start = Start([intact.solution], intact.solution.loads)
        load = LoadSet("traffic", self.with_traffic(intact.solution.loads, placements), start, "the traffic")
        return SecondOrderSolver(self.structure, load).solve_on(intact.solution.mesh)

    def _removed(self, intact: SecondOrderResponse, loss: int) -> SecondOrderResponse:
        whole = replace(self.structure, layout=intact.solution.mesh.topology.layout)  # with any cubic twist
        return Removal(whole, int(self.lost[loss])).second_order(intact.solution, self.amplification)

    def _damaged(self, intact: SecondOrderResponse, loss: int) -> SecondOrderResponse:
        return released(intact, int(self.lost[loss]), self.amplification) or self._removed(intact, loss)

    def _on_mesh(self, mesh: Mesh, coarser: _States | None) -> _States:
        intact = self._intact_solver.solve_on(mesh, coarser[0] if coarser else None)
        if self._pilot is None:
            forces = values_at(intact.solution, self.lost, np.zeros(len(self.lost)))[:, 0]
            self._pilot = int(np.abs(forces).argmax()), []
        loss, placements = self._pilot
        return [intact] if loss == INTACT else [intact, self._damaged(self._loaded(intact, placements), loss)]

    def _refined(self) -> tuple[_States, float | None]:
        margin, settled = 0.0, False

        def probe(states: _States) -> Probe:
            nonlocal margin, settled
            if not settled:
                margin = min(margin_of(one.solution, one.loading) for one in states)
                settled = margin == AMPLE and all(one.resolved for one in states)
            return joined(*(probe_response(one.solution, [], []) for one in states), probe_margin(margin))

        def indicate(states: _States) -> Indication:
            solutions = [one.solution for one in states]
            return Indication(solutions, RESPONSE.times(AMPLE / margin), probed_segments(solutions[0]))

        if known := settled_mesh(self._job):
            return self._on_mesh(known[0], None), known[1]
        given = self.structure, self._intact_solver.first_division(), self._job.spec.neglect
        return refine(
            *given, warm_started(self._on_mesh), probe, lambda states: [states[0].solution], indicate
        )

    def _refine(self) -> None:
        try:
            states, self.mesh_error = self._refined()
        except SolveError as error:
            if isinstance(error, PastLimitError) or self._pilot is None:
                raise
            self._pilot = INTACT, []  # its failure is found again with the other losses
            states, self.mesh_error = self._refined()
        self._intact, self.mesh = states[0], states[0].solution.mesh
        self.reference = self._intact
        hand_on(self._job, self.mesh, self.mesh_error)
        self.warnings = dict.fromkeys(self._intact.warnings)
        self._covered = _LIKE * _motion(states[0], states[-1])
        self._farthest: tuple[float, _Pilot | None] = 0.0, None
        self.forget()

    def refined_again(self) -> bool:
        motion, pilot = self._farthest
        if self.mesh_error is None or pilot is None or motion <= self._covered:
            return False
        self._pilot = pilot
        self._refine()
        self._covered = np.inf
        return True

    def _solve(self, loss: int, placements: list[Placement]) -> SecondOrderResponse:
        intact = self._loaded(self._intact, placements)
        return intact if loss == INTACT else self._removed(intact, loss)

    def _to_read(self, loss: int, placements: list[Placement]) -> Response:
        if loss == INTACT:
            return self.response(loss, placements)
        return self._responses.get((loss, repr(placements), released), partial(self._noted, loss, placements))

    def _noted(self, loss: int, placements: list[Placement]) -> SecondOrderResponse:
        found = self._damaged(self._loaded(self._intact, placements), loss)
        if (motion := _motion(self._intact, found)) > self._farthest[0]:
            self._farthest = motion, (loss, placements)
        for warning in (one for one in found.warnings if one not in self._intact.warnings):
            self.cautions.setdefault(warning, {})[self.names[loss]] = None
        return found

    def _find(self, watch: Watch, asks: Sequence[Ask]) -> list[Found | None]:
        if not self._placer:
            return [self.read(watch, ask, []) for ask in asks]
        placed = self._placer.find(watch, asks)
        for loss, error in self._placer.failures.items():
            self.failures.setdefault(loss, SolveError(f"{error}, in the first order that places the traffic"))
        return [one and self.read(watch, ask, one.placements) for ask, one in zip(asks, placed, strict=True)]
