"""What a reader needs first: whether anything is amiss, and the main figure of each analysis."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from intrados.analyses.registry import ANALYSES
from intrados.analyses.result import AnalysisResult, Scalar
from intrados.analyses.runner import Result
from intrados.analyses.table import Cell, Table, number
from intrados.fem.results.response import Response, extremes_of, is_rounding, member_numbers
from intrados.model import Model, unit_label
from intrados.model.checks.inelastic import is_inelastic
from intrados.model.schema.plates import edge_supports
from intrados.model.wording import few
from intrados.output.geometry import offers
from intrados.output.tables import outputs

_LARGEST = ("N", "My", "Mz", "uy", "uz")
_LARGEST_ON_PLATES = ("Nxx", "Nyy", "Mxx", "Myy", "uz")
_AIM = 1e-3  # the mesh error to which the solver refines
_AIM_IN_TIME = 1e-2  # the same for the hundreds of frequencies of a history


class Verdict(NamedTuple):
    words: str
    alert: bool = False
    part: str = ""  # of the report, that says more


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def extent(model: Model) -> str:
    kind = "plane" if model.plane else "space"
    parts = [(model.members, "member"), (model.supports, "support"), (model.cases, "load case")]
    members, supports, cases = (counted(len(table), noun) for table, noun in parts)
    if model.plates:
        edges = sum(len(edge_supports(plate)) for plate in model.plates.values())
        counts = [len(model.members), len(model.plates), len(model.supports), edges]
        nouns = zip(counts, ("member", "plate", "support", "supported edge"), strict=True)
        return (
            f"A {kind} structure with {', '.join(counted(*pair) for pair in nouns if pair[0])} and {cases}."
        )
    return f"A {kind} frame with {members}, {supports} and {cases}."


def _expectations(result: Result) -> Iterator[Verdict]:
    judged = [check for check in result.checks if check.met is not None]
    if missed := [check.name for check in judged if not check.met]:
        yield Verdict(f"Expected figures: {len(missed)} of {len(judged)} missed ({few(missed)}).", True)
    elif judged:
        yield Verdict(f"Expected figures: {len(judged)} of {len(judged)} met within their tolerances.")
    if loose := [check for check in result.checks if check.expect is not None and check.met is None]:
        words = f"Expected figures with no tolerance, which are not judged: {len(loose)}."
        if gaps := [(check.value / check.expect - 1, check.name) for check in loose if check.expect]:
            gap, name = max(gaps, key=lambda pair: abs(pair[0]))
            words += f" The furthest off is {name}, by {gap:+.1%}."
        yield Verdict(words)


def _accuracy(result: Result) -> Verdict:
    errors = {name: one.mesh_error for name, one in result.analyses.items()}
    known = [error for error in errors.values() if error is not None]
    unknown = [name for name, error in errors.items() if error is None]
    words = []
    if balances := [found for one in result.analyses.values() if (found := one.worst_imbalance) is not None]:
        words.append(f"Loads and reactions balance to {max(*balances, 1e-16):.0e} of the largest force.")
    if worst := max(known, default=0.0):
        words.append(f"The largest estimated mesh error is {max(worst, 1e-5):.3%}.")
    if unknown:
        words.append(f"The mesh error of analysis {few(unknown)} is not estimated.")
    elif not (worst or result.model.plates):
        words.append("There is no mesh error.")
    aim = _AIM
    if result.model.plates:
        from intrados.analyses.plate_refinement import PLATE_PROMISE

        aim = PLATE_PROMISE
        peaks = (pair[::-1] for one in result.analyses.values() for pair in one.peak_errors.items())
        if (worst_peak := max(peaks, default=(0.0, "")))[0] > aim:
            words.append(
                f"The mesh is not refined for the peaks in plates, and in beams that lie in them: that of "
                f"{worst_peak[1]} may be {worst_peak[0]:.1%} out."
            )
    aims = {name: max(aim, _AIM_IN_TIME) if "histories" in offers(result, name) else aim for name in errors}
    if inelastic := [name for name, one in result.analyses.items() if is_inelastic(one.job.spec)]:
        from intrados.fem.solvers.inelastic_mesh import PROMISE

        aims |= dict.fromkeys(inelastic, max(aim, PROMISE))
    return Verdict(" ".join(words), any((errors[name] or 0.0) > aims[name] for name in aims), "accuracy")


def verdicts(result: Result, warnings: int, hand: Verdict) -> Iterator[Verdict]:
    yield from _expectations(result)
    for name, analysis in result.analyses.items():
        for what, factor, _, _, critical in analysis.scalars():
            if critical and factor < 1:
                yield Verdict(f"Analysis {name}: the {what} is {number(factor)}, which is below 1.", True)
    words = f"{counted(warnings, 'warning')}."
    yield Verdict(words, True, "warnings") if warnings else Verdict("No warnings.")
    yield hand
    yield _accuracy(result)


def _largest(model: Model, states: Mapping[str, Response]) -> Iterator[Scalar]:
    for value in _LARGEST:
        peaks = []
        for words, response in states.items():
            # The translations of a sagging cable are mostly its sag.
            members = response.structure.model.members
            if not (names := [name for name, one in members.items() if not (one.sag and value[0] == "u")]):
                continue
            found = extremes_of(response, member_numbers(response, names), value).reshape(-1, 2)
            size, at = found[row := int(abs(found[:, 0]).argmax())].tolist()
            peaks.append((size, f"{names[row // 2]} at {at:.3f}{words}", response))
        if peaks:
            size, where, response = max(peaks, key=lambda peak: abs(peak[0]))
            if not is_rounding(response, value, size):
                yield Scalar(f"largest {value}", size, unit_label(value, model.units), where)


def _largest_on_plates(model: Model, states: Mapping[str, Response]) -> Iterator[Scalar]:
    from intrados.fem.results.plate_peaks import part_extremes

    parts = [(words, part) for words, response in states.items() for part in part_extremes(response)]
    for value in _LARGEST_ON_PLATES if parts else ():
        peaks = ((words, peak) for words, part in parts for peak in part.peaks[value])
        words, (size, plate, (u, v), _) = max(peaks, key=lambda pair: abs(pair[1].value))
        if size:
            name = f"largest {value}" + " of a plate" * (value == "uz")
            yield Scalar(name, size, unit_label(value, model.units), f"{plate} at [{u:.3f}, {v:.3f}]{words}")


def _findings(analysis: AnalysisResult) -> Iterator[Scalar]:
    yield from analysis.scalars()
    if "losses" in ANALYSES[analysis.job.spec.type].offers:  # its states are only a few of those solved
        return
    responses = dict(analysis.summarised())
    for state in analysis.states():
        if state.before_creep:
            responses[f", stage {state.key}, before creep"] = state.before_creep
    yield from _largest(analysis.job.model, responses)
    if analysis.job.model.plates:
        yield from _largest_on_plates(analysis.job.model, responses)


def summary_tables(result: Result) -> Iterator[Table]:
    if result.checks:
        yield outputs(result)
    rows: list[list[Cell]] = []
    for name, analysis in result.analyses.items():
        kind = analysis.job.spec.type
        found: list[tuple[Cell, ...]] = [one[:4] for one in _findings(analysis)] or [(None,) * 4]
        rows += [[None if i else name, None if i else kind, *one] for i, one in enumerate(found)]
    note = "Largest means furthest from zero. A place on a member is a fraction of its chord."
    note += " On a plate it is a pair, along AB and AD." * bool(result.model.plates)
    if result.model.plates and result.model.members:
        note += " The forces of a beam in a slab are its own, without the slab's part."
    yield Table("Main figures", ["analysis", "type", "figure", "value", "unit", "where"], rows, note)
