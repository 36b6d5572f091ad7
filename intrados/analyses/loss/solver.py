"""What the solvers of the first and the second order share."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from intrados.analyses.job import Job
from intrados.analyses.loss.updates import INTACT
from intrados.analyses.loss.watches import Ask, Found, Watch, member_of
from intrados.analyses.traffic.applied import applied
from intrados.analyses.traffic.crossing import Placement
from intrados.analyses.traffic.envelopes import fraction_of
from intrados.analyses.traffic.quantity import quantity_of
from intrados.analyses.traffic.setup import routes_of
from intrados.errors import SolveError
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.results.response import MEMBER_VALUES, Response, cleaned, extremes_of, member_numbers
from intrados.loads.lanes import AnyRoute
from intrados.loads.table import Loads, combine
from intrados.model import Loss, Moving
from intrados.model.schema.loss import DEFAULT_AMPLIFICATION
from intrados.model.wording import shown
from intrados.numerics.overflow import PastLimitError
from intrados.numerics.recent import Recent

_MOST_KEPT = 100_000  # elements, over the responses that are kept


def moving_job(job: Job[Loss]) -> Job[Moving] | None:
    """The traffic with its factor, on the structure of this analysis and in first order."""
    if job.spec.traffic is None:
        return None
    given = job.model.analyses[job.spec.traffic]
    assert isinstance(given, Moving)
    factor = (given.factor or 1.0) * (job.spec.traffic_factor or 1.0)
    spec = replace(given, factor=factor, initial=None, after=None, neglect=job.spec.neglect)
    return Job(job.spec.traffic, spec, job.model, job.structure)


class LossSolver(ABC):
    """Losses are numbered as in `lost`, which has the numbers of their members."""

    mesh: Mesh
    mesh_error: float | None
    reference: Response  # of the intact structure, by which rounding is told

    def __init__(self, job: Job[Loss]) -> None:
        self.structure, self.moving = job.structure, moving_job(job)
        self.names = tuple(job.model.members_in(job.spec.members))
        self.lost = np.array([job.structure.members.index[name] for name in self.names])
        self.amplification = job.spec.amplification or DEFAULT_AMPLIFICATION
        self.failures: dict[int, SolveError] = {}
        self.warnings: dict[str, None] = {}
        self.cautions: dict[str, dict[str, None]] = {}  # warnings of damaged states, with the members lost

    @abstractmethod
    def _solve(self, loss: int, placements: list[Placement]) -> Response: ...

    @abstractmethod
    def _find(self, watch: Watch, asks: Sequence[Ask]) -> list[Found | None]: ...

    @property
    @abstractmethod
    def cables_change(self) -> bool:
        """Whether the traffic changes which cables are slack."""

    def refined_again(self) -> bool:
        """Whether the losses solved so far have called for a finer mesh, so that all must be found again."""
        return False

    def forget(self) -> None:
        """All that was found on another mesh."""
        self.failures, self.cautions = {}, {}
        vars(self).pop("_responses", None)

    @cached_property
    def _responses(self) -> Recent[Response]:
        return Recent(max(_MOST_KEPT // self.mesh.size, 2))

    @cached_property
    def routes(self) -> list[AnyRoute]:
        return routes_of(self.moving) if self.moving else []

    def with_traffic(self, loads: Loads, placements: list[Placement]) -> Loads:
        if not placements:
            return loads
        return combine([(1.0, loads), (1.0, applied(self.structure, self.routes, placements))])

    def fail(self, loss: int, error: SolveError, *, traffic: bool = False) -> None:
        """Keep the first failure of a loss, without the advice that is meant for a whole structure."""
        if isinstance(error, PastLimitError):
            raise error
        if loss == INTACT:
            raise SolveError(
                f"with no member lost, {'under the traffic, ' * traffic}{error}", error.fraction, error.last
            )
        when = f"with {shown(self.names[loss])} lost" + ", under the traffic" * traffic
        self.failures.setdefault(
            loss, SolveError(f"{when}, {str(error).split('. ')[0]}", error.fraction, error.last)
        )

    def response(self, loss: int, placements: list[Placement]) -> Response:
        return self._responses.get((loss, repr(placements)), partial(self._solve, loss, placements))

    def _to_read(self, loss: int, placements: list[Placement]) -> Response:
        """One that is right for all but the lost member."""
        return self.response(loss, placements)

    def _cleaned(self, watch: Watch, found: Found | None) -> Found | None:
        if found and watch.value in MEMBER_VALUES:
            return found._replace(value=cleaned(self.reference, watch.value, found.value))
        return found

    def find(self, watch: Watch, asks: Sequence[Ask]) -> list[Found | None]:
        """None for a loss that the structure does not survive, or that leaves no such place."""
        rows = [i for i, ask in enumerate(asks) if ask.loss not in self.failures]
        found = dict(zip(rows, self._find(watch, [asks[i] for i in rows]) if rows else (), strict=True))
        return [
            None if ask.loss in self.failures else self._cleaned(watch, found[i])
            for i, ask in enumerate(asks)
        ]

    def read(self, watch: Watch, ask: Ask, placements: list[Placement]) -> Found | None:
        """From the structure without the member, with the traffic there."""
        structure, gone = self.structure, -2 if ask.loss == INTACT else self.lost[ask.loss]
        members = [m for m in watch.members or [member_of(structure, watch)] if m != gone]
        if not (members := [ask.member] if ask.member >= 0 else members):
            return None
        try:
            response = self._to_read(ask.loss, placements)
        except SolveError as error:
            self.fail(ask.loss, error, traffic=bool(placements))
            return None
        if not watch.members:
            place: dict[str, Any] = dict(watch.place)
            on_member = {key: place[key] for key in ("member", "at") if members[0] >= 0}
            at = fraction_of(structure, quantity_of(structure, "uz", **on_member)) if on_member else None
            return Found(response.value(watch.value, **place), members[0], at, placements)
        names = [structure.members.names[m] for m in members]
        if len(names) == 1:
            peaks = np.array([response.extremes(names[0], watch.value)])
        else:
            peaks = extremes_of(response, member_numbers(response, names), watch.value)
        peaks = peaks.reshape(-1, 2, 2)[:, watch.sides].reshape(-1, 2)
        row = int(np.argmax([watch.harm(value) for value in peaks[:, 0].tolist()]))
        value, at = peaks[row].tolist()
        return Found(value, members[row // len(watch.sides)], at, placements)
