"""The values that mesh refinement watches, each with the size that its error is measured against."""

import numpy as np

from intrados.elements.torsion import POLAR
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.results.recovery import BIMOMENT, SAINT_VENANT, values_at
from intrados.fem.results.response import MEMBER_VALUES, NODE_VALUES
from intrados.fem.results.stresses import uncertainty
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.refinement import Probe, joined
from intrados.fem.structure.topology import Topology
from intrados.model import STRESS_VALUES, Output
from intrados.numerics.arrays import Bools, Floats, Ints, snap

_STATIONS = np.array([0.0, 0.25, 0.5, 0.75, 1.0])
_AFTER = _STATIONS[None] < 1


def _floor(topology: Topology, output: Output, least: Floats, sizes: Floats) -> float:
    """The size that an output near zero is measured against, from the `least` for each force and motion."""
    if output.magnification:
        return 0.0
    if output.value == "eccentricity":
        return float(least[MEMBER_VALUES["My"]] / sizes[..., MEMBER_VALUES["N"]].max())
    if output.value in STRESS_VALUES:
        return uncertainty(topology, output.member or "", output.value, least[:6])
    column = (MEMBER_VALUES | NODE_VALUES).get(output.value.removeprefix("composite_"))
    return 0.0 if column is None else float(least[column])


def _warping(mesh: Mesh) -> Ints:
    """The segments that warp."""
    members, member = mesh.topology.members, mesh.topology.skeleton.segments.member
    return (
        np.flatnonzero(members.warps[member])
        if members.any_warps and "warping" not in mesh.neglect
        else member[:0]
    )


def _probe_warping(topology: Topology, rows: Ints, values: Floats, sizes: Floats) -> Probe:
    """B and Tsv. A bimoment of Mz times the polar radius stresses a section about as much as Mz does."""
    members, member = topology.members, topology.skeleton.segments.member
    values, radius = (
        values[rows][..., [BIMOMENT, SAINT_VENANT]],
        np.sqrt(members.torsion[member[rows], POLAR]),
    )
    torque, moment = (sizes[rows, :, MEMBER_VALUES[name]] for name in ("T", "Mz"))
    own = np.abs(values).max(axis=1, keepdims=True)
    least = np.stack([np.maximum(torque, moment) * radius[:, None], torque], axis=-1)
    sizes = np.maximum(np.maximum(own, 0.05 * own.max(axis=0)), least)
    return values.ravel(), np.broadcast_to(sizes, values.shape).ravel()


def probed_segments(solution: Solution) -> Ints:
    """The segment of each value of `probe_response`, up to the outputs."""
    every, warping = np.arange(len(solution.mesh.topology.skeleton.segments.member)), _warping(solution.mesh)
    return np.append(every.repeat(12 * len(_STATIONS)), warping.repeat(2 * len(_STATIONS)))


def stations(mesh: Mesh) -> tuple[Ints, Floats, Bools]:
    """The places at which `probe_response` looks, for `values_at`."""
    segments = mesh.topology.skeleton.segments
    t = snap(segments.span[:, :1] * (1 - _STATIONS) + segments.span[:, 1:] * _STATIONS)
    return segments.member.repeat(len(_STATIONS)), t.ravel(), _AFTER.repeat(len(t), axis=0).ravel()


def probe_response(
    solution: Solution,
    outputs: list[Output],
    found: list[float],
    every: Floats | None = None,
    *,
    critical: bool = False,
) -> Probe:
    """Every value at stations along each segment, measured against its largest there; and the named outputs.

    A value that is slight beside the same one elsewhere, or beside its kind, is measured against those.
    `every` has the values at the `stations`, if the caller has them. A `critical` state magnifies rounding.
    """
    mesh = solution.mesh
    every = values_at(solution, *stations(mesh)) if every is None else every
    every = every.reshape(-1, len(_STATIONS), every.shape[1])
    values = every[..., :12]
    if len(rows := mesh.segment[mesh.sagging]):  # a sag is no measure for the displacements of the rest
        values = values.copy()
        values[rows, :, 6:9] = values[rows, :1, 6:9]
    sizes = np.abs(values).max(axis=1, keepdims=True)
    per = np.array([mesh.scale[::-1], mesh.scale])
    pure = sizes.max(axis=(0, 1)).reshape(2, 6) * per
    kinds = pure.reshape(2, 2, 3).max(axis=2).repeat(3, axis=1)
    # Where free strains cause no force, the forces are rounding, in proportion to those that would lock them.
    stiffest = mesh.stiffest * mesh.topology.size
    force_noise = 1e-11 * stiffest * pure[1].max() + 1e-300
    # So they are once a load is taken off again, in proportion to those that it caused.
    force_noise += max(1e-6 * solution.system.earlier_force - 1e-5 * pure[0].max(), 0.0)
    noise = np.array([[force_noise], [1e-5 if critical else 1e-7]])
    slight = (np.maximum(1e-3 * kinds, 1e-5 * pure.max(axis=1, keepdims=True) + noise) / per).ravel()
    sizes = np.maximum(sizes, np.maximum(0.05 * sizes.max(axis=0), slight))
    least = np.maximum(slight, 0.002 * sizes.max(axis=(0, 1)))
    floors = [max(_floor(mesh.topology, output, least, sizes), 1e-300) for output in outputs]
    along = values.ravel(), sizes.repeat(len(_STATIONS), axis=1).ravel()
    named = np.array(found), np.maximum(np.abs(found), floors)
    if not len(rows := _warping(mesh)):
        return joined(along, named)
    return joined(along, _probe_warping(mesh.topology, rows, every, sizes), named)
