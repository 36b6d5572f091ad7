"""Influence lines and surfaces, with the vehicle that governs."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.analyses.traffic import COMPOSITE_FORCES
from intrados.analyses.traffic.crossing import Placement
from intrados.analyses.traffic.cubics import ordinates_at
from intrados.analyses.traffic.envelopes import EnvelopeSolver
from intrados.analyses.traffic.influence import has_plates, shows_surface
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.positions import TrafficExtreme
from intrados.analyses.traffic.quantity import Quantity, quantity_of
from intrados.fem.results.response import NODE_VALUES, Side, Where, place_of
from intrados.fem.structure.structure import Structure
from intrados.loads.vehicles import is_knife_edge, length_in
from intrados.model import FREEDOMS, REACTIONS, Model, unit_label
from intrados.model.schema.outputs import LINEAR_STRESSES, PLATE_FORCES
from intrados.numerics.arrays import Floats, largest
from intrados.output.figures.choices import (
    Location,
    analysis_of,
    given_place,
    loading,
    place_words,
    refused,
    word,
)
from intrados.output.figures.page import AMBER, BLUE, GREY, INK, RED, Page, PagePanel, Style
from intrados.output.figures.scene import Scene, is_flat
from intrados.output.geometry import VALUES, offers, sample

LINEAR_VALUES = (*VALUES, *LINEAR_STRESSES)
_BESIDE_JUMP = 1e-8  # of the lane: how far to each side of a jump it is read
_LaneLine = tuple[Floats, Floats]  # stations along a lane, and the influence line at them
_LANE_POINTS = 400  # points along a lane, at least
_APART = 49  # feet: axles that are further apart are drawn as two vehicles
_NAMED = dict.fromkeys((*LINEAR_VALUES, *NODE_VALUES))
_WITH_PLATES = _NAMED | dict.fromkeys((*PLATE_FORCES, *COMPOSITE_FORCES))
_BAND_LOOK: Style = {"color": INK, "lw": 0.9, "ls": (0, (3, 2))}
_READ_LOOK: Style = {"marker": "o", "ls": "none", "ms": 7, "mfc": "none", "mec": INK, "mew": 1.5}
SIDES = {"max": (1, BLUE), "min": (-1, RED)}


def _default_place(result: Result, name: str, value: str | None) -> tuple[str, Location]:
    """That of the analysis's first output; or else a quarter point of an arch, or the middle of a beam."""
    for output in result.model.outputs.values():
        if output.analysis == name and value in (None, output.value):
            return output.value, place_of(output)
    influences = result[name].influences
    structure, members = influences.structure, influences.structure.members
    if value in REACTIONS:
        raise refused("node", f"{value} is a reaction; name a supported node")
    if value in PLATE_FORCES or not (influences.routes and influences.routes[0].tracks):
        from intrados.analyses.traffic.settling import typical_deflection

        typical = has_plates(structure) and typical_deflection(structure)
        if not typical or value not in (None, *FREEDOMS, *PLATE_FORCES):
            raise refused(
                "value", f"say where {value or 'the value'} is read, by a node, a member or a plate"
            )
        return value or "uz", typical.place(structure)
    track = influences.routes[0].loaded[0]
    m = next(iter(members.curves), int(track.member[len(track.member) // 2]))
    usual = "My" if members.flexural[m] else "N"
    return value or usual, {"member": members.names[m], "at": 0.25 if m in members.curves else 0.5}


def _lines(
    influences: InfluenceSolver, quantity: Quantity, axles: list[Placement], across: bool = False
) -> list[_LaneLine]:
    """Stations and ordinates in each lane. A jump comes as two stations, just to each side of it.

    On a slab they are those of an axle, or else of a load that is spread `across` the lane.
    """
    out = []
    for number, (lane, lines) in enumerate(
        zip(influences.lanes, influences.lines_of(quantity).lanes, strict=True), 1
    ):
        length, under = lane.route.length, [at for one in axles if one.lane == number for at, _ in one.axles]
        lines = lines.across if across else lines
        breaks, gap = np.concatenate([lines.breaks, under]), _BESIDE_JUMP * length
        even = np.linspace(0, length, _LANE_POINTS + 1)
        even = even[np.abs(even[:, None] - breaks).min(axis=1) > 2 * gap]
        stations = np.concatenate([even, breaks - gap, breaks + gap])
        stations = np.unique(stations[(stations > 0) & (stations < length)])
        out.append((stations, ordinates_at(lines.cubics, lines.breaks, stations[None])[0]))
    return out


def _vehicle(panel: PagePanel, one: Placement, line: _LaneLine, extreme: str, apart: float) -> None:
    """On a strip of its own, above the line for the greatest value and below it for the least."""
    (sign, colour), axes = SIDES[extreme], panel.axes
    level, where = 0.88 if sign > 0 else 0.03, axes.get_xaxis_transform()
    for low, high in one.loaded:
        axes.axvspan(low, high, level, level + 0.03, fc=colour, alpha=0.45, lw=0, label=f"_{extreme} lane")
    if not one.axles:
        return
    at = np.array(one.axles)[:, 0]
    foot = level + 0.03 * bool(one.loaded)
    tops = foot + 0.075 + 0 * at
    look: Style = {"transform": where, "color": colour}
    gaps = np.flatnonzero(np.diff(at) > apart) + 1
    axes.plot(
        np.insert(at, gaps, np.nan),
        np.insert(tops, gaps, np.nan),
        lw=3,
        solid_capstyle="projecting",
        clip_on=False,
        **look,
    )
    axes.vlines(at, foot, tops, lw=1.3, clip_on=False, label=f"_{extreme} axles", **look)
    axes.plot(at, 0 * at + foot + 0.012, "v", ms=4.5, mew=0, **look)
    # An axle that stands on a jump counts on the side where it does most harm.
    near = np.abs(line[0] - at[:, None]) <= 3 * _BESIDE_JUMP * line[0][-1]
    ordinates = sign * np.where(near, sign * line[1], -np.inf).max(axis=1)
    axes.vlines(at, 0, ordinates, colors=colour, lw=0.8)
    panel.dot(np.column_stack([at, ordinates]), colour)


def _vehicle_words(model: Model, one: Placement, lanes: int) -> str:
    force, length = model.units.force, model.units.length
    weights = ", ".join(figures(weight, 3) for _, weight in one.axles[:8]) + " …" * (len(one.axles) > 8)
    parts = [f"{weights} {force}"] if one.axles else []
    parts += [f"{figures(one.uniform, 3)} {force}/{length}"] if one.loaded else []
    return f"{f'lane {one.lane}, ' * (lanes > 1)}{one.vehicle} with {' and '.join(parts)}"


def _lane_panel(page: Page, model: Model, value: str, line: _LaneLine, title: str) -> PagePanel:
    unit, (stations, found) = f"{unit_label(value, model.units)} per {model.units.force}", line
    across = f"Position of the load along the lane [{model.units.length}]"
    panel = page.panel(across, f"{value} [{unit}]", 2.4, title)
    for sign, colour in SIDES.values():
        panel.axes.fill_between(stations, 0, sign * (sign * found).clip(0), color=colour, alpha=0.14, lw=0)
        if sign * found[row := (sign * found).argmax()] > 1e-3 * largest(found):
            panel.label((stations[row], found[row]), figures(found[row]), (1, sign), colour, needed=True)
    panel.axes.plot(stations, found, color=INK, lw=1.3, zorder=4, label="_influence")
    panel.axes.axhline(0, color=INK, lw=0.7)
    if not found.any():
        page.note(f"No load in {title or 'the lane'} changes {value} there.")
    return panel


def _key_drawing(page: Page, solver: InfluenceSolver, quantity: Quantity) -> tuple[PagePanel, float] | None:
    """The structure with its lanes. If they run along X in the elevation, returns it and their first X."""
    structure, lanes = solver.structure, solver.lanes
    whole = sample(structure)
    routes = [lane.route.points(np.linspace(0, lane.route.length, 97)) for lane in lanes]
    scene = Scene(page, structure, "elevation" if is_flat(whole.points, structure) else "oblique")
    scene.panel.tallest = 2.6
    scene.members(whole, GREY, 0.6)
    scene.supports(whole)
    scene.draw([scene.project(route) for route in routes], "lanes", colors=AMBER, lw=4, alpha=0.45, zorder=2)
    page.key("lane", color=AMBER, lw=4, alpha=0.45)
    scene.axes.plot(*scene.project(quantity.point(structure)), zorder=7, **_READ_LOOK)
    page.key(f"where {quantity.name} is read", **_READ_LOOK)
    for number, route in enumerate(routes, 1):
        words = f"lane {number} starts" if len(routes) > 1 else "start"
        scene.panel.label(scene.project(route[0]), words, (-0.3, 1), AMBER, needed=number == 1)
    scene.compass()
    start = routes[0][0, 0]
    ends = np.array([route[[0, -1], 0] for route in routes]) - start
    along_x = largest(ends - [[0, lane.route.length] for lane in lanes]) < 1e-6 * structure.size
    return (scene.panel, start) if scene.view == "elevation" and along_x else None


def _quantity(
    structure: Structure, found: EnvelopeSolver[Any] | None, value: str, place: Location
) -> Quantity:
    """With no `at`, the section at which the vehicle does most harm."""
    if (member := place.get("member")) is None or place.get("at") is not None:
        quantity = quantity_of(structure, value, **place)
        if found is None or len(sides := quantity.sides(structure)) == 1:
            return quantity
        return max(sides, key=lambda one: max(abs(found.bound(one, side)) for side in (0, 1)))
    if found is None:
        raise refused("at", "is needed with `member`; give a position on it, such as 0.5")
    both = [Quantity(value, None, found.worst_section(value, member, side)) for side in (0, 1)]
    return both[abs(found.bound(both[1], 1)) >= abs(found.bound(both[0], 0))]


def _lanes(
    page: Page,
    influences: InfluenceSolver,
    quantity: Quantity,
    worst: dict[str, TrafficExtreme],
    above: tuple[PagePanel, float] | None,
) -> None:
    model, placements = (
        influences.structure.model,
        [each for one in worst.values() for each in one.placements],
    )
    lines, bands = (_lines(influences, quantity, placements, across) for across in (False, True))
    for number, (line, band) in enumerate(zip(lines, bands, strict=True), 1):
        panel = _lane_panel(page, model, quantity.name, line, f"lane {number}" * (len(lines) > 1))
        if np.abs(np.interp(band[0], *line) - band[1]).max() > 0.005 * largest(line[1]):
            panel.axes.plot(*band, zorder=4, label="_across", **_BAND_LOOK)
            page.key("an axle", color=INK, lw=1.3)
            page.key("a load across the lane", **_BAND_LOOK)
        low, high = min(line[1].min(), band[1].min(), 0), max(line[1].max(), band[1].max(), 0)
        room = (0.5 if worst else 0.15) * (high - low) or 1.0
        panel.axes.set_ylim(low - room, high + room)
        panel.under = above
        for extreme, one in worst.items():
            for placed in (placed for placed in one.placements if placed.lane == number):
                under = band if is_knife_edge(placed.vehicle) else line
                _vehicle(panel, placed, under, extreme, _APART * length_in(model.units, "ft"))


def _legend(page: Page, model: Model, value: str, worst: dict[str, TrafficExtreme], lanes: int) -> None:
    for extreme, one in worst.items():
        words = f"{extreme} {value} = {figures(one.value)} {unit_label(value, model.units)}"
        page.key(words, color=SIDES[extreme][1], marker="v", ls="none", ms=5)
        loads = "; ".join(_vehicle_words(model, placed, lanes) for placed in one.placements)
        page.note(f"For the {extreme}: {loads or 'no load'}.")
        if one.cables_change:
            page.note("That load changes which cables are slack, so its value is the nonlinear one.")
    if any(one.cables_change for one in worst.values()):
        page.note("The line holds only until a cable goes slack or taut, so a load need not follow it.")
    if worst:
        page.note("Weights include impact and every factor. Values are those of the traffic alone.")


def influence(
    result: Result,
    *,
    analysis: str | None = None,
    value: str | None = None,
    node: str | None = None,
    member: str | None = None,
    at: Where | tuple[float, float] | None = None,
    side: Side | None = None,
    plate: str | None = None,
    edge: str | None = None,
    width: tuple[float, float] | None = None,
) -> Figure:
    """The influence line in each lane; and above them the surface, unless the lanes stand on members.

    A moving analysis adds its vehicle, placed for each extreme.
    """
    name, model = analysis_of(result, analysis, "influence lines"), result.model
    place, found = given_place(node, member, at, side, plate, edge), result[name]
    value = None if value is None else word("value", value, _WITH_PLATES if model.plates else _NAMED)
    if not place:
        value, place = _default_place(result, name, value)
    value = value or ("My" if member else "fz" if edge or node in model.supports else "uz")
    structure, vehicle = found.job.structure, found.solver if "envelopes" in offers(result, name) else None
    quantity = _quantity(structure, vehicle, value, place if width is None else place | {"width": width})
    if (section := quantity.section) and place.get("at") is None:
        place["at"] = float(structure.members.fraction(section.member, section.t[:, None])[0, 0])
    kind = "surface" if shows_surface(found.job.spec) else "line"
    page = Page(model, f"Influence {kind} of {value} {place_words(model, place)}", loading(model, name))
    worst = {one: vehicle.extreme_at(quantity, int(one == "max")) for one in SIDES} if vehicle else {}
    if kind == "surface":
        from intrados.output.figures.influence_surfaces import draw_surface

        placed = [(SIDES[side][1], each) for side, one in worst.items() for each in one.placements]
        draw_surface(page, found.influences, quantity, placed, _READ_LOOK)
    above = None if kind == "surface" else _key_drawing(page, found.influences, quantity)
    if found.influences.routes:
        _lanes(page, found.influences, quantity, worst, above)
    _legend(page, model, value, worst, len(found.influences.routes))
    return page.finish()
