"""A result as plain tables: the outputs, and what an engineer looks for first."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from intrados.analyses.buckling.solve import BucklingResult
from intrados.analyses.interaction.solve import InteractionResult
from intrados.analyses.linear.solve import LinearResult
from intrados.analyses.modal.solve import ModalResult
from intrados.analyses.nonlinear.solve import NonlinearResult, added
from intrados.analyses.path.solve import PathResult
from intrados.analyses.runner import AnalysisResult, Check, Result, as_seen_by
from intrados.analyses.stages.result import StagesResult
from intrados.analyses.traffic.design import DesignResult
from intrados.analyses.traffic.moving import MovingResult
from intrados.fem.results.response import Response, is_rounding, stresses_of
from intrados.model import REACTIONS, SECTION_FORCES, Model, unit_label
from intrados.output.interaction import sharing_table
from intrados.output.modal import modal_tables
from intrados.output.stages import stage_envelopes, stage_tables
from intrados.output.table import Cell, Table, heading, without_idle
from intrados.output.traffic import design_tables, envelope_table, moving_tables

MEMBER_COLUMNS = (*SECTION_FORCES, "ux", "uy", "uz")
_STRESS_COLUMNS = ("stress_top", "stress_bottom", "stress_max", "stress_min", "stress_torsion")
_MOST_MEMBERS = 40
_MOST_MAGNIFIED = 6
_MOST_STEPS = 25


def _clean(response: Response, name: str, value: float, member: str | None = None) -> float:
    return 0.0 if is_rounding(response, name, value, member) else float(value)


def _comparison(check: Check) -> list[Cell]:
    if check.expect is None:
        return [None] * 4
    difference: Cell = check.value - check.expect
    if abs(check.expect) > 1e-100 * abs(check.value) and not isinstance(check.tolerance, float):
        difference = f"{(check.value / check.expect - 1):+.2%}"
    return [check.expect, difference, check.tolerance, {True: "met", False: "MISSED", None: None}[check.met]]


def outputs(result: Result) -> Table:
    rows: list[list[Cell]] = [
        [check.name, check.value, check.unit, *_comparison(check)] for check in result.checks
    ]
    table = Table("Outputs", ["output", "value", "unit", "expected", "difference", "tolerance", ""], rows)
    return table if any(check.expect == 0 for check in result.checks) else without_idle(table, 2)


def responses(analysis: AnalysisResult) -> dict[str, Response]:
    """The states that an analysis gives, by the words that finish a title."""
    match analysis:
        case LinearResult():
            return {f", load {load}": response for load, response in analysis.items()}
        case NonlinearResult():
            return {"": analysis}
        case PathResult():
            return {f", at a factor of {analysis.factor:.5g}": analysis.response}
        case StagesResult():
            return {f", stage {stage}": response for stage, response in analysis.items()}
        case InteractionResult():
            return {"": analysis.response}
    return {}


def imbalance_of(analysis: AnalysisResult) -> float | None:
    """The worst of its states, if it has any."""
    return max((response.imbalance for response in responses(analysis).values()), default=None)


def quality(result: Result) -> Table:
    rows: list[list[Cell]] = []
    for name, analysis in result.analyses.items():
        error = (
            "exact" if isinstance(analysis, LinearResult) or analysis.mesh_error == 0 else analysis.mesh_error
        )
        shown = f"{max(error, 1e-5):.3%}" if isinstance(error, float) else error or "not estimated"
        worst = imbalance_of(analysis)
        rows.append([name, str(analysis.elements), shown, None if worst is None else f"{worst:.0e}"])
    note = "Out of balance: loads plus reactions, over the largest force."
    return Table("Mesh and equilibrium", ["analysis", "elements", "mesh error", "out of balance"], rows, note)


def _reactions(model: Model, title: str, response: Response) -> Table:
    rows: list[list[Cell]] = [
        [node, *(_clean(response, *pair) for pair in zip(REACTIONS, response.reaction(node), strict=True))]
        for node in model.supports
    ]
    return without_idle(
        Table(f"Reactions: {title}", ["node", *(heading(model, v) for v in REACTIONS)], rows), 1
    )


def _listed(model: Model, response: Response, values: Mapping[str, Sequence[str]]) -> tuple[list[str], str]:
    """The members to list, and a note. Of many, those that hold an extreme among those of their section."""
    if len(values) <= _MOST_MEMBERS:
        return list(values), ""
    groups: dict[tuple[object, tuple[str, ...]], list[str]] = {}
    for name in values:
        groups.setdefault((model.members[name].section, tuple(values[name])), []).append(name)
    chosen: set[str] = set()
    for (_, shared), names in groups.items():
        for value in shared:
            found = np.array([response.extremes(name, value) for name in names])
            chosen |= {names[i] for i in (found[:, 0].argmin(), found[:, 2].argmax())}
    note = "Only the members that govern their section are listed; `intrados export` has them all."
    return [name for name in values if name in chosen], note


def _extremes(model: Model, title: str, response: Response) -> Table:
    names, note = _listed(model, response, dict.fromkeys(model.members, MEMBER_COLUMNS))
    rows: list[list[Cell]] = []
    for name in names:
        for bound, column in (("max", 2), ("min", 0)):
            row: list[Cell] = [name if column else None, bound]
            for value in MEMBER_COLUMNS:
                found = response.extremes(name, value)
                row.append(_clean(response, value, found[column]))
                if value == "My":
                    row.append(f"{found[column + 1]:.3f}" if row[-1] else None)
            rows.append(row)
    columns = ["member", "", *(heading(model, value) for value in MEMBER_COLUMNS)]
    columns.insert(3 + MEMBER_COLUMNS.index("My"), "at")
    return without_idle(Table(f"Extremes: {title}", columns, rows, note), 2)


def _stresses(model: Model, title: str, response: Response) -> Iterator[Table]:
    known = {
        name: [v for v in _STRESS_COLUMNS if v in found] for name, found in stresses_of(response).items()
    }
    names, note = _listed(model, response, known)
    rows: list[list[Cell]] = []
    for name in names:
        for bound, column in (("max", 2), ("min", 0)):
            row: list[Cell] = [name if column else None, bound]
            for value in ("stress_top", "stress_bottom", f"stress_{bound}", "stress_torsion"):
                found = response.extremes(name, value) if value in known[name] else None
                row.append(_clean(response, value, found[column], name) if found else None)
                if value.endswith(bound):
                    row.append(f"{found[column + 1]:.3f}" if found and row[-1] else None)
            rows.append(row)
    if rows:
        columns = ["member", "", "top", "bottom", "any fibre", "at", "torsion"]
        heading = f"Stresses [{unit_label('stress_top', model.units)}], tension positive: {title}"
        yield without_idle(Table(heading, columns, rows, note), 2)


def _magnification(model: Model, name: str, result: NonlinearResult) -> Table:
    """At the greatest moments and deflections of the members that have the greatest."""
    rows: list[list[Cell]] = []
    for value in ("My", "Mz", "uy", "uz"):
        peaks = []
        for member in model.members:
            least, least_at, greatest, greatest_at = result.extremes(member, value)
            peaks.append((max(-least, greatest), member, greatest_at if greatest >= -least else least_at))
        peaks.sort(key=lambda peak: -peak[0])
        for size, member, at in peaks[: _MOST_MAGNIFIED if value[0] == "M" else 1]:
            if not is_rounding(result, value, size) and 0 <= at <= 1:
                sides = [
                    added(result, value, member=member, at=at, side=side) for side in ("before", "after")
                ]
                first, second = max(sides, key=lambda pair: abs(pair[1]))
                first = _clean(result, value, first)
                rows.append(
                    [
                        member,
                        heading(model, value),
                        f"{at:.3f}",
                        first,
                        second,
                        second / first if first else None,
                    ]
                )
    initial = getattr(model.analyses[name], "initial", None)
    note = f"What the load adds to the state under {initial}." if initial else ""
    return Table(
        f"Magnification: {name}",
        ["member", "value", "at", "first order", "second order", "ratio"],
        rows,
        note,
    )


def findings(whole: Result) -> Iterator[Table]:
    """What each analysis is run for, whatever the outputs."""
    for name, analysis in whole.analyses.items():
        result = as_seen_by(whole, name)
        if isinstance(analysis, BucklingResult):
            rows: list[list[Cell]] = [
                [str(i), mode.factor, mode.kind] for i, mode in enumerate(analysis.modes, 1)
            ]
            note = (
                "No lower mode exists." if analysis.proved else "It is not proved that no lower mode exists."
            )
            yield Table(f"Buckling: {name}", ["mode", "factor", "kind"], rows, note)
        elif isinstance(analysis, PathResult):
            rows = [[point.kind, point.factor] for point in analysis.critical_points]
            end = (
                f"The path ends at a factor of {analysis.factors[-1]:.5g}, "
                f"{'stable' if analysis.stable[-1] else 'unstable'}."
            )
            yield Table(f"Critical points: {name}", ["kind", "factor"], rows[:_MOST_STEPS], end)
        elif isinstance(analysis, StagesResult):
            yield from stage_tables(result.model, name, analysis)
        elif isinstance(analysis, ModalResult):
            yield from modal_tables(result.model, name, analysis)
        elif isinstance(analysis, InteractionResult):
            yield sharing_table(result.model, name, analysis)
        elif isinstance(analysis, MovingResult):
            yield from moving_tables(result, name, analysis)
        elif isinstance(analysis, DesignResult):
            yield from design_tables(result, name, analysis)


def summary(result: Result) -> Iterator[Table]:
    for name, analysis in result.analyses.items():
        model = as_seen_by(result, name).model
        for words, response in responses(analysis).items():
            standing = response._structure.model
            yield _reactions(standing, name + words, response)
            yield _extremes(standing, name + words, response)
            yield from _stresses(standing, name + words, response)
        if isinstance(analysis, StagesResult):
            yield stage_envelopes(model, name, analysis)
        if isinstance(analysis, NonlinearResult):
            yield _magnification(model, name, analysis)
        if isinstance(analysis, MovingResult | DesignResult):
            yield envelope_table(model, name, analysis)


def tables(result: Result, *, full: bool) -> Iterator[Table]:
    """With `full`, reactions, extremes and magnification too."""
    if full:
        yield from summary(result)
    yield from findings(result)
    if result.checks:
        yield outputs(result)
    yield quality(result)
