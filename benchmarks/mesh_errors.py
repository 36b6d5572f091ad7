"""python -m benchmarks.mesh_errors [examples] [jobs] [frames]: the true error of each automatic mesh.

The true answer is taken from the same run with every element halved, whatever its error indicator, until
the change is 25 times smaller than is usually allowed, or rounding begins to show. The exit status is 1 if an
error passes the promise.
"""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple
from unittest import mock

import numpy as np

import intrados
from benchmarks.environment import ROOT, progress
from benchmarks.random_frames.comparison import telling_factor
from benchmarks.random_frames.features import second_order_cases
from benchmarks.random_frames.generator import Tree, frame
from benchmarks.tables import FAILED, Table, percent
from intrados.fem.results.probes import probe_response
from intrados.fem.solvers import refinement
from intrados.fem.solvers.estimate import UNKNOWN, Estimate, Probe
from intrados.numerics.arrays import Floats

_FINE, _MOST = 2e-5, 3000  # the aim of the true answer, and the elements that a small model may have for it
_MEASURABLE = 5e-5  # a smaller error may be that of the true answer
_FRAMES = 100


class Measured(NamedTuple):
    name: str
    estimate: float
    error: float
    doubt: float  # the estimated error of the true answer


def _by_change(estimate: Estimate, probe: Probe, *_: object, update: Any = Estimate.update) -> float:
    return float(update(estimate, probe, None, UNKNOWN))


def _until_rounding(meshes: Any, *arguments: Any, error: Any = refinement._Meshes.error) -> float | None:
    """Rounding grows sixteenfold with each halving. Once that shows, a finer mesh is only worse."""
    found: float | None = error(meshes, *arguments)
    before, last = (np.inf, np.inf, *meshes.changes)[-2:]
    return last if found and 8 * before < last < _FINE else found


def _values(result: Any) -> tuple[Floats, Floats]:
    """What the promise covers, and the sizes that its errors are measured against."""
    outputs = list(result.job.outputs.values())
    found = [result.read(output) for output in outputs]
    kind = result.job.spec.type
    if kind in ("nonlinear", "path"):
        response = result if kind == "nonlinear" else result.response
        return probe_response(response.solution, outputs, found)
    if kind == "stages":
        each = [probe_response(state.response.solution, [], []) for state in result.states()]
        return refinement.joined(*each)
    if kind in ("buckling", "modal"):
        values = [one.factor if kind == "buckling" else one.frequency for one in result.modes]
        found = values[: int(result.job.spec.modes or 1)] + found
    return np.array(found), np.abs(found) + 0.02 * np.array(
        [0] * (len(found) - len(outputs)) + ["share" in output.value for output in outputs]
    )


@contextmanager
def finely() -> Iterator[None]:
    with (
        mock.patch.multiple(refinement, _AIM=_FINE, _ROOM=_MOST),
        mock.patch.object(Estimate, "update", _by_change),
        mock.patch.object(refinement._Meshes, "error", _until_rounding),
    ):
        yield


def measured(name: str, model: intrados.Model) -> Iterator[Measured]:
    result = intrados.run(model)
    if not (chosen := [key for key, one in result.analyses.items() if one.mesh_error]):
        return
    with finely():
        true = intrados.run(model)
        for key in chosen:
            (values, _), (exact, sizes) = _values(result[key]), _values(true[key])
            error = float((np.abs(values - exact) / sizes).max(initial=0.0))
            yield Measured(f"{name}, {key}", result[key].mesh_error, error, true[key].mesh_error)


def _random_models(seed: int) -> Iterator[intrados.Model]:
    """Every second frame is 50 times softer in twist than it is drawn, as if its sections were open."""
    tree: Tree = frame(seed)
    for section in tree["sections"].values():
        if seed % 2 and "J" in section:
            section["J"] /= 50
    if not (cases := second_order_cases(tree)):
        return
    tree["combinations"] = {"all": dict.fromkeys(cases, 1.0) | {"forces": telling_factor(tree)}}
    analyses: Tree = {
        "nonlinear": {"load": "all"},
        "buckling": {"load": "forces", "modes": 3},
        "modal": {"modes": 4} | ({"initial": "all"} if seed % 3 else {}),
    }
    for kind, keys in analyses.items():
        yield intrados.load(tree | {"analyses": {kind: {"type": kind, **keys}}})
    if seed % 3 == 0:
        bent = {"type": "nonlinear", "load": "all", "imperfection": {"analysis": "first", "amplitude": 0.02}}
        yield intrados.load(
            tree | {"analyses": {"first": {"type": "buckling", "load": "forces"}, "bent": bent}}
        )


def of_frames(count: int = _FRAMES, seed: int = 0) -> Iterator[Measured]:
    """The first `count` frames that have any answer."""
    while count:
        found: list[Measured] = []
        with suppress(intrados.SolveError):
            for model in _random_models(seed):
                with suppress(intrados.IntradosError):
                    found += measured(f"seed {seed}", model)
        yield from found
        count, seed = count - bool(found), seed + 1


def of_folder(folder: str) -> Iterator[Measured]:
    for file in sorted((ROOT / folder).glob("*.toml")):
        progress(file.name)
        yield from measured(file.stem, intrados.load(file))


def _row(found: list[Measured]) -> list[str]:
    worst = max(found, key=lambda one: one.error)
    ratios = [one.estimate / one.error for one in found if one.error > max(_MEASURABLE, 3 * one.doubt)] or [
        np.nan
    ]
    spread = (f"{pick(ratios):.2g}" for pick in (min, np.median))
    return [
        str(len(found)),
        percent(worst.error),
        worst.name,
        *spread,
        "met" if worst.error <= refinement.PROMISE else FAILED,
    ]


def main() -> int:
    groups = {"examples": of_folder("examples"), "jobs": of_folder("benchmarks/jobs"), "frames": of_frames()}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.mesh_errors", description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"any of: {', '.join(groups)}")
    names = parser.parse_args().groups or list(groups)
    if unknown := [name for name in names if name not in groups]:
        parser.error(f"there is no group {unknown[0]!r}; choose from {', '.join(groups)}")
    note = f"The estimate is compared with the true error where that is over {percent(_MEASURABLE)}."
    header = "", "Analyses", "Worst error", "In", "Least estimate over error", "Median", "Verdict"
    table = Table("The error of the automatic mesh", note, header)
    for name in names:
        table.add(name, *_row(list(groups[name])))
    print(table)
    return int(table.failed)


if __name__ == "__main__":
    sys.exit(main())
