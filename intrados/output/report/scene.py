"""The data of the 3D view: lines, and each state's values on them as 32-bit floats in base 64."""

import base64
from itertools import zip_longest
from typing import Any

import numpy as np

from intrados.analyses.runner import Result, ready
from intrados.fem.results.response import Response
from intrados.model import unit_label
from intrados.numerics.arrays import Floats
from intrados.output.geometry import VALUES, Lines, State, sample, states_of, structure_of, values

_MOST_BYTES = 5_000_000
_MOST_STATES = 200
_MOST_POINTS = 12  # of a path
_DENSITY = 64
_SHOWN = VALUES[:9]


def _packed(array: Floats) -> str:
    return base64.b64encode(array.astype("<f4").tobytes()).decode("ascii")


def _candidates(result: Result, name: str) -> list[State]:
    found = list(states_of(name, analysis := result[name]))
    if found and found[0].kind == "point":
        steps = set(np.linspace(1, len(found) - 1, _MOST_POINTS).round().astype(int).tolist())
        steps |= {point.step for point in analysis.critical_points[:_MOST_POINTS]}
        return [
            state._replace(label=state.label + ", unstable" * (not analysis.stable[step]))
            for step, state in enumerate(found)
            if step in steps
        ]
    return found


def _shape(lines: Lines) -> dict[str, Any]:
    """Points are measured from a corner, as 32 bits would not hold a site's own coordinates."""
    structure = lines.structure
    supports = {
        name: structure.layout.points[structure.layout.node_index[name]] for name in structure.model.supports
    }
    origin = structure.layout.points.min(axis=0)
    return {
        "origin": origin.tolist(),
        "points": [_packed(column) for column in (lines.points - origin).T],
        "first": lines.first.tolist(),
        "member": lines.member[lines.first[:-1]].tolist(),
        "names": structure.members.names,
        "supports": [[name, *point.tolist()] for name, point in supports.items()],
    }


def _state(state: State, lines: Lines) -> dict[str, Any]:
    """What is zero throughout is left out, as are the forces of a mode."""
    columns = zip(_SHOWN, values(state.source, lines).T, strict=False)
    loaded = isinstance(state.source, Response)
    found = {name: _packed(one) for name, one in columns if one.any() and (loaded or name[0] == "u")}
    return {"analysis": state.analysis, "label": state.label, "mode": not loaded, "values": found}


def _within_budget(groups: list[list[State]]) -> tuple[list[dict[str, Any]], list[dict[str, Any]]]:
    """The analyses take turns, so that each gets its first states."""
    shapes: list[dict[str, Any]] = []
    sampled: dict[int, tuple[int, Lines]] = {}
    kept: list[list[dict[str, Any]]] = [[] for _ in groups]
    turns = [(i, one) for turn in zip_longest(*groups) for i, one in enumerate(turn) if one][:_MOST_STATES]
    spent = 0
    for i, state in turns:
        structure = structure_of(state.source)
        if id(structure) not in sampled:
            alike = [one.source for _, one in turns if structure_of(one.source) is structure]
            sampled[id(structure)] = len(shapes), sample(structure, *alike, density=_DENSITY)
            shapes.append(_shape(sampled[id(structure)][1]))
            spent += len(str(shapes[-1]))
        number, lines = sampled[id(structure)]
        kept[i].append(_state(state, lines) | {"shape": number})
        spent += sum(map(len, kept[i][-1]["values"].values()))
        if spent > _MOST_BYTES:
            break
    return shapes, [state for group in kept for state in group]


def scene(result: Result) -> tuple[dict[str, Any], str]:
    """The data, and a note on what is left out."""
    model = result.model
    shapes, kept = _within_budget([_candidates(result, name) for name in result.analyses])
    total = sum(1 for name, analysis in result.analyses.items() for _ in states_of(name, analysis))
    note = ""
    if len(kept) < total:
        note = f"The view holds {len(kept)} of the {total} states; `intrados export` writes them all."
    if not kept:
        shapes = [_shape(sample(ready(model, staged=True)))]
        kept = [{"analysis": "model", "label": "unloaded", "mode": False, "values": {}, "shape": 0}]
    units = {name: unit_label(name, model.units) for name in _SHOWN}
    return {"shapes": shapes, "states": kept, "units": units}, note
