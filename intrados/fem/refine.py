"""Halves the elements until the answers stop changing."""

import logging
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeVar

import numpy as np

from intrados.elements.arrays import Floats, largest, snap
from intrados.errors import SolveError
from intrados.fem.division import Division
from intrados.fem.equilibrium import Solution
from intrados.fem.mesh import Mesh, build_mesh
from intrados.fem.overflow import PastLimitError
from intrados.fem.recovery import values_at
from intrados.fem.reserve import reserve
from intrados.fem.response import MEMBER_VALUES, NODE_VALUES
from intrados.fem.stresses import uncertainty
from intrados.fem.structure import Structure
from intrados.model import MAX_ELEMENTS, STRESS_VALUES, Output

R = TypeVar("R")
Probe = tuple[Floats, Floats]  # values, and the sizes that their errors are measured against

_AIM = 5e-4
_PROMISE = 1e-3
_GAIN = 2.5  # the last change, over the error that it leaves
# Refinement may always reach this many elements, and in a larger model this many times its first mesh.
_ROOM, _GROWTH = 100_000, 16
_STATIONS = np.array([0.0, 0.25, 0.5, 0.75, 1.0])
_log = logging.getLogger("intrados.mesh")


@dataclass(frozen=True)
class MeshedResult:
    """`mesh_error` estimates the relative error that the mesh leaves; None if `divisions` are given."""

    elements: int
    mesh_error: float | None
    warnings: tuple[str, ...]


def converge(
    structure: Structure,
    division: Division,
    neglect: tuple[str, ...],
    solve: Callable[[Mesh], R],
    probe: Callable[[R], Probe],
) -> tuple[R, float | None]:
    """The result and an estimate of its error, which is None where the model gives every member's divisions.

    The error falls at least as the square of the elements' length, so in the end a third of the last change
    bounds it. Coarse meshes gain a little less.
    A failure counts only once a finer mesh has repeated it.
    """
    if not division.automatic.any():
        return solve(build_mesh(structure, division, neglect)), None
    last: Floats | SolveError | None = None
    failures, most = 0, min(max(_ROOM, _GROWTH * division.parts.sum()), MAX_ELEMENTS)
    while True:
        finer = division.doubled()
        finest = not division.parts.sum() < finer.parts.sum() <= most
        _log.info("%d elements", division.parts.sum())
        try:
            result = solve(build_mesh(structure, division, neglect))
            values, sizes = probe(result)
        except SolveError as error:
            failures += 1
            if finest or failures > 5 or isinstance(error, PastLimitError) or _repeats(error, last, failures):
                raise
            last = error
        else:
            change = largest((values - last) / sizes) / _GAIN if isinstance(last, np.ndarray) else np.inf
            if change <= (_PROMISE if finest else _AIM):
                return result, change
            if finest:
                raise SolveError(
                    f"the answer still changes with the mesh at {division.parts.sum()} elements, as it does "
                    "very near a critical load. Lower the load, or give `divisions` to accept one mesh"
                )
            last = values
        division = finer


def _repeats(error: SolveError, last: object, failures: int) -> bool:
    if not isinstance(last, SolveError):
        return False
    if error.fraction is None or last.fraction is None:
        return failures > 3
    return abs(error.fraction - last.fraction) <= 3 * _AIM * error.fraction


def probe_reserve(solution: Solution) -> Probe:
    """The reserve of stability has only to be known well enough to be sure that there is some."""
    left = np.array([reserve(solution)])
    return left, 0.1 * left / _AIM


def joined(*probes: Probe) -> Probe:
    values, sizes = zip(*probes, strict=True)
    return np.concatenate(values), np.concatenate(sizes)


def _floor(structure: Structure, output: Output, least: Floats, sizes: Floats) -> float:
    """The size that an output near zero is measured against, from the `least` for each force and motion."""
    if output.magnification:
        return 0.0
    if output.value == "eccentricity":
        return float(least[MEMBER_VALUES["My"]] / sizes[..., MEMBER_VALUES["N"]].max())
    if output.value in STRESS_VALUES:
        return uncertainty(structure, output.member or "", output.value, least[:6])
    column = (MEMBER_VALUES | NODE_VALUES).get(output.value)
    return 0.0 if column is None else float(least[column])


def probe_response(solution: Solution, outputs: list[Output], found: list[float]) -> Probe:
    """Every value at stations along each segment, measured against its largest there; and the named outputs.

    A value that is slight beside the same one elsewhere, or beside its kind, is measured against those.
    """
    mesh = solution.system.mesh
    segments = mesh.structure.skeleton.segments
    t = snap(segments.span[:, :1] * (1 - _STATIONS) + segments.span[:, 1:] * _STATIONS)
    after = np.tile(_STATIONS < 1, len(t))
    values = values_at(solution, segments.member.repeat(len(_STATIONS)), t.ravel(), after).reshape(
        *t.shape, 12
    )
    sizes = np.abs(values).max(axis=1, keepdims=True)
    per = np.stack([mesh.scale[::-1], mesh.scale])
    pure = sizes.max(axis=(0, 1)).reshape(2, 6) * per
    kinds = pure.reshape(2, 2, 3).max(axis=2).repeat(3, axis=1)
    # Where free strains cause no force, the forces are rounding, in proportion to those that would lock them.
    stiffest = largest(np.einsum("sii->si", mesh.elements.stiffness)[:, :3]) * mesh.structure.size
    noise = np.array([[1e-11 * stiffest * pure[1].max() + 1e-300], [1e-7]])
    slight = (np.maximum(1e-3 * kinds, 1e-5 * pure.max(axis=1, keepdims=True) + noise) / per).ravel()
    sizes = np.maximum(sizes, np.maximum(0.05 * sizes.max(axis=0), slight))
    least = np.maximum(slight, 0.002 * sizes.max(axis=(0, 1)))
    floors = [max(_floor(mesh.structure, output, least, sizes), 1e-300) for output in outputs]
    return np.append(values, found), np.append(
        np.broadcast_to(sizes, values.shape), np.maximum(np.abs(found), floors)
    )
