"""Which states go into which files."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path

from intrados.analyses.result import NamedState
from intrados.analyses.runner import Result, ready
from intrados.output.destination import refuse_own_input
from intrados.output.exchange.grids import grid_of_envelopes, grid_of_states, grid_of_step
from intrados.output.exchange.vtk import Grid, steps_of, write_grid, write_series
from intrados.output.geometry import offers, states
from intrados.saving import into_folder, together

_LONGEST_NAME = 40


def _stems(file: Path, analyses: Iterable[str]) -> dict[str, str]:
    """Safe in any file system, and distinct even in one that ignores letter case."""
    stems: dict[str, str] = {}
    for name in analyses:
        stem = f"{file.stem}-" + re.sub(r"[^\w-]+", "_", name)[:_LONGEST_NAME]
        while stem.casefold() in map(str.casefold, stems.values()):
            stem += "_"
        stems[name] = stem
    return stems


def _together(result: Result, chosen: list[NamedState]) -> Grid:
    structure = chosen[0].response.structure if chosen else ready(result.model)
    return grid_of_states(result.model, structure, chosen)


def _mesh_of(state: NamedState) -> int:
    """The level to which its plates are refined."""
    return state.response.plates.shells.grid.level if state.response.has_plates else 0


def _single_files(result: Result, file: Path, stems: dict[str, str]) -> dict[Path, Callable[[], Grid]]:
    """A grid has one set of points.

    So what starts from a stage, or is an envelope, or has another mesh of the plates, needs its own.
    """
    drawn: list[NamedState] = []
    apart: dict[Path, Callable[[], Grid]] = {}
    for name, analysis in result.analyses.items():
        own = [state for state in analysis.states() if state.principal]
        if "losses" in offers(result, name):  # only the intact structure has all the members
            own = own[:1]
        beside = file.with_name(f"{stems[name]}.vtu")
        if "envelopes" in offers(result, name):
            if result.model.members:  # envelopes are traced along members only
                apart[beside] = partial(grid_of_envelopes, result.model, result[name])
        elif own and analysis.job.spec.after:
            apart[beside] = partial(_together, result, own)
        elif "stages" not in offers(result, name):
            if own and drawn and _mesh_of(own[0]) != _mesh_of(drawn[0]):
                apart[beside] = partial(_together, result, own)
            else:
                drawn += own
    built = [state for state in states(result) if state.kind == "stage"][-1:]
    return {file: partial(_together, result, drawn or built), **apart}


def _write_steps(result: Result, index: Path, steps: dict[Path, NamedState]) -> list[Path]:
    """Returns what is left of a longer series, which would pass for the continuation of this one."""
    folder, before = index.with_suffix(""), steps_of(index)
    with into_folder(folder):
        for file, state in steps.items():
            write_grid(file, grid_of_step(result.model, state))
    write_series(index, steps)
    names = {number: f"{number:04}.vtu" for number in range(len(steps) + 1, len(before) + 1)}
    return [folder / name for number, name in names.items() if before[number - 1] == f"{folder.name}/{name}"]


def write_for_paraview(result: Result, file: Path) -> list[Path]:
    stems = _stems(file, result.analyses)
    singles = _single_files(result, file, stems)
    series: dict[Path, dict[Path, NamedState]] = {}
    for state in states(result):
        if state.kind in ("point", "stage") or "losses" in offers(result, state.analysis):
            steps = series.setdefault(file.with_name(f"{stems[state.analysis]}.pvd"), {})
            steps[file.with_name(stems[state.analysis]) / f"{len(steps) + 1:04}.vtu"] = state
    for path in (*singles, *series, *(step for steps in series.values() for step in steps)):
        refuse_own_input(result.model, path)
    with together():
        for path, make in singles.items():
            write_grid(path, make())
        stale = [old for index, steps in series.items() for old in _write_steps(result, index, steps)]
    for old in stale:
        with suppress(OSError):
            old.unlink()
    return [*singles, *series]
