"""Runs every analysis of a model, and reads its outputs."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, partial
from importlib import import_module
from math import isclose
from typing import Any, NamedTuple
from warnings import warn

import numpy as np

from intrados.analyses.filled import two_materials
from intrados.analyses.job import Job, refuse_unanswerable
from intrados.analyses.registry import ANALYSES, analyses_of, erects, is_staged
from intrados.analyses.result import AnalysisResult
from intrados.analyses.shaping.camber import cambered
from intrados.analyses.shaping.funicular import shaped
from intrados.analyses.strength import past_strength
from intrados.analyses.torsional_buckling import twist_warnings
from intrados.elements.family import TANGENT
from intrados.errors import ModelError, SolveError, wrong_input
from intrados.fem.assembly.sharing import inherit_meshes
from intrados.fem.results.response import look_up
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.prestress import permanent_loads, refuse_unless_held
from intrados.fem.solvers.refinement import PROMISE
from intrados.fem.structure.structure import Structure, has_special_cables, with_finer_plates
from intrados.fem.structure.unjoined import unjoined
from intrados.model import Camber, Model, Output, Stages
from intrados.model.checks.inelastic import is_inelastic
from intrados.model.model import as_plain_data, from_plain_data, is_variant, memo_of, refusal, unit_label
from intrados.model.schema.common import Analysis
from intrados.model.schema.outputs import is_ratio
from intrados.model.trees import ReadOnlyDict
from intrados.model.wording import few, shown
from intrados.numerics.overflow import within_range

_PICKLE_FORMAT = 1
_log = logging.getLogger("intrados.analysis")

# glibc hands freed memory back to the system unless it has freed a block of half that size. Without this one,
# each solution of a mid-sized model would spend a tenth of its time faulting the same pages in again.
np.empty(8 << 20, dtype=np.uint8)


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

    __module__ = "intrados"  # so that a pickle names it by its public path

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

    def __getstate__(self) -> dict[str, Any]:
        """Plain data only, which any later release can read. The analyses are left out."""
        found = {"checks": [tuple(check) for check in self.checks], "warnings": self.warnings}
        return {"format": _PICKLE_FORMAT, "model": as_plain_data(self.model), **found}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """A state with no `format` is of release 0.1.0: see `intrados.fem.result`."""
        if state.get("format", 0) > _PICKLE_FORMAT:
            raise wrong_input("this result was pickled by a later release of Intrados; upgrade to open it")
        model = state["model"]
        if "format" in state:
            model = from_plain_data(import_module("intrados").Model, model)
        checks = tuple(Check(*check) for check in state["checks"])
        analyses = _SolvedAgain(model, checks)
        vars(self).update(model=model, analyses=analyses, checks=checks, warnings=state["warnings"])

    def __copy__(self) -> "Result":
        """It never changes, and a copy made by way of the pickled state would have to be solved again."""
        return self

    def __deepcopy__(self, memo: object) -> "Result":
        return self

    def __repr__(self) -> str:
        return f"<Result of {', '.join(self.analyses)}: {self.outputs}>"


def note_on(result: Result, check: Check) -> str | None:
    """The user's own, on one line. It is no field of `Check`, which programs unpack into six names."""
    output = result.model.outputs.get(check.name)  # a program may have put in checks of its own
    return " ".join(output.note.split()) if output and output.note else None


class _SolvedAgain(Mapping[str, AnalysisResult]):
    """The analyses of a result that was pickled. The model is run when one is first asked for."""

    def __init__(self, model: Model, checks: tuple[Check, ...]) -> None:
        self._model, self._checks = model, checks

    @cached_property
    def _analyses(self) -> Mapping[str, AnalysisResult]:
        again = run(self._model)
        pairs = zip(self._checks, again.checks, strict=True)

        def same(old: Check, new: Check) -> bool:
            """Each release chooses its own mesh."""
            meshed = again[self._model.outputs[new.name].analysis].mesh_error
            return isclose(old.value, new.value, rel_tol=PROMISE if meshed else 1e-5, abs_tol=1e-7)

        if changed := [old.name for old, new in pairs if not same(old, new)]:
            cause = f"output {few(changed)} was stored with another value than this release gives"
            advice = "the analyses are this release's. See the manual's note on upgrading"
            warn(f"{cause}; {advice}", stacklevel=2)
        return again.analyses

    def __getitem__(self, name: str) -> AnalysisResult:
        return self._analyses[name]

    def __iter__(self) -> Iterator[str]:
        return iter(analyses_of(self._model))

    def __len__(self) -> int:
        return len(analyses_of(self._model))


