"""Which states go into which files."""

import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path

from intrados.analyses.runner import Result, ready
from intrados.analyses.stages.result import StagesResult
from intrados.analyses.traffic.design import DesignResult
from intrados.analyses.traffic.moving import MovingResult
from intrados.output.destination import refuse_own_input
from intrados.output.exchange.data import is_read
from intrados.output.exchange.grids import grid_of_envelopes, grid_of_states, grid_of_step
from intrados.output.exchange.vtk import Grid, steps_of, write_grid, write_series
from intrados.output.geometry import State, states, states_of, structure_of
from intrados.saving import cannot_write, together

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


def _together(result: Result, chosen: list[State]) -> Grid:
    structure = structure_of(chosen[0].source) if chosen else ready(result.model)
    return grid_of_states(result.model, structure, chosen)


def _single_files(result: Result, file: Path, stems: dict[str, str]) -> dict[Path, Callable[[], Grid]]:
    """A grid has one set of points, so what starts from a stage, or is an envelope, needs its own."""
    drawn: list[State] = []
    apart: dict[Path, Callable[[], Grid]] = {}
    for name, analysis in result.analyses.items():
        own = [state for state in states_of(name, analysis) if is_read(result, state)]
        beside = file.with_name(f"{stems[name]}.vtu")
        if isinstance(analysis, MovingResult | DesignResult):
            apart[beside] = partial(grid_of_envelopes, result.model, analysis)
        elif own and name in result._staged:
            apart[beside] = partial(_together, result, own)
        elif not isinstance(analysis, StagesResult):
            drawn += own
    built = [state for state in states(result) if state.kind == "stage"][-1:]
    return {file: partial(_together, result, drawn or built), **apart}


def _write_steps(result: Result, index: Path, steps: dict[Path, State]) -> list[Path]:
    """Returns what is left of a longer series, which would pass for the continuation of this one."""
    folder, before = index.with_suffix(""), steps_of(index)
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise cannot_write(folder, error) from None
    for file, state in steps.items():
        write_grid(file, grid_of_step(result, state))
    write_series(index, steps)
    names = {number: f"{number:04}.vtu" for number in range(len(steps) + 1, len(before) + 1)}
    return [folder / name for number, name in names.items() if before[number - 1] == f"{folder.name}/{name}"]


def write_for_paraview(result: Result, file: Path) -> list[Path]:
    stems = _stems(file, result.analyses)
    singles = _single_files(result, file, stems)
    series: dict[Path, dict[Path, State]] = {}
    for state in states(result):
        if state.kind in ("point", "stage"):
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
