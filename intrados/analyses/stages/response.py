"""The end of a stage, and values that are read among several."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from intrados.errors import ModelError, SolveError
from intrados.fem.results.response import Response, look_up, place_of
from intrados.fem.solvers.equilibrium import Solution
from intrados.model import Output
from intrados.model.schema.outputs import PLATE_VALUES
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats

_Where = float | tuple[float, float] | None


class Adjustment(NamedTuple):
    """An unknown that a stage has found: `by` is "factor", "length", "opening" or "kink"."""

    of: str
    by: str
    amount: float


class TargetMet(NamedTuple):
    """How well a target is met: the root mean square and the worst of the misses over its places.

    `equals` is None if the values are to be even. Those `_before` are None if it does not stand untuned.
    """

    value: str
    of: str
    equals: float | None
    weight: float
    scale: float
    rms_before: float | None
    rms: float
    worst_before: float | None
    worst: float


class ShopLength(NamedTuple):
    """A member's unstressed `length`, which is `drawn` plus `change`. The stage has `adjusted` it so much.

    `N` is at its middle in `force_stage`, where any bounds hold. `binds` is "least", "most" or None.
    """

    member: str
    length: float
    drawn: float
    change: float
    adjusted: float
    N: float
    force_stage: str
    least: float | None
    most: float | None
    binds: str | None


class Bounded(NamedTuple):
    """The force of a tuned member in the stage of this number, and its bounds."""

    N: float
    stage: int
    least: float | None
    most: float | None
    binds: str | None


class Tuned(NamedTuple):
    amounts: Floats
    targets: tuple[TargetMet, ...]
    bounds: dict[str, Bounded]  # by the member


class CodeCoefficients(NamedTuple):
    """What a stage's `days` give to the `parts`, members or plates, of one material, size and age.

    `creep` is phi for a stress that comes at the start, and `creep_of_first` what phi gains for the first.
    """

    material: str
    parts: tuple[str, ...]
    notional_size: float  # infinite if it is sealed
    age_at_start: float
    age_at_end: float
    creep: float
    creep_of_first: float
    shrinkage: float


class StageEnvelope(NamedTuple):
    """Each `_at` is a fraction of the chord, or a position on a plate, if the whole of one was searched."""

    min: float
    min_stage: str
    min_at: _Where
    max: float
    max_stage: str
    max_at: _Where


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class StageResponse(Response):
    """The totals at the end of a stage. `before_creep` is the state that its creep and shrinkage found.

    `buckling_factor` is None unless `stability` is asked for, and infinite where nothing can buckle.
    """

    name: str
    before_creep: Response | None
    placed: list[Solution]  # how its new parts lay when they were added
    adjustments: tuple[Adjustment, ...]
    warnings: tuple[str, ...]
    buckling_factor: float | None = None
    coefficients: tuple[CodeCoefficients, ...] = ()
    tuned: Tuned | None = None
    shop: tuple[ShopLength, ...] = ()

    @property
    def targets(self) -> tuple[TargetMet, ...]:
        """Of a stage that is tuned."""
        return self.tuned.targets if self.tuned else ()

    @property
    def members(self) -> tuple[str, ...]:
        """Those that stand, wholly or in part."""
        return self.structure.members.names


def _bounds(state: Response, stage: str, value: str, place: dict[str, Any]) -> StageEnvelope:
    """In one state. A member or a plate with nothing more to the place is searched all over."""
    given = {key: one for key, one in place.items() if one is not None and key != "side"}
    if given.keys() == {"member"}:
        found = state.extremes(given["member"], value)
        return StageEnvelope(found.min, stage, found.min_at, found.max, stage, found.max_at)
    if given.keys() == {"plate"}:
        look_up(state.structure.model.plates, given["plate"], "plate")
        look_up(dict.fromkeys(PLATE_VALUES), value, "value on a plate")
        state.structure.refuse_absent("plate", given["plate"])
        plate = state.plates.shells.grid.surfaces.index[given["plate"]]
        (low, _, low_at), (high, _, high_at) = state.plates.extremes(np.array([plate]), value)
        return StageEnvelope(low, stage, low_at, high, stage, high_at)
    figure = state.value(value, **place)
    return StageEnvelope(figure, stage, None, figure, stage, None)


def envelope_among(stages: Mapping[str, StageResponse], value: str, place: dict[str, Any]) -> StageEnvelope:
    """`place` has the keywords of `Response.value`."""
    found, refusal = [], None
    for name, stage in stages.items():
        for state in filter(None, (stage.before_creep, stage)):
            try:
                found.append(_bounds(state, name, value, place))
            except ModelError as error:  # the place is not there yet, or no longer
                refusal = error
    if refusal and not found:
        raise refusal
    low, high = min(found, key=lambda one: one.min), max(found, key=lambda one: one.max)
    return StageEnvelope(*low[:3], *high[3:])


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
            return getattr(_bounds(stages[name], name, output.value, place_of(output)), output.extreme), name
    if output.value == "factor":
        return _factor(stages, output.extreme)
    found = envelope_among(stages, output.value, place_of(output))
    return (found.max, found.max_stage) if output.extreme == "max" else (found.min, found.min_stage)
