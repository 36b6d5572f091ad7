"""The data of the 3D view: lines, and each state's values on them as 32-bit floats in base 64."""

import base64
from itertools import zip_longest
from typing import Any

import numpy as np

from intrados.analyses.result import AnalysisResult, NamedState
from intrados.analyses.runner import Result, ready
from intrados.fem.results.recovery import BIMOMENT
from intrados.fem.results.response import Response
from intrados.model import unit_label
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.numerics.arrays import Floats
from intrados.output.damage import measures_along
from intrados.output.geometry import VALUES, Lines, as_hung, sag_in, sample, values

_MOST_BYTES = 5_000_000
_MOST_STATES = 200
_MOST_POINTS = 12  # of a path
_DENSITY = 64
_SHOWN = {**{name: i for i, name in enumerate(VALUES[:9])}, "B": BIMOMENT}
_SHARES = ("yielded", "cracked")


def _packed(array: Floats) -> str:
    return base64.b64encode(array.astype("<f4").tobytes()).decode("ascii")


def _candidates(analysis: AnalysisResult) -> list[NamedState]:
    found = list(analysis.states())
    if not (found and found[0].kind == "point"):
        return found
    steps = set(np.linspace(1, len(found) - 1, _MOST_POINTS).round().astype(int).tolist())
    steps.update([step for step, state in enumerate(found) if state.notable][:_MOST_POINTS])
    chosen = (found[step] for step in sorted(steps))
    return [one._replace(label=one.label + ", unstable" * (not one.fields["stable"][0])) for one in chosen]


def _shape(lines: Lines, response: Response | None = None) -> dict[str, Any]:
    """Points are measured from a corner, as 32 bits would not hold a site's own coordinates."""
    structure, layout = lines.structure, lines.structure.layout
    supports = {name: layout.points[layout.node_index[name]] for name in structure.model.supports}
    origin = layout.points.min(axis=0)
    plates = {}
    if layout.shells and len(layout.shells.rows):
        from intrados.output.report.scene_shells import shell_shape

        plates["shells"] = shell_shape(layout.shells, response.plates.field if response else None)
    return plates | {
        "origin": origin.tolist(),
        "points": [_packed(column) for column in (lines.points - origin).T],
        "first": lines.first.tolist(),
        "member": lines.member[lines.first[:-1]].tolist(),
        "names": structure.members.names,
        "supports": [[name, *point.tolist()] for name, point in supports.items()],
    }


def _state(state: NamedState, lines: Lines) -> dict[str, Any]:
    """What is zero throughout is left out, as are the forces of a mode."""
    every = values(state.response, lines)
    every[:, 6:9] -= (sag := sag_in(lines, every[:, 6:9]))
    columns = zip(_SHOWN, every.T[list(_SHOWN.values())], strict=True)
    loaded = state.kind != "mode"
    found = {name: _packed(one) for name, one in columns if one.any() and (loaded or name[0] == "u")}
    shares = measures_along(state.response, lines) if loaded else {}
    found |= {
        name: _packed(100 * one) for name in _SHARES if (one := np.nan_to_num(shares.get(name, 0))).any()
    }
    tree = {"analysis": state.analysis, "label": state.label, "mode": not loaded, "values": found}
    if sag.any():
        tree["sag"] = [_packed(column) for column in sag.T]
    if state.response.has_plates:
        from intrados.output.report.scene_shells import shell_values

        tree["shells"] = shell_values(state)
    return tree


def _within_budget(groups: list[list[NamedState]]) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The analyses take turns, so that each gets its first states."""
    shapes: list[dict[str, Any]] = []
    sampled: dict[int, tuple[int, Lines]] = {}
    kept: list[list[dict[str, Any]]] = [[] for _ in groups]
    turns = [(i, one) for turn in zip_longest(*groups) for i, one in enumerate(turn) if one][:_MOST_STATES]
    spent = 0
    for i, state in turns:
        structure = state.response.structure
        if id(structure) not in sampled:
            alike = [one.response for _, one in turns if one.response.structure is structure]
            sampled[id(structure)] = len(shapes), sample(structure, *alike, density=_DENSITY)
            shapes.append(_shape(sampled[id(structure)][1], state.response))
            spent += len(str(shapes[-1]))
        number, lines = sampled[id(structure)]
        kept[i].append(_state(state, lines) | {"shape": number})
        spent += sum(map(len, kept[i][-1]["values"].values()))
        spent += sum(len(str(kept[i][-1].get(key, ""))) for key in ("shells", "sag"))
        if spent > _MOST_BYTES:
            break
    return shapes, [state for group in kept for state in group]


def scene(result: Result) -> tuple[dict[str, Any], str]:
    """The data, and a note on what is left out."""
    model = result.model
    shapes, kept = _within_budget([_candidates(analysis) for analysis in result.analyses.values()])
    total = sum(1 for analysis in result.analyses.values() for _ in analysis.states())
    note = ""
    if len(kept) < total:
        note = f"The view holds {len(kept)} of the {total} states; `intrados export` writes them all."
    if not kept:
        shapes = [_shape(as_hung(sample(ready(model, staged=True))))]
        kept = [{"analysis": "model", "label": "unloaded", "mode": False, "values": {}, "shape": 0}]
    warped = any("B" in state["values"] for state in kept)
    units = {name: unit_label(name, model.units) for name in _SHOWN if name != "B" or warped}
    units |= {name: unit_label(name, model.units) for name in PLATE_FORCES if model.plates}
    units |= {name: "%" for name in _SHARES if any(name in state["values"] for state in kept)}
    return {"shapes": shapes, "states": kept, "units": units}, note
