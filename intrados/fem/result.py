"""Runs every analysis of a model, and reads its outputs."""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

from intrados.elements.layout import locate
from intrados.errors import Fault, ModelError, SolveError
from intrados.fem import buckling, linear, nonlinear, path
from intrados.fem.buckling import BucklingResult
from intrados.fem.camber import cambered
from intrados.fem.funicular import shaped
from intrados.fem.linear import LinearResult
from intrados.fem.nonlinear import NonlinearResult
from intrados.fem.path import PathResult
from intrados.fem.response import look_up, place_of, refuse_undefined
from intrados.fem.structure import Structure
from intrados.model import AnyAnalysis, Buckling, Linear, Model, Nonlinear, Output, Path, unit_label
from intrados.model.model import refusal
from intrados.model.trees import ReadOnlyDict
from intrados.model.wording import shown

AnalysisResult = LinearResult | NonlinearResult | BucklingResult | PathResult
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


def _refuse_unanswerable(structure: Structure) -> None:
    """Faults in what is asked are found before any work is done."""
    faults: list[Fault] = []
    nodes = [(o.node, o.value, ("outputs", name)) for name, o in structure.model.outputs.items() if o.node]
    for name, spec in structure.model.analyses.items():
        if isinstance(spec, Path) and spec.until and spec.until.node and spec.until.value:
            nodes.append((spec.until.node, spec.until.value, ("analyses", name)))
    for node, value, place in nodes:
        try:
            refuse_undefined(structure, node, value, place)
        except ModelError as error:
            faults += error.faults
    for name, output in structure.model.outputs.items():
        try:
            if output.member is not None and output.at is not None:
                curve = structure.members.curve(structure.members.index[output.member])
                locate(curve, output.at, output.member, ("outputs", name, "at"))
        except ModelError as error:
            faults += error.faults
    if faults:
        raise ModelError(faults)


def ready(model: Model) -> Structure:
    """The structure, once it is known to be buildable and no mechanism."""
    try:
        structure = shaped(model)
        _refuse_unanswerable(structure)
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


def _analyse(
    structure: Structure, name: str, spec: AnyAnalysis, done: dict[str, AnalysisResult]
) -> AnalysisResult:
    model = structure.model
    outputs = [output for output in model.outputs.values() if output.analysis == name]
    if isinstance(spec, Linear):
        return linear.analyse(structure, spec)
    if isinstance(spec, Buckling):
        bent = [
            other.imperfection for other in model.analyses.values() if isinstance(other, Nonlinear | Path)
        ]
        wanted = [(int(output.mode or 1), output.kind) for output in outputs]
        return buckling.analyse(
            structure, spec, wanted + [(int(i.mode or 1), None) for i in bent if i and i.analysis == name]
        )
    mode = None
    if spec.imperfection and isinstance(source := done[spec.imperfection.analysis], BucklingResult):
        mode = source.modes[int(spec.imperfection.mode or 1) - 1]._solution
    if isinstance(spec, Nonlinear):
        return nonlinear.analyse(structure, spec, outputs, mode)
    return path.analyse(structure, spec, outputs, mode)


def _read(result: AnalysisResult, output: Output) -> float:
    match result:
        case LinearResult():
            return result[output.load or ""].value(output.value, **place_of(output))
        case NonlinearResult():
            return nonlinear.read(result, output)
        case PathResult():
            return path.read(result, output)
        case BucklingResult():
            return buckling.read(result, output)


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
    # Imperfections need the buckling modes.
    for name in sorted(specs, key=lambda name: not isinstance(specs[name], Linear | Buckling)):
        _log.info("%s", name)
        with _named(name):
            done[name] = _analyse(structure, name, specs[name], done)
    checks = []
    for name, output in model.outputs.items():
        with _named(output.analysis):
            checks.append(_check(model, name, output, _read(done[output.analysis], output)))
    warnings = [f"analysis {shown(name)}: {warning}" for name in specs for warning in done[name].warnings]
    analyses = ReadOnlyDict({name: done[name] for name in specs})
    return Result(model, analyses, tuple(checks), (*model.warnings, *structure.warnings(), *warnings))
