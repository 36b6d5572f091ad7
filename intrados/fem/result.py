"""Runs every analysis of a model, and reads its outputs."""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from intrados.errors import ModelError, SolveError
from intrados.fem import buckling, interaction, linear, modal, nonlinear, path
from intrados.fem.asking import refuse_unanswerable, routes_of
from intrados.fem.buckling import BucklingResult
from intrados.fem.camber import cambered
from intrados.fem.equilibrium import Solution
from intrados.fem.funicular import shaped
from intrados.fem.interaction import InteractionResult
from intrados.fem.linear import LinearResult
from intrados.fem.modal import ModalResult
from intrados.fem.nonlinear import NonlinearResult
from intrados.fem.path import PathResult
from intrados.fem.response import look_up
from intrados.fem.structure import Structure
from intrados.fem.traffic import design, influence, moving
from intrados.fem.traffic.design import DesignResult
from intrados.fem.traffic.influence import InfluenceResult
from intrados.fem.traffic.moving import MovingResult
from intrados.model import (
    AnyAnalysis,
    Buckling,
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
    unit_label,
)
from intrados.model.model import refusal
from intrados.model.trees import ReadOnlyDict
from intrados.model.wording import shown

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

    @property
    def outputs(self) -> dict[str, float]:
        return {check.name: check.value for check in self.checks}

    @property
    def passed(self) -> bool:
        """Whether every `expect` that has a tolerance is met."""
        return all(check.met is not False for check in self.checks)

    def __getitem__(self, analysis: str) -> Any:
        return look_up(self.analyses, analysis, "analysis")

    def __repr__(self) -> str:
        return f"<Result of {', '.join(self.analyses)}: {self.outputs}>"


def ready(model: Model) -> Structure:
    """The structure, once it is known to be buildable and no mechanism."""
    try:
        structure = shaped(model)
        refuse_unanswerable(structure)
    except ModelError as error:
        raise refusal(model, error.faults) from None
    structure.refuse_mechanism()
    return cambered(structure)


@contextmanager
def _named(analysis: str) -> Iterator[None]:
    try:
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
    structure: Structure, name: str, spec: AnyAnalysis, done: Mapping[str, AnalysisResult]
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


def run(model: Model) -> Result:
    structure = ready(model)
    specs: Mapping[str, AnyAnalysis] = model.analyses or {"linear": Linear()}
    done: dict[str, AnalysisResult] = {}
    # Imperfections need the buckling modes, and design combinations the moving loads.
    for name in sorted(specs, key=lambda name: not isinstance(specs[name], Linear | Buckling | Moving)):
        _log.info("%s", name)
        with _named(name):
            done[name] = _analyse(structure, name, specs[name], done)
    checks = []
    for name, output in model.outputs.items():
        with _named(output.analysis):
            source = done[output.analysis]
            checks.append(_check(model, name, output, _READERS[type(source)](source, output)))
    warnings = [f"analysis {shown(name)}: {warning}" for name in specs for warning in done[name].warnings]
    analyses = ReadOnlyDict({name: done[name] for name in specs})
    return Result(model, analyses, tuple(checks), (*model.warnings, *structure.warnings(), *warnings))
