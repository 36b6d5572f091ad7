"""A mode of free vibration, and the wind that excites it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from intrados.analyses.modes import AnyMode, Mode, ModeKind
from intrados.errors import wrong_input
from intrados.fem.assembly.mass import extents
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import State
from intrados.fem.results.response import Response
from intrados.model import Modal, Model
from intrados.model.checks.properties import section_names
from intrados.model.schema.modal import STROUHAL
from intrados.numerics.arrays import Floats, Ints, dot

_NO_TRANSLATION = 1e-4  # over the rotation times the structure's size; less is the eigensolver's error


class VibrationShape(Mode):
    """Its `vector` has unit mass. A pure twist is scaled so that its largest rotation is 1."""

    @cached_property
    def scale(self) -> float:
        rotations = self.vector[: len(self.mesh.points), 3:].ravel()
        rotation = rotations[np.abs(rotations).argmax()]
        if abs(self.translation) < _NO_TRANSLATION * self.structure.size * abs(rotation):
            return float(rotation)
        return super().scale


@dataclass(frozen=True)
class Vibration(AnyMode):
    """`frequency` is in hertz. Each `mass_share` is the effective mass along that axis, over all the mass.

    `wind_speed` is in lengths per second; None unless the mode bends a member whose width is known.
    """

    frequency: float
    kind: ModeKind
    mass_share_x: float
    mass_share_y: float
    mass_share_z: float
    wind_speed: float | None
    on_mesh: Mode | None = field(repr=False, compare=False)  # None for a taut string
    member: str | None = field(default=None, repr=False, compare=False)  # the only one that has mass
    string_mass: float = field(default=0.0, repr=False, compare=False)  # the modal mass of a taut string

    @property
    def energy(self) -> dict[str, float]:
        return self.on_mesh.energy if self.on_mesh else {self.member or "": 1.0}

    @property
    def local(self) -> bool:
        return self.member is None and self.on_mesh is not None and self.on_mesh.local

    @property
    def holders(self) -> str:
        return self.on_mesh.holders if self.on_mesh else f"{self.member} 100%"

    def involves(self, names: Sequence[str]) -> bool:
        return self.on_mesh.involves(names) if self.on_mesh else self.member in names

    @property
    def period(self) -> float:
        return 1 / self.frequency

    @property
    def modal_mass(self) -> float:
        """x' M x for `shape`, in force times seconds squared per length; for a pure twist, times length."""
        return self.on_mesh.scale**-2 if self.on_mesh else self.string_mass

    @property
    def shape(self) -> Response:
        if self.on_mesh is None:
            cause = "a truss or cable member vibrates in a sine between its nodes, which stand still"
            raise wrong_input(f"{cause}; for a diagram, divide it, or make it a beam with released ends")
        return self.on_mesh.shape


def wind_speed(model: Model, spec: Modal, frequency: float, width: float) -> float | None:
    """f d / St. `width` is the section's in the direction in which it moves, which is across the wind."""
    section = model.sections[section_names(model.members[spec.member or ""])[0]]
    strouhal, width = spec.strouhal or STROUHAL.get(getattr(section, "shape", "")), spec.width or width
    return frequency * width / strouhal if strouhal and np.isfinite(width) else None


def widths_moved(mesh: Mesh, state: State, chosen: Ints, vectors: Floats) -> list[float | None]:
    """For each mode, the size of the `chosen` elements along local y or z, whichever they move along more.

    On a taper it is a mean, weighted by the square of the motion. None where they mostly twist or slide.
    """
    totals = np.zeros((len(vectors), 5))
    for rows in mesh.batches(chosen):
        batch, nodes = mesh.sample(rows), mesh.elements.nodes[rows]
        samples, moves = batch.samples, batch.family.shape_functions(batch, state.quaternions[nodes])
        polar, sizes = extents(mesh.topology.members, samples, batch.panels)
        for total, vector in zip(totals, vectors, strict=True):
            own = vector[mesh.elements.blocks[rows, : moves.shape[-1] // 6]].reshape(len(rows), 1, 1, -1)
            motion = dot(moves, own[samples.owner])
            squares = dot(samples.axes, motion[:, :, None, :3]) ** 2 * samples.length[..., None]
            squares[..., 0] += polar * dot(samples.axes[:, :, 0], motion[..., 3:]) ** 2 * samples.length
            total += samples.total(np.concatenate([squares, squares[..., 1:] * sizes], axis=-1)).sum(axis=0)
    return [
        (size_y / y if y >= z else size_z / z) if y + z > along else None
        for along, y, z, size_y, size_z in totals.tolist()
    ]
