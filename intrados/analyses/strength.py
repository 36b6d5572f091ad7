"""Warnings of elastic results that lie far past the strength of a material."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

from intrados.analyses.registry import ANALYSES
from intrados.analyses.result import AnalysisResult
from intrados.errors import SolveError
from intrados.fem.results.overstress import FAR_PAST, FAR_PAST_AT_CORNER, Overstress, StressSearch, strengths
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.loads.table import combine
from intrados.model import STRESS_VALUES, Model
from intrados.model.checks.inelastic import is_inelastic
from intrados.model.checks.properties import section_names
from intrados.model.checks.stresses import fill_of
from intrados.model.model import unit_label
from intrados.model.schema.outputs import is_ratio
from intrados.model.wording import shown

_NORMAL_STRESSES = {name for name in STRESS_VALUES if name.startswith("stress")} - {"stress_torsion"}
_ON_FACES = ("stress_top", "stress_bottom", "stress_fill_top", "stress_fill_bottom")
_ELASTIC = "The analysis is elastic, so the real structure may fail before it gets there"
_BEFORE_BUCKLING = "The material gives way before the structure buckles, so the factor is no margin of safety"
_FOLLOW = "A path with inelastic = true finds the load at which it fails"


def past_strength(
    model: Model, results: Mapping[str, AnalysisResult], outputs: Mapping[str, float]
) -> Iterator[str]:
    """One warning for each analysis and material, of its worst stress. `outputs` are the values read."""
    materials = model.materials.items()
    limits = {name: strengths(one) for name, one in materials if one.yield_stress or one.compressive_strength}
    if not limits:
        return
    search = StressSearch(limits)
    for name, result in results.items():
        if is_inelastic(result.job.spec):  # it has warnings of its own for what stays elastic
            continue
        offers = ANALYSES[result.job.spec.type].offers
        found = far_past(search, result, outputs, limits if model.plates else None)
        worst: dict[str, tuple[Overstress, str]] = {}
        for one, words in sorted(found, key=lambda pair: -round(pair[0].ratio, 6)):
            worst.setdefault(one.material, (one, words))
        for one, words in worst.values():
            meaning = _BEFORE_BUCKLING if "modes" in offers else _ELASTIC
            if ("path" in offers or "modes" in offers) and not isinstance(one.at, tuple):
                meaning += f". {_FOLLOW}"
            yield f"analysis {shown(name)}: {_described(model, one)} ({words}). {meaning}"


def far_past(
    search: StressSearch,
    result: AnalysisResult,
    outputs: Mapping[str, float],
    of_plates: Mapping[str, tuple[float, float]] | None = None,
) -> list[tuple[Overstress, str]]:
    """What the search finds in the states of a result or in its outputs, each with words for its source.

    With the strengths `of_plates`, those are searched too.
    """
    offers = ANALYSES[result.job.spec.type].offers
    states = _before_buckling(result) if "modes" in offers else _equilibria(result)
    found = []
    for words, solution in states:
        found += [(one, words) for one in search.far_past(solution)]
        if of_plates:
            from intrados.fem.results.plate_overstress import far_past_in_plates

            found += [(one, words) for one in far_past_in_plates(solution, of_plates)]
    return (
        [*found, *_in_outputs(search, result, outputs)]
        if {"envelopes", "losses", "histories"} & set(offers)
        else found
    )


def _equilibria(result: AnalysisResult) -> Iterator[tuple[str, Solution]]:
    """Of a path, only the points that are reported: the one that outputs read, and the critical ones."""
    for state in result.states():
        if state.kind != "mode" and (state.principal or state.notable):
            words = state.caption or state.label
            yield words, state.response.solution
            if state.before_creep:
                yield f"{words}, before creep", state.before_creep.solution


def _before_buckling(result: AnalysisResult) -> Iterator[tuple[str, Solution]]:
    """The first-order state under the load as given, or under less if that buckles the structure.

    Most arches would yield before they reach their elastic critical load, and designers use the factor
    knowing so. It misleads when it passes a load that the material cannot carry even once.
    """
    job, factors = result.job, [one.value for one in result.scalars() if one.critical]
    if not (factors and (load := getattr(job.spec, "load", None))):
        return
    factor = min(1.0, *factors)
    parts = [(factor, job.structure.loads(load)), *([(1.0, job.initial.loads)] if job.initial else [])]
    with suppress(SolveError):  # a structure that only its tension holds has no such state
        solution = FirstOrder.as_given(job.structure, job.spec.neglect).solve(combine(parts))
        yield f"load {shown(load)} at a factor of {factor:.4g}, first order", solution


def _in_outputs(
    search: StressSearch, result: AnalysisResult, outputs: Mapping[str, float]
) -> Iterator[tuple[Overstress, str]]:
    """An envelope is no state, and is found only where it is asked for."""
    model = result.job.model
    for name, output in result.job.outputs.items():
        if output.member and output.value in _NORMAL_STRESSES and not is_ratio(output):
            section = model.sections[section_names(model.members[output.member])[0]]
            part = "fill" * output.value.startswith("stress_fill")
            material = (part and fill_of(section)) or section.material
            ratio = max((outputs[name] / limit for limit in search.limits_of(material, part)), default=0.0)
            if ratio > (FAR_PAST if output.value in _ON_FACES else FAR_PAST_AT_CORNER):
                found = Overstress(ratio, outputs[name], material, output.member, None, part)
                yield found, f"output {shown(name)}"


def place_of(found: Overstress) -> str:
    if isinstance(found.at, tuple):
        return f"plate {shown(found.member)} at [{round(found.at[0], 3):g}, {round(found.at[1], 3):g}]"
    place = f"the {found.part} of " * bool(found.part) + f"member {shown(found.member)}"
    return place if found.at is None else f"{place} at {round(found.at, 3) + 0.0:g}"


def _described(model: Model, found: Overstress) -> str:
    unit, strength = unit_label("stress_max", model.units), abs(found.stress) / found.ratio
    return (
        f"the stress in {place_of(found)} reaches {found.stress:.4g} {unit}, which is {found.ratio:.3g} "
        f"times the strength of material {shown(found.material)}, {strength:.4g} {unit}"
    )
