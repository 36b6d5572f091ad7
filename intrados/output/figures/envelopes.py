"""Envelopes of moving loads and of design combinations."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.analyses.traffic.envelopes import EnvelopeSolver
from intrados.analyses.traffic.quantity import (
    SAME_PLACE,
    Quantity,
    Sections,
    one_section,
    traced_ends,
    weights_of,
)
from intrados.fem.results.stresses import warping_errors
from intrados.numerics.arrays import Bools, Floats, keys, largest, norm
from intrados.output.figures.along import DiagramView, MemberPlot, Ordinates, draw, heading
from intrados.output.figures.choices import Names, analysis_of, beams_of, loading, only, word
from intrados.output.figures.diagrams import with_value
from intrados.output.figures.page import Page
from intrados.output.figures.peaks import Peak, peaks_of
from intrados.output.figures.traffic import LINEAR_VALUES, SIDES
from intrados.output.geometry import Lines, line_at, offers, polylines, sample

_CELLS = 96  # to the size of the structure, at least, in an envelope


def _enveloped(found: EnvelopeSolver[Any], value: str, lines: Lines) -> tuple[Lines, Floats]:
    """Lines of one cell each, and their [row, 2] bounds. Cells end at point loads and at steps too."""
    structure, ends = lines.structure, traced_ends(lines.structure, _CELLS, 4, lines.member)
    ends = ends.some(np.isin(ends.member, lines.member))
    bounds, places = found.bounds([value], ends)[0], keys(ends.member, ends.t)
    kinks = np.setdiff1d(found.kinks(), places)
    rows = np.searchsorted(places, kinks)
    gaps = np.abs(places[[rows - 1, rows % len(places)]] - kinks).min(axis=0)
    inside = (rows % 2 == 1) & (gaps > SAME_PLACE)
    kinks, rows = kinks[inside].repeat(2), rows[inside].repeat(2)
    sides = [one_section(int(one.real), one.imag, bool(i % 2)) for i, one in enumerate(kinks.tolist())]
    added = [[found.bound(Quantity(value, None, section), side) for side in (0, 1)] for section in sides]
    bounds = np.insert(bounds, rows, np.reshape(added, (-1, 2)), axis=0)
    places = np.insert(places, rows, kinks)
    member = places.real[::2].astype(np.int64)
    return polylines(structure, member, places.imag.reshape(-1, 2), np.ones_like(member)), bounds


def _least_full_size(found: EnvelopeSolver[Any], value: str, lines: Lines) -> float:
    """The least value that is drawn at full size: see `MemberPlot`."""
    weights = weights_of(lines.structure, value, Sections(lines.member, lines.t, lines.after))
    sizes = np.repeat([1.0, lines.structure.size, 0.0, 0.0], 3)
    sizes = np.append(sizes, warping_errors(lines.structure, sizes))
    return 1e-5 * found.force_scale * largest(np.abs(weights) @ sizes)


def _peaks(found: EnvelopeSolver[Any], value: str, lines: Lines, bound: Floats, sign: int) -> list[Peak]:
    """The highest is sought between the points too, so that it is the figure that an output gives."""
    if not (peaks := peaks_of(lines, bound, None, 3, (sign,))):
        return []
    structure, side, top = lines.structure, int(sign > 0), peaks[0]
    section = found.worst_section(value, structure.members.names[lines.member[top.row]], side)
    there = line_at(structure, section.member[0], section.t[0])
    exact = Peak(there, 0, found.bound(Quantity(value, None, section), side), True)
    peaks.pop(int(norm(lines.points[[peak.row for peak in peaks]] - there.points[0]).argmin()))
    # Its mirror image is as high as it is.
    level = [exact.value if abs(peak.value / top.value - 1) < 1e-7 else peak.value for peak in peaks]
    return [exact, *(peak._replace(value=one, needed=False) for peak, one in zip(peaks, level, strict=True))]


def envelope(
    result: Result,
    *,
    analysis: str | None = None,
    members: Names | None = None,
    value: str = "My",
    view: DiagramView | None = None,
) -> Figure:
    """The least and the greatest value along the members, in a design combination or under a moving load."""
    name, value = analysis_of(result, analysis, "envelopes"), word("value", value, LINEAR_VALUES)
    found, model = result[name].solver.of_envelopes, result.model
    whole = sample(found.structure)
    chosen, words = beams_of(whole, members)
    lines, bounds = _enveloped(found, value, with_value(whole.of(chosen), value, members is not None))
    least = _least_full_size(found, value, lines)
    bounds = (bounds * (np.abs(bounds) > 1e-4 * least)).T[::-1]
    curves = [Ordinates(side, bound, SIDES[side][1]) for side, bound in zip(SIDES, bounds, strict=True)]

    def labels(some: Lines, rows: Bools) -> list[tuple[Peak, str]]:
        upper, lower = bounds[:, rows]
        peaks = _peaks(found, value, some, upper, 1) + _peaks(found, value, some, lower, -1)
        return [(peak, figures(peak.value)) for peak in sorted(peaks, key=lambda peak: not peak.needed)]

    page = Page(model, f"{heading(model, value)}: envelope", loading(model, name) + only(words))
    draw(page, MemberPlot(lines, value, curves, labels, least), view, graphs=True)
    if "combinations" not in offers(result, name):
        page.note(f"Traffic alone{', magnified by the initial load' * bool(result[name].job.initial)}.")
    if found.caution:
        page.note(found.caution)
    return page.finish()