def _as_drawn(model: Model) -> list[str]:
    """The analyses of the structure as drawn. The stages analysis vets the others on their own structures."""
    return [name for name, spec in model.analyses.items() if not (spec.after or erects(spec))]


def _drawn_note(model: Model) -> str:
    """What the analyses that have no stage mean, if the stages do not end with the structure as drawn."""
    sequences = (spec.stages for spec in model.analyses.values() if isinstance(spec, Stages))
    if not any(stage.remove or stage.unsupport or stage.lock for stages in sequences for stage in stages):
        return ""
    return (
        "takes the structure as drawn, with every temporary member and support in place and every hinge "
        "open; `after` starts an analysis from the structure as built"
    )


def _is_second_order(spec: Analysis) -> bool:
    offers = ANALYSES[spec.type].offers
    if "losses" in offers:
        return bool(getattr(spec, "nonlinear", False))
    return "first order" in offers or "path" in offers or bool(getattr(spec, "initial", None))


def _prop_warnings(job: Job[Any]) -> Iterator[str]:
    """Stages give their own, and modes are found without the props."""
    if not (_is_second_order(job.spec) or erects(job.spec) or "modes" in ANALYSES[job.spec.type].offers):
        yield from job.structure.prop_warnings()


def _neglect_warnings(job: Job[Any]) -> Iterator[str]:
    structure = job.structure
    if "axial" not in job.spec.neglect or not structure.layout.shells:
        return
    members, joined = structure.members, structure.skeleton.segments.member[structure.seams[0]]
    if names := [members.names[m] for m in dict.fromkeys(joined[members.flexural[joined]].tolist())]:
        yield (
            f'neglect = ["axial"] keeps member {few(names)} from stretching, but not the plate that is '
            "joined to it. So the two are too stiff together, and share their forces falsely; remove it"
        )


def _twist_warnings(result: AnalysisResult) -> Iterator[str]:
    """Buckling gives its own, for the state at its lowest factor."""

    def deformed() -> Iterator[Solution]:
        for state in result.states():
            if state.kind != "mode" and state.response.solution.order == TANGENT:
                yield state.response.solution

    return twist_warnings(result.job.structure, deformed())


def _standing(structure: Structure, staged: bool) -> Structure:
    """With props if only tension holds it. With stages, it has to stand only if it is analysed as drawn."""
    model = structure.model
    free = [name for name, spec in model.analyses.items() if getattr(spec, "free", False)]
    users = [f"analysis {shown(name)}" for name in _as_drawn(model) if name not in free]
    loads = (load for case in model.cases.values() for load in case.loads)
    users += ["a camber load" for load in loads if isinstance(load, Camber)]
    if (staged or free) and not users:
        return structure
    try:
        if (propped := structure.propped()).props is not None:
            deformed = [spec for spec in model.analyses.values() if _is_second_order(spec)]
            named = [getattr(spec, "initial", None) or getattr(spec, "load", None) for spec in deformed]
            tried = [*permanent_loads(propped, list(structure.cases.values())), *map(structure.loads, named)]
            refuse_unless_held(propped, tried, swings=bool(deformed))
        return propped
    except SolveError as error:
        notes = [f"{users[0]} {note}"] if staged and (note := _drawn_note(model)) else []
        notes += [one for one in unjoined(structure, model) if "not joined" in one][:1]
        raise SolveError(". Note that ".join([str(error), *notes])) from None


@within_range()
def ready(model: Model, *, staged: bool = False) -> Structure:
    """The structure, once it is known to be buildable and no mechanism."""
    try:
        structure = shaped(model)
        refuse_unanswerable(Job(name, model.analyses[name], model, structure) for name in _as_drawn(model))
    except ModelError as error:
        raise refusal(model, error.faults) from None
    return cambered(_standing(structure, staged))


@contextmanager
def _named(model: Model, analysis: str) -> Iterator[None]:
    try:
        with within_range():
            yield
    except SolveError as error:
        raise SolveError(f"analysis {shown(analysis)}: {error}", error.fraction, error.last) from None
    except ModelError as error:
        raise refusal(model, error.faults) from None


def _check(model: Model, name: str, output: Output, value: float) -> Check:
    met, tolerance = None, output.tolerance
    if output.expect is not None and tolerance is not None:
        scale = abs(output.expect)
        allowed = scale * float(tolerance[:-1]) / 100 if isinstance(tolerance, str) else tolerance
        met = abs(value - output.expect) <= allowed
    unit = "" if is_ratio(output) else unit_label(output.value, model.units)
    return Check(name, value + 0.0, unit, output.expect, tolerance, met)


