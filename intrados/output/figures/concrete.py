"""The strength of a reinforced section under thrust and moment, with what is asked of it."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.analyses.traffic.envelopes import EnvelopeSolver
from intrados.analyses.traffic.quantity import Quantity, section_at
from intrados.fem.results.response import Response, Where
from intrados.fem.structure.structure import Structure
from intrados.geometry.layout import locate
from intrados.model import Model, read_position, unit_label
from intrados.model.checks.properties import section_names
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats
from intrados.output.destination import refuse_unsolved
from intrados.output.figures.choices import analysis_of, one_of, refused, state_of
from intrados.output.figures.sections import sections_at
from intrados.output.figures.sheet import BLUE, INK, RED, SERIES, Sheet, short
from intrados.output.geometry import Lines, offers, polylines, sample, values
from intrados.sections.properties import section_type
from intrados.verification.checking.rules.reinforced import bars_of, concrete_section, strengths_of
from intrados.verification.concrete import ConcreteSection, Strengths, interaction_diagram

_LIMITS = (
    "No reduction factor, least eccentricity or slenderness is applied, Mz is left out, and loads have only "
    "the model's factors."
)
_SEARCHED = 8  # cells along a member, for a design combination


class _Check(NamedTuple):
    """Points are (moment about mid-depth, compression)."""

    use: float  # the worst demand, over the strength at the same eccentricity
    member: str
    at: float
    section: ConcreteSection
    strengths: Strengths
    curve: Floats
    demands: dict[str, Floats]


def _reinforced(model: Model, member: str | None) -> list[str]:
    """The members whose sections the hand method covers, or the one of them that is named."""
    beams = {name: section_names(one) for name, one in model.members.items() if one.kind == "beam"}
    fit = [name for name, some in beams.items() if all(bars_of(section_type(model, one)) for one in some)]
    if not fit or (member in model.members and member not in fit):
        which = f"{shown(member)} is not" if fit else "no member is"
        raise refused("member", f"{which} a rectangle or a box with `reinforcement`, which this figure needs")
    return fit if member is None else [one_of("member", member, fit)]


def _use(curve: Floats, demands: Floats) -> Floats:
    """Each demand over the point where its ray from the origin meets the closed curve."""
    start, edge = curve[:-1], np.diff(curve, axis=0)

    def cross(a: Floats, b: Floats) -> Floats:
        return np.asarray(a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0])

    point, area = demands[:, None], cross(start, edge)
    facing = (cross(start, point) * area >= 0) & (cross(point, curve[1:]) * area >= 0) & (area != 0)
    return np.asarray((facing * cross(point, edge) / np.where(area, area, 1.0)).max(axis=1))


def _places(structure: Structure, m: int, at: Where | None, states: list[Response]) -> Lines:
    if at is None:
        return sample(structure, *states, density=48 if states else 2 * _SEARCHED, bent=True).of(
            np.array([m])
        )
    name = structure.members.names[m]
    t = locate(structure.members.curve(m), read_position(structure.model, at), name, ("at",))
    return polylines(
        structure, np.array([m]), np.full((1, 2), structure.built_at(m, t, ("at",))), np.array([1])
    )


def _demands(found: EnvelopeSolver[Any] | Response, lines: Lines) -> Floats:
    """[row, demand, 2] My and N. A design combination has four: each at its least and at its greatest."""
    if isinstance(found, Response):
        return values(found, lines)[:, None, [4, 0]]
    name, out = lines.structure.members.names[lines.member[0]], []
    for t, after in zip(lines.t.tolist(), lines.after.tolist(), strict=True):
        section = section_at(lines.structure, name, t, after)
        extremes = [
            found.extreme_at(Quantity(value, None, section), side) for value in ("My", "N") for side in (0, 1)
        ]
        out.append([[one.concurrent["My"], one.concurrent["N"]] for one in extremes])
    return np.array(out)


def _checks(sources: dict[str, Any], structure: Structure, member: str, at: Where | None) -> Iterator[_Check]:
    """For each place along the member, under states of one structure."""
    states, model = [one for one in sources.values() if isinstance(one, Response)], structure.model
    lines, curves = _places(structure, structure.members.index[member], at, states), {}
    asked, ((_, kind, sizes),) = (
        {name: _demands(one, lines) for name, one in sources.items()},
        sections_at(lines),
    )
    if (strengths := strengths_of(model, kind)) is None:
        needs = "`compressive_strength` in its concrete, and `yield_stress` in the `material` of its bars"
        raise refused("member", f"the strength of {shown(member)} needs {needs}; add them")
    for row, share in enumerate(structure.members.fraction(lines.member, lines.t[:, None])[:, 0].tolist()):
        section = concrete_section(kind, sizes[row])
        rise = float(kind.outline(sizes[row])[0].centroid) - section.depth / 2
        if (key := sizes[row].tobytes()) not in curves:
            thrust, least, greatest = np.array(
                interaction_diagram(section=section, strengths=strengths, points=61)
            ).T
            curves[key] = np.column_stack(
                [[*greatest, *least[::-1], greatest[0]], [*thrust, *thrust[::-1], thrust[0]]]
            )
        demands = {name: one[row] @ np.array([[1.0, 0.0], [-rise, -1.0]]) for name, one in asked.items()}
        use = float(_use(curves[key], np.vstack(list(demands.values()))).max())
        yield _Check(use, member, share, section, strengths, curves[key], demands)


def _draw(sheet: Sheet, model: Model, check: _Check) -> None:
    force, length = model.units.force, model.units.length
    panel = sheet.panel(
        f"Moment My about mid-depth [{force}·{length}]", f"Thrust, positive in compression [{force}]", 4.0
    )
    panel.axes.fill(*check.curve.T, color=BLUE, alpha=0.08, lw=0)
    panel.axes.plot(*check.curve.T, color=INK, lw=1.4, label="_strength")
    sheet.key("nominal strength", Patch(fc=(BLUE, 0.08), ec=INK))
    panel.axes.axhline(0, color=INK, lw=0.5)
    panel.axes.axvline(0, color=INK, lw=0.5)
    styles = zip(cycle(SERIES), cycle("osD^v"), strict=False)
    for i, ((name, points), (colour, marker)) in enumerate(zip(check.demands.items(), styles, strict=False)):
        look: dict[str, Any] = {"color": colour, "marker": marker, "ls": "none", "ms": 4.5, "mew": 0}
        panel.axes.plot(*points.T, zorder=10, label="_demand", **look)
        if i < 18:
            sheet.key(short(name, 30), **look)
    every = np.vstack(list(check.demands.values()))
    if check.use:
        worst = every[_use(check.curve, every).argmax()]
        panel.axes.plot(*np.outer([0, max(1 / check.use, 1)], worst).T, color=RED, lw=0.7, ls="--")
        words = f"{figures(100 * check.use, 3)}% of the strength\n({figures(worst[0])}, {figures(worst[1])})"
        panel.label(worst, words, (0, 1), RED, needed=True)
    for column, sign in ((1, 1), (1, -1), (0, 1), (0, -1)):
        point = check.curve[(sign * check.curve[:, column]).argmax()]
        panel.label(point, figures(float(f"{point[column]:.3g}")), sign * np.eye(2)[column], INK)
    panel.axes.margins(0.13, 0.08)


def strength(
    result: Result,
    *,
    analysis: str | None = None,
    load: str | None = None,
    stage: str | None = None,
    member: str | None = None,
    at: Where | None = None,
) -> Figure:
    """The interaction diagram of a reinforced rectangle or box, with the demands of every load or stage.

    By default the section is the one, of all reinforced members, that has most of its strength used.
    """
    refuse_unsolved(result)
    model, fit = result.model, _reinforced(result.model, member)
    if member is None and at is not None:
        raise refused("member", "is needed with `at`; name the member")
    groups, words = _sources(result, analysis, load, stage)
    checks = [
        check
        for structure, sources in groups
        for name in fit
        if name in structure.members.index
        for check in _checks(sources, structure, name, at)
    ]
    if not checks:
        raise refused("member", f"{shown(fit[0])} does not stand then; choose another stage or member")
    worst = max(checks, key=lambda check: round(check.use, 9))
    for other in checks if len(groups) > 1 else ():
        if other.member == worst.member and abs(other.at - worst.at) < 1e-9:
            worst = worst._replace(demands=other.demands | worst.demands)
    sheet = Sheet(model, f"Strength of {shown(short(worst.member))} at {figures(worst.at, 3)}", words)
    _draw(sheet, model, worst)
    length, section = model.units.length, worst.section
    written = [
        f"{figures(stress)} {unit_label('stress_top', model.units)}"
        for stress in (worst.strengths.concrete, worst.strengths.steel)
    ]
    sheet.note("Of the sections tried, this has most of its strength used." * (at is None))
    sheet.note(f"It is {figures(section.width)} {length} wide and {figures(section.depth)} {length} deep.")
    sheet.note(f"Concrete {written[0]}, steel {written[1]}. {_LIMITS}")
    return sheet.finish()


def _sources(
    result: Result, analysis: str | None, load: str | None, stage: str | None
) -> tuple[list[tuple[Structure, dict[str, Any]]], str]:
    """What makes demands, by name and gathered by the structure that it acts on; and words for it all."""
    name = analysis_of(result, analysis, "combinations", "states") if (load, stage) == (None, None) else None
    if name is not None and "combinations" in offers(result, name):
        found = result[name].solver
        return [(found.structure, {"extremes of My and of N": found})], f"analysis {shown(name)}"
    one, words = state_of(result, name or analysis, load, stage, None)
    if name is None or not {"loads", "stages"}.intersection(offers(result, name)):
        return [(one.structure, {load or stage or "demand": one})], words
    every = {state.label: state.response for state in result[name].states()}
    if "loads" in offers(result, name):
        # A case that is only a part of the load would often be the worst, having no thrust to help it.
        combined = {key: state for key, state in every.items() if key in result.model.combinations}
        which = "combination" if combined else "case"
        return [(one.structure, combined or every)], f"analysis {shown(name)}, every {which}, first order"
    return [
        (state.structure, {key: state}) for key, state in every.items()
    ], f"analysis {shown(name)}, every stage"
