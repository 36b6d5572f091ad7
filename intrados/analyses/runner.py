"""Runs every analysis of a model, and reads its outputs."""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

from intrados.analyses.buckling import solve as buckling
from intrados.analyses.buckling.solve import BucklingResult
from intrados.analyses.interaction import solve as interaction
from intrados.analyses.interaction.solve import InteractionResult
from intrados.analyses.linear import solve as linear
from intrados.analyses.linear.solve import LinearResult
from intrados.analyses.modal import solve as modal
from intrados.analyses.modal.solve import ModalResult
from intrados.analyses.nonlinear import solve as nonlinear
from intrados.analyses.nonlinear.solve import NonlinearResult
from intrados.analyses.path import solve as path
from intrados.analyses.path.solve import PathResult
from intrados.analyses.requests import refuse_unanswerable, routes_of
from intrados.analyses.shaping.camber import cambered
from intrados.analyses.shaping.funicular import shaped
from intrados.analyses.stages import result as stages
from intrados.analyses.stages.result import StagesResult
from intrados.analyses.traffic import design, influence, moving
from intrados.analyses.traffic.design import DesignResult
from intrados.analyses.traffic.influence import InfluenceResult
from intrados.analyses.traffic.moving import MovingResult
from intrados.errors import ModelError, SolveError
from intrados.fem.results.response import look_up
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.structure import Structure
from intrados.model import (
    AnyAnalysis,
    Buckling,
    Camber,
    Design,
    Influence,
    Interaction,
    Linear,
    Modal,
    Model,
    Moving,
    Nonlinear,
    Output,
    Path,
    Stages,
    unit_label,
)
from intrados.model.model import refusal
from intrados.model.trees import ReadOnlyDict
from intrados.model.wording import few, shown
from intrados.numerics.overflow import within_range

if TYPE_CHECKING:
    from intrados.analyses.stages.erection import Erection

AnalysisResult = (
    LinearResult
    | NonlinearResult
    | BucklingResult
    | PathResult
    | ModalResult
    | InteractionResult
    | InfluenceResult
    | MovingResult
    | DesignResult
    | StagesResult
)
_log = logging.getLogger("intrados.analysis")


class Check(NamedTuple):
    """An output beside the user's own figure. `met` is None where no tolerance is given."""

    name: str
    value: float
    unit: str
    expect: float | None
    tolerance: float | str | None
    met: bool | None


@dataclass(frozen=True)
class Result:
    """`result[name]` is the result of that analysis."""

    model: Model
    analyses: Mapping[str, AnalysisResult]
    checks: tuple[Check, ...]
    warnings: tuple[str, ...]
    _staged: Mapping[str, Model] = field(default_factory=dict)  # what stands, for each analysis with `after`

    @property
    def outputs(self) -> dict[str, float]:
        return {check.name: check.value for check in self.checks}

    @property
    def passed(self) -> bool:
        """Whether every `expect` that has a tolerance is met."""
        return all(check.met is not False for check in self.checks)

    def __getitem__(self, analysis: str) -> Any:
        return look_up(self.analyses, analysis, "analysis")

    def __setstate__(self, state: dict[str, Any]) -> None:
        """The analyses are solved again: see `intrados.fem.result`."""
        vars(self).update(vars(run(state["model"])), checks=state["checks"], warnings=state["warnings"])

    def __repr__(self) -> str:
        return f"<Result of {', '.join(self.analyses)}: {self.outputs}>"


def as_seen_by(result: Result, analysis: str) -> Result:
    """With a model that lists only the members and supports which that analysis has."""
    return replace(result, model=result._staged[analysis]) if analysis in result._staged else result


def _as_drawn(model: Model) -> list[str]:
    return [name for name, spec in model.analyses.items() if not (spec.after or isinstance(spec, Stages))]


def _erections(structure: Structure) -> dict[str, "Erection"]:
    specs = {name: spec for name, spec in structure.model.analyses.items() if isinstance(spec, Stages)}
    if not specs:
        return {}
    from intrados.analyses.stages.erection import Erection

    try:
        return {name: Erection(structure, name, spec) for name, spec in specs.items()}
    except ModelError as error:
        raise refusal(structure.model, error.faults) from None


def _drawn_note(model: Model) -> str:
    """What the analyses that have no stage mean, if the stages do not end with the structure as drawn."""
    sequences = (spec.stages for spec in model.analyses.values() if isinstance(spec, Stages))
    if not any(stage.remove or stage.unsupport or stage.lock for stages in sequences for stage in stages):
        return ""
    return (
        "takes the structure as drawn, with every temporary member and support in place and every hinge "
        "open; `after` starts an analysis from the structure as built"
    )


def _refuse_mechanism(structure: Structure, staged: bool) -> None:
    """With stages, the structure as drawn has to stand only if something is worked out on it."""
    if not staged:
        return structure.refuse_mechanism()
    model = structure.model
    users = [f"analysis {shown(name)}" for name in _as_drawn(model)]
    users += [
        "a camber load" for case in model.cases.values() for load in case.loads if isinstance(load, Camber)
    ]
    try:
        return structure.refuse_mechanism() if users else None
    except SolveError as error:
        note = _drawn_note(model)
        raise SolveError(f"{error}. Note that {users[0]} {note}" if note else str(error)) from None