def _in_order(specs: Mapping[str, Analysis], names: Iterable[str], seen: set[str]) -> Iterator[str]:
    """These analyses, each after those that it requires."""
    for name in names:
        if name in specs and name not in seen:
            seen.add(name)
            yield from _in_order(specs, ANALYSES[specs[name].type].requires(specs[name]), seen)
            yield name


def _solved(
    structure: Structure, names: Iterable[str], coarser: Mapping[str, Any] = ReadOnlyDict()
) -> dict[str, Any]:
    model, specs, done = structure.model, analyses_of(structure.model), dict[str, Any]()
    for name in names:
        _log.info("%s", name)
        spec, record = specs[name], ANALYSES[specs[name].type]
        with _named(model, name):
            job = Job(name, spec, model, structure).with_its_materials()
            if spec.after:
                job = done[spec.after.analysis].job_after(name, spec)
            if has_special_cables(job.structure) and not isinstance(about := record.cables(spec), str):
                from intrados.analyses.cables import linearised

                job = linearised(job, about)
            earlier = {key: done[key] for key in record.requires(spec) if key in done}
            known = coarser[name].job.for_finer_plates if name in coarser else {}
            done[name] = import_module(record.module).analyse(replace(job, earlier=earlier, coarser=known))
    return done


def _with_plates(first: Structure, order: list[str], staged: bool) -> dict[str, Any]:
    """Each analysis has the mesh of the plates that it needs. Those that read one another's share theirs."""
    from intrados.analyses.plate_refinement import on_fine_plates

    assert first.layout.shells
    model, specs, grid = first.model, analyses_of(first.model), first.layout.shells.grid
    structures, sets, done = {grid.level: first}, list[set[str]](), dict[str, Any]()
    for name, spec in specs.items():
        own = {name, *ANALYSES[spec.type].requires(spec), *([spec.after.analysis] if spec.after else [])}
        own &= set(specs)
        sets = [*(one for one in sets if not one & own), own.union(*(one for one in sets if one & own))]

    def solve(names: list[str], level: int, coarser: Mapping[str, Any]) -> dict[str, Any]:
        if level not in structures:
            structures[level] = cambered(_standing(with_finer_plates(first, level), staged))
        return _solved(structures[level], names, coarser)

    for name in order:
        if name not in done:
            names = [one for one in order if any({one, name} <= both for both in sets)]
            done |= on_fine_plates(grid.blocks, partial(solve, names), partial(_named, model))
    return done


@within_range()
def run(model: Model) -> Result:
    specs, staged = analyses_of(model), is_staged(model)
    structure = ready(model, staged=staged)
    if is_variant(model):
        inherit_meshes(structure, memo_of(model))
    # Stages come first: others start from them, and are vetted there.
    order = list(_in_order(specs, sorted(specs, key=lambda name: not erects(specs[name])), set()))
    done = _with_plates(structure, order, staged) if model.plates else _solved(structure, order)
    checks = []
    for name, output in model.outputs.items():
        with _named(model, output.analysis):
            checks.append(_check(model, name, output, done[output.analysis].read(output)))
    warnings = [f"analysis {shown(name)}: {warning}" for name in specs for warning in done[name].warnings]
    for find in (_prop_warnings, _neglect_warnings):
        warnings += [f"analysis {shown(name)}: {one}" for name in specs for one in find(done[name].job)]
    warnings += [f"analysis {shown(name)}: {one}" for name in specs for one in _twist_warnings(done[name])]
    if has_special_cables(structure):
        from intrados.analyses.cable_warnings import cable_warnings

        for name in specs:
            with _named(model, name):
                warnings += [
                    f"analysis {shown(name)}: {one}" for one in cable_warnings(structure, done[name])
                ]
    if staged and _as_drawn(model) and (note := _drawn_note(model)):
        warnings.append(f"analysis {few(_as_drawn(model))} {note}")
    analyses = ReadOnlyDict({name: done[name] for name in specs})
    outputs = {check.name: check.value for check in checks}
    warnings += (*past_strength(model, analyses, outputs), *two_materials(model, analyses, outputs))
    if any(map(is_inelastic, specs.values())):
        from intrados.analyses.inelastic.warnings import inelastic_warnings

        warnings += inelastic_warnings(model, analyses)
    return Result(model, analyses, tuple(checks), (*model.warnings, *structure.warnings(), *warnings))
