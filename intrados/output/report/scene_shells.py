"""The shells of the 3D view. Their values are whole numbers of steps, which keeps the page small."""

import base64
from typing import Any

import numpy as np
from numpy.typing import NDArray

from intrados.analyses.result import NamedState
from intrados.elements.shell.shells import Shells
from intrados.fem.results.plate_peaks import plate_values
from intrados.fem.results.plates import PlateField
from intrados.fem.structure.plates import held_edges
from intrados.model.schema.outputs import PLATE_FORCES, PLATE_VALUES
from intrados.numerics.arrays import Floats
from intrados.output.geometry import middle_surface

_MANY_POINTS = 6000  # beyond which a force has 255 steps, and not 65,535
_MOST_NAMES = 200


def _whole(array: NDArray[Any]) -> dict[str, Any]:
    size = next(size for size in (1, 2, 4) if array.max(initial=0) < 256**size)
    return {"size": size, "data": base64.b64encode(array.astype(f"<u{size}").tobytes()).decode("ascii")}


def _stepped(values: Floats, steps: int = 65_535) -> dict[str, Any]:
    """The least and the greatest are kept exactly."""
    low, step = float(values.min()), float(np.ptp(values)) / steps
    return {"low": low, "step": step, **_whole(np.rint((values - low) / (step or 1.0)))}


def shell_shape(shells: Shells, field: PlateField | None) -> dict[str, Any]:
    """The cells of a mesh file go unnamed, as do very many plates."""
    (points, cells), surfaces = field[:2] if field else middle_surface(shells), shells.grid.surfaces
    named = np.flatnonzero(~surfaces.is_cell)[:_MOST_NAMES]
    number, owner = np.zeros(len(surfaces.names), dtype=np.int64), np.zeros(len(points), dtype=np.int64)
    number[named] = 1 + np.arange(len(named))
    owner[cells] = number[shells.grid.plate[shells.rows], None]
    held = [shells.grid.points[edge.sides].reshape(-1, 3) for edge in held_edges(shells)]
    return {
        "points": [_stepped(column) for column in points.T],
        "cells": _whole(cells),
        "plate": _whole(owner),
        "names": ["plate", *(surfaces.names[p] for p in named)],
        "held": [_stepped(column) for column in np.concatenate(held).T] if held else [],
    }


def shell_values(state: NamedState) -> dict[str, dict[str, Any]]:
    """What is zero throughout is left out, as are the forces of a mode."""
    columns = dict(zip(PLATE_VALUES, plate_values(state.response).T, strict=True))
    found = {name: _stepped(columns[name]) for name in PLATE_VALUES[:3] if columns[name].any()}
    steps = 255 if len(columns["ux"]) > _MANY_POINTS else 65_535
    forces = PLATE_FORCES if state.kind != "mode" else ()
    return found | {name: _stepped(columns[name], steps) for name in forces if columns[name].any()}