@within_range()
def ready(model: Model, *, staged: bool = False) -> Structure:
    """The structure, once it is known to be buildable and no mechanism."""
    try:
        structure = shaped(model)
        refuse_unanswerable(structure)
    except ModelError as error:
        raise refusal(model, error.faults) from None
    _refuse_mechanism(structure, staged)
    return cambered(structure)


@contextmanager
def _named(analysis: str) -> Iterator[None]:
    try:
        with within_range():
            yield
    except SolveError as error:
        raise SolveError(f"analysis {shown(analysis)}: {error}", error.fraction, error.last) from None


def _modes_wanted(model: Model, name: str, outputs: list[Output]) -> list[buckling.Wanted]:
    bent = [other.imperfection for other in model.analyses.values() if isinstance(other, Nonlinear | Path)]
    wanted = [(int(output.mode or 1), output.kind) for output in outputs]
    return wanted + [(int(one.mode or 1), None) for one in bent if one and one.analysis == name]


def _mode_for(spec: Nonlinear | Path, done: Mapping[str, AnalysisResult]) -> Solution | None:
    if spec.imperfection and isinstance(source := done[spec.imperfection.analysis], BucklingResult):
        return source.modes[int(spec.imperfection.mode or 1) - 1]._solution
    return None


def _analyse(
    structure: Structure,
    name: str,
    spec: AnyAnalysis,
    done: Mapping[str, AnalysisResult],
    erections: Mapping[str, "Erection"],
) -> AnalysisResult:
    model = structure.model
    outputs = [output for output in model.outputs.values() if output.analysis == name]
    match spec:
        case Linear():
            return linear.analyse(structure, spec)
        case Buckling():
            return buckling.analyse(structure, spec, _modes_wanted(model, name, outputs))
        case Nonlinear():
            return nonlinear.analyse(structure, spec, outputs, _mode_for(spec, done))
        case Path():
            return path.analyse(structure, spec, outputs, _mode_for(spec, done))
        case Modal():
            return modal.analyse(structure, spec, outputs)
        case Interaction():
            return InteractionResult(structure, spec)
        case Influence():
            return InfluenceResult(structure, spec, routes_of(structure, name, spec), outputs)
        case Moving():
            return MovingResult(structure, spec, routes_of(structure, name, spec), outputs)
        case Stages():
            return erections[name].analyse()
        case Design():
            return DesignResult(
                structure, spec, {key: one for key, one in done.items() if isinstance(one, MovingResult)}
            )


_READERS: dict[type, Callable[[Any, Output], float]] = {
    LinearResult: linear.read,
    NonlinearResult: nonlinear.read,
    BucklingResult: buckling.read,
    PathResult: path.read,
    ModalResult: modal.read,
    InteractionResult: interaction.read,
    InfluenceResult: influence.read,
    MovingResult: moving.read,
    DesignResult: design.read,
    StagesResult: stages.read,
}


def _check(model: Model, name: str, output: Output, value: float) -> Check:
    met, tolerance = None, output.tolerance
    if output.expect is not None and tolerance is not None:
        allowed = (
            abs(output.expect) * float(tolerance[:-1]) / 100 if isinstance(tolerance, str) else tolerance
        )
        met = abs(value - output.expect) <= allowed
    unit = "" if output.magnification else unit_label(output.value, model.units)
    return Check(name, value + 0.0, unit, output.expect, tolerance, met)


def _turn(spec: AnyAnalysis) -> int:
    """Others start from stages. Imperfections need the buckling modes, and design combinations the moving
    loads.
    """
    return 0 if isinstance(spec, Stages) else 1 if isinstance(spec, Linear | Buckling | Moving) else 2


@within_range()
def run(model: Model) -> Result:
    staged = any(isinstance(spec, Stages) for spec in model.analyses.values())
    structure = ready(model, staged=staged)
    erections, seen = _erections(structure) if staged else {}, {}
    specs: Mapping[str, AnyAnalysis] = model.analyses or {"linear": Linear()}
    done: dict[str, AnalysisResult] = {}
    for name in sorted(specs, key=lambda name: _turn(specs[name])):
        _log.info("%s", name)
        with _named(name):
            own, spec = structure, specs[name]
            if spec.after:
                own, spec = erections[spec.after.analysis].start(name, spec)
                seen[name] = own.model
            done[name] = _analyse(own, name, spec, done, erections)
    checks = []
    for name, output in model.outputs.items():
        with _named(output.analysis):
            source = done[output.analysis]
            checks.append(_check(model, name, output, _READERS[type(source)](source, output)))
    warnings = [f"analysis {shown(name)}: {warning}" for name in specs for warning in done[name].warnings]
    if staged and _as_drawn(model) and (note := _drawn_note(model)):
        warnings.append(f"analysis {few(_as_drawn(model))} {note}")
    analyses = ReadOnlyDict({name: done[name] for name in specs})
    return Result(model, analyses, tuple(checks), (*model.warnings, *structure.warnings(), *warnings), seen)
