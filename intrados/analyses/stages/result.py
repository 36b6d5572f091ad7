"""What a stages analysis gives."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from intrados.errors import ModelError, SolveError
from intrados.fem.results.recovery import values_at
from intrados.fem.results.response import Extremes, Response, Side, Where, look_up, place_of
from intrados.fem.solvers.equilibrium import Solution
from intrados.model import Output
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, Ints, keys


class Adjustment(NamedTuple):
    """An unknown that a stage has found: `by` is "factor", "length", "opening" or "kink"."""

    of: str
    by: str
    amount: float


class StageEnvelope(NamedTuple):
    """Each `_at` is a fraction of the chord, where the whole member was searched."""

    min: float
    min_stage: str
    min_at: float | None
    max: float
    max_stage: str
    max_at: float | None


@dataclass(frozen=True)
class CamberLine:
    """Offsets from the drawn axis, [point, 3] along X, Y and Z, that bring a member onto it in the end.

    `camber` is the shape to make, and `placed` is where each point must be when its part is added.
    """

    at: Floats
    x: Floats
    z: Floats
    camber: Floats
    placed: Floats


class StageResponse(Response):
    """The totals at the end of a stage. `before_creep` is the state that its creep and shrinkage found.

    `buckling_factor` is None unless `stability` is asked for, and infinite where nothing can buckle.
    """

    def __init__(
        self,
        name: str,
        solution: Solution,
        young: Solution | None,
        placed: list[Solution],
        adjustments: tuple[Adjustment, ...],
        warnings: tuple[str, ...],
    ) -> None:
        super().__init__(solution)
        self.name, self.adjustments, self.warnings, self._placed = name, adjustments, warnings, placed
        self.before_creep = Response(young) if young else None
        self.buckling_factor: float | None = None

    @property
    def members(self) -> tuple[str, ...]:
        """Those that stand, wholly or in part."""
        return self._structure.members.names


def _envelope(
    stages: Mapping[str, StageResponse],
    value: str,
    node: str | None,
    member: str | None,
    at: Where | None,
    side: Side,
) -> StageEnvelope:
    found: list[tuple[Extremes, str]] = []
    searched, refusal = member is not None and node is None and at is None, None
    for name, stage in stages.items():
        for state in filter(None, (stage.before_creep, stage)):
            try:
                if searched:
                    found.append((state.extremes(member or "", value), name))
                else:
                    figure = state.value(value, node=node, member=member, at=at, side=side)
                    found.append((Extremes(figure, 0.0, figure, 0.0), name))
            except ModelError as error:  # the place is not there yet, or no longer
                refusal = error
    if refusal and not found:
        raise refusal
    (low, low_stage), (high, high_stage) = (
        min(found, key=lambda one: one[0].min),
        max(found, key=lambda one: one[0].max),
    )
    low_at, high_at = (low.min_at, high.max_at) if searched else (None, None)
    return StageEnvelope(low.min, low_stage, low_at, high.max, high_stage, high_at)


class StagesResult(Mapping[str, StageResponse]):
    """The response at the end of each stage, by name and in order."""

    def __init__(
        self, stages: list[StageResponse], mesh_error: float | None, warnings: tuple[str, ...]
    ) -> None:
        self._stages, self.mesh_error, self.warnings = {one.name: one for one in stages}, mesh_error, warnings
        self.elements = max(len(one._solution.system.mesh.member) for one in stages)

    def __getitem__(self, stage: str) -> StageResponse:
        return look_up(self._stages, stage, "stage")

    def __iter__(self) -> Iterator[str]:
        return iter(self._stages)

    def __len__(self) -> int:
        return len(self._stages)

    def envelope(
        self,
        value: str,
        *,
        node: str | None = None,
        member: str | None = None,
        at: Where | None = None,
        side: Side = "after",
    ) -> StageEnvelope:
        """Over the stages that have the place, before and after creep. With no `at`, over the member."""
        return _envelope(self._stages, value, node, member, at, side)

    def camber(self, member: str, points: int = 21, stage: str | None = None) -> CamberLine:
        """For the member to lie as drawn at the end of `stage`, by default the last."""
        names = list(self)
        last = self[names[-1] if stage is None else stage]
        diagram, structure = last.along(member, points), last._structure
        single = np.diff(diagram.s, prepend=-np.inf) > 0
        t = structure.members.curve(structure.members.index[member]).at_distance(diagram.s[single])
        camber = -np.column_stack([diagram.ux, diagram.uy, diagram.uz])[single]
        placed = camber.copy()
        for name in names[: names.index(last.name) + 1]:
            for solution in self[name]._placed:
                if member in solution.system.mesh.structure.members.index:
                    rows, moved = _as_placed(solution, member, t)
                    placed[rows] = camber[rows] + moved
        return CamberLine(diagram.at[single], diagram.x[single], diagram.z[single], camber, placed)


def _as_placed(solution: Solution, member: str, t: Floats) -> tuple[Ints, Floats]:
    """The places that came with these new parts, and their shifts then. A joint comes with the older part."""
    structure = solution.system.mesh.structure
    m, segments = structure.members.index[member], structure.skeleton.segments
    own = segments.member == m
    span, older = segments.span[own], structure.supports.fixed[segments.nodes[own], :3].all(axis=2)
    reach = np.where(
        older & (span > 0) & (span < 1) & np.isin(keys(m, span), structure.members.faces), -1e-8, 1e-8
    )
    inside = (t[:, None] >= span[:, 0] - reach[:, 0]) & (t[:, None] <= span[:, 1] + reach[:, 1])
    rows = np.flatnonzero(inside.any(axis=1))
    there = np.clip(t[rows], *span[inside[rows].argmax(axis=1)].T)
    return rows, values_at(solution, np.full(len(rows), m), there, np.ones(len(rows), dtype=bool))[:, 6:9]


def _factor(stages: Mapping[str, StageResponse], extreme: str | None) -> tuple[float, str]:
    factors = [(stage.buckling_factor or np.inf, name) for name, stage in stages.items()]
    if not (finite := [pair for pair in factors if pair[0] < np.inf]):
        where = f"stage {shown(factors[0][1])}" if len(factors) == 1 else "any stage"
        raise SolveError(f"no multiple of the forces at {where} buckles the structure, so there is no factor")
    return max(finite) if extreme == "max" else min(finite)


def read_among(stages: Mapping[str, StageResponse], output: Output) -> tuple[float, str]:
    """An output, and the stage that it comes from."""
    if output.stage is not None or output.extreme is None:
        name = list(stages)[-1] if output.stage is None else output.stage
        stages = {name: stages[name]}
        if output.value != "factor":
            if output.extreme is None:
                return stages[name].value(output.value, **place_of(output)), name
            return getattr(stages[name].extremes(output.member or "", output.value), output.extreme), name
    if output.value == "factor":
        return _factor(stages, output.extreme)
    found = _envelope(stages, output.value, **place_of(output))
    return (found.max, found.max_stage) if output.extreme == "max" else (found.min, found.min_stage)


def read(result: StagesResult, output: Output) -> float:
    return read_among(result, output)[0]
