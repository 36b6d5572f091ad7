"""The forces of beams with their widths of slab. Each point is a cut of its own, so there are few."""

from functools import partial

import numpy as np

from intrados.analyses.table import figures
from intrados.fem.results.composite import composite_value
from intrados.fem.results.response import Response, cleaned
from intrados.fem.structure.structure import Structure
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints
from intrados.output.figures.along import MemberPlot, Ordinates
from intrados.output.figures.choices import Names, named_members, refused
from intrados.output.figures.peaks import Peak, peaks_of
from intrados.output.geometry import Lines, beams_in_plates, polylines

_CELLS = 40  # to the size of the structure
_LEAST_CELLS = 4  # between two joints


def _chosen(structure: Structure, given: Names | None) -> tuple[Ints, str]:
    members, joined = structure.members, beams_in_plates(structure)
    if given is not None:
        chosen, words = named_members(structure, given)
        for name in (members.names[m] for m in chosen if members.names[m] not in joined):
            raise refused("members", f"{shown(name)} is joined to no plate; name only beams in a slab")
        return chosen, words
    if not joined:
        raise refused("value", "no beam is joined to a plate that stands; draw N, Vz or My")
    chosen = np.sort([members.index[name] for name in joined])
    lengthwise = np.abs(members.chord[chosen, 0]) > np.abs(members.chord[chosen, 1])
    return (
        (chosen[lengthwise], "the beams along the slab")
        if lengthwise.any()
        else (chosen, "the beams in the slab")
    )


def _lines(structure: Structure, chosen: Ints) -> Lines:
    """They end at the model's nodes, where forces jump, and run on through those of the slab."""
    skeleton, segments = structure.skeleton, structure.skeleton.segments
    joint, arms = np.zeros(len(skeleton.points), dtype=bool), skeleton.connectors.nodes
    joint[skeleton.alias[: len(structure.layout.points)]] = True
    joint[arms[joint[arms].any(axis=1)]] = True
    own = np.isin(segments.member, chosen)
    member, span, nodes = segments.member[own], segments.span[own], segments.nodes[own]
    starts = joint[nodes[:, 0]] | (member != np.roll(member, 1)) | (span[:, 0] != np.roll(span[:, 1], 1))
    member, span = member[starts], np.column_stack([span[starts, 0], span[np.roll(starts, -1), 1]])
    share = np.diff(structure.members.distance(member, span))[:, 0] / structure.size
    return polylines(
        structure, member, span, 2 * np.ceil((_CELLS * share).clip(_LEAST_CELLS) / 2).astype(np.int64)
    )


def _cuts(response: Response, value: str, lines: Lines) -> Floats:
    places = zip(lines.member.tolist(), lines.t.tolist(), lines.after.tolist(), strict=True)
    found = (composite_value(response.solution, response.plates, value, place, None) for place in places)
    return np.array([cleaned(response, value, one) for one in found])


def composite_plot(response: Response, members: Names | None, value: str) -> tuple[MemberPlot, str]:
    """With words for the members."""
    chosen, words = _chosen(response.structure, members)
    lines = _lines(response.structure, chosen)
    found = _cuts(response, value, lines)

    def labels(some: Lines, rows: Bools) -> list[tuple[Peak, str]]:
        peaks = peaks_of(some, found[rows], partial(_cuts, response, value), 1)
        return [(peak, figures(peak.value)) for peak in peaks]

    return MemberPlot(
        lines, value.removeprefix("composite_"), [Ordinates("", found)], labels, alone=False
    ), words
