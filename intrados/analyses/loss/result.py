"""What a loss analysis gives."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import islice
from typing import Literal, NamedTuple

import numpy as np

from intrados.analyses.loss import SUPERPOSED, listing
from intrados.analyses.loss.survey import Reading, Survey
from intrados.analyses.loss.updates import INTACT
from intrados.analyses.loss.watches import REMAINING, Watch, watch_at, watch_of
from intrados.analyses.result import AnalysisResult, FigureChoice, NamedState, Rows, Scalar, Tree
from intrados.analyses.table import Table
from intrados.analyses.traffic.applied import as_loads
from intrados.analyses.traffic.crossing import Placement
from intrados.errors import wrong_input
from intrados.fem.results.listings import response_tree
from intrados.fem.results.response import Response, Side, Where, look_up
from intrados.model import AnyLoad, Output
from intrados.model.model import unit_label
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats

_MOST_DRAWN = 4  # outputs, in a report


class ByLoss(NamedTuple):
    """One value with each member lost, in the order of `LossResult.lost`."""

    name: str  # of the value, such as "My"
    intact: float
    values: Floats  # NaN where the structure does not survive, or the place is on the lost member
    governing: str | None  # the worst of those that it survives


@dataclass(frozen=True, eq=False)
class LossExtreme:
    """`value` is the total, with the permanent loads. `intact` is the worst of the same with no member lost.

    `placements` has the traffic in each lane, and `loads` the same as the loads of an ordinary case.
    """

    value: float
    lost: str
    member: str | None
    at: float | None
    intact: float
    placements: list[Placement]
    loads: tuple[AnyLoad, ...] = field(repr=False)
    _solve: Callable[[], Response] = field(repr=False)

    @cached_property
    def response(self) -> Response:
        """Of the structure without that member, with the traffic there."""
        return self._solve()


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LossResult(AnalysisResult, Mapping[str, Response]):
    """The response with each member lost, by its name, with no traffic. Each is solved when it is asked for.

    A loss that the structure does not survive is left out, and asking for it raises its `SolveError`.
    """

    survey: Survey

    @property
    def lost(self) -> tuple[str, ...]:
        """The members that are lost in turn."""
        return self.survey.solver.names

    @property
    def failures(self) -> dict[str, str]:
        """Why the structure does not survive, by the member that is lost."""
        return {self.lost[loss]: str(error) for loss, error in sorted(self.survey.solver.failures.items())}

    @property
    def intact(self) -> Response:
        return self.survey.solver.response(INTACT, [])

    def _number(self, lost: str) -> int:
        return look_up({name: i for i, name in enumerate(self.lost)}, lost, "lost member")

    def __getitem__(self, lost: str) -> Response:
        if error := self.survey.solver.failures.get(loss := self._number(lost)):
            raise error
        return self.survey.solver.response(loss, [])

    def __contains__(self, lost: object) -> bool:
        return lost in self.lost and lost not in self.failures

    def __iter__(self) -> Iterator[str]:
        return (name for loss, name in enumerate(self.lost) if loss not in self.survey.solver.failures)

    def __len__(self) -> int:
        return len(self.lost) - len(self.survey.solver.failures)

    def _extreme(self, watch: Watch, lost: str | None) -> LossExtreme:
        solver, (loss, found) = self.survey.solver, self.survey.worst(watch, lost)
        intact, member = self.survey.each(watch, lost)[INTACT], listing.member_name(self.survey, found)
        loads = tuple(load for one in found.placements for load in as_loads(solver.routes, one))
        solve = partial(solver.response, loss, found.placements)
        place = self.lost[loss], member, found.at
        return LossExtreme(
            found.value, *place, intact.value if intact else np.nan, found.placements, loads, solve
        )

    def extreme(
        self,
        value: str,
        extreme: Literal["min", "max"],
        *,
        lost: str | None = None,
        node: str | None = None,
        member: str | None = None,
        at: Where | tuple[float, float] | None = None,
        side: Side = "after",
        plate: str | None = None,
        edge: str | None = None,
        width: tuple[float, float] | None = None,
    ) -> LossExtreme:
        """Over all the losses, or with one member `lost`. With `member` and no `at`, anywhere on it."""
        if lost is not None:
            self._number(lost)
        if self.job.spec.traffic and value not in SUPERPOSED:
            raise wrong_input(f"{shown(value)} has no influence line, so the traffic cannot be placed for it")
        place = {"node": node, "member": member, "at": at, "side": side, "plate": plate, "edge": edge}
        sides = (look_up({"min": 0, "max": 1}, extreme, "extreme"),)
        return self._extreme(watch_at(self.job.structure, value, sides, place | {"width": width}), lost)

    def extreme_of(self, output: Output) -> LossExtreme:
        return self._extreme(watch_of(self.job.structure, output), output.lost)

    def read(self, output: Output) -> float:
        return self.survey.worst(watch_of(self.job.structure, output), output.lost).found.value

    @property
    def names(self) -> tuple[str, ...]:
        """For `by_loss`: the outputs, and then the values that are always given."""
        return tuple(self.survey.outputs | self.survey.standard)

    def by_loss(self, name: str = REMAINING) -> ByLoss:
        watch = look_up(self.survey.standard | self.survey.outputs, name, "output")
        intact, *values = (one.value if one else np.nan for one in self.survey.each(watch).values())
        worst = self.survey.worst_survived(watch)
        return ByLoss(watch.value, intact, np.array(values), self.lost[worst.loss] if worst else None)

    @cached_property
    def _governing(self) -> dict[str, Reading]:
        found = ((words, self.survey.worst_survived(watch)) for words, watch in self.survey.standard.items())
        return {words: one for words, one in found if one}

    def states(self) -> Iterator[NamedState]:
        """The intact one, and the losses that govern or that an output names, each with its first traffic.

        Plates are refined for every state, so with those there is only the first such loss, with no traffic.
        """
        name, survey, plates = self.job.name, self.survey, bool(self.job.model.plates)
        yield NamedState(name, "load", "intact", "intact", self.intact, "no member lost")
        named = ((key, one.lost) for key, one in self.job.outputs.items() if one.lost)
        asked = {
            f"output {shown(key)}": survey.worst_survived(survey.outputs[key], lost) for key, lost in named
        }
        first: dict[int, tuple[str, list[Placement]]] = {}
        for words, one in (self._governing | asked).items():
            if one:
                first.setdefault(one.loss, (words, [] if plates else one.found.placements))
        for loss, (words, placements) in islice(first.items(), 1 if plates else None):
            lost, response = self.lost[loss], survey.solver.response(loss, placements)
            traffic = f", with the traffic for {words}" if placements else ", with no traffic"
            caption = f"{shown(lost)} lost" + traffic * bool(self.job.spec.traffic)
            yield NamedState(name, "load", lost, f"{lost} lost", response, caption)

    def summarised(self) -> dict[str, Response]:
        return {f", {state.label}": state.response for state in islice(self.states(), 2)}

    def scalars(self) -> Iterator[Scalar]:
        for words, (loss, found) in self._governing.items():
            unit = unit_label(self.survey.standard[words].value, self.job.model.units)
            where = f"{listing.place_words(self.survey, found)}, with {self.lost[loss]} lost"
            yield Scalar(f"worst {words}", found.value, unit, where)

    def to_settle(self) -> dict[str, Floats]:
        """The moment of a beam in a slab is slow to settle at its peak, and is not chased."""
        own = ((words, one) for words, one in self._governing.items() if not words.startswith("My"))
        return {f"the worst {words}": np.array([abs(one.found.value)]) for words, one in own}

    def tables(self) -> Iterator[Table]:
        yield listing.each_loss(self.job, self.survey)
        yield listing.governing(self.job, self.survey)

    def details(self) -> Iterator[Table]:
        if self.job.outputs:
            yield listing.outputs_by_loss(self.job, self.survey)

    def tree(self, full: bool) -> Tree:
        found = super().tree(full) | listing.tree(self.job, self.survey)
        return found | {"intact": response_tree(self.intact, full)}

    def rows(self, table: str, points: int) -> Iterator[Rows]:
        return listing.rows(self.job, self.survey)

    def figures(self) -> Iterator[FigureChoice]:
        for name in (*self.survey.standard, *list(self.job.outputs)[:_MOST_DRAWN]):
            yield FigureChoice("losses", f"{name} with each member lost", {"of": name})
        for state in islice(self.states(), 1, 2):
            yield FigureChoice("state", f" with {state.label}", {"lost": state.key})
