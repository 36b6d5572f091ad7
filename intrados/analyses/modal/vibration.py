"""A mode of free vibration, and the wind that excites it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from intrados.analyses.buckling.solve import Mode, ModeKind
from intrados.errors import wrong_input
from intrados.fem.assembly.mass import extents, motions
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import State
from intrados.fem.results.peaks import by_panel
from intrados.fem.results.response import Diagram, Response
from intrados.model import Modal, Model
from intrados.model.checks.properties import section_names
from intrados.model.schema.modal import STROUHAL
from intrados.numerics.arrays import Floats, Ints, dot

_NO_SHIFT = 1e-4  # over the turn times the size of the structure; less is what the eigensolver leaves


class VibrationShape(Mode):
    """A mode that may be a pure twist, which is scaled so that its largest rotation is 1."""

    @cached_property
    def shape(self) -> Response:
        turns = self.vector[: len(self.mesh.points), 3:].ravel()
        if turn := turns[np.abs(turns).argmax()]:
            twisted = self.displaced(turn)
            if np.abs(by_panel(twisted).value[:, 6:9]).max() < _NO_SHIFT * self.structure.size:
                return Response(self.structure, twisted)
        return super().shape


@dataclass(frozen=True)
class Vibration:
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

    @property
    def period(self) -> float:
        return 1 / self.frequency

    @property
    def shape(self) -> Response:
        if self.on_mesh is None:
            cause = "a truss or cable member vibrates in a sine between its nodes, which stand still"
            raise wrong_input(f"{cause}; for a diagram, make it a beam with released ends")
        return self.on_mesh.shape

    def displacement(self, node: str) -> Floats:
        """ux, uy, uz, rx, ry, rz, where the largest component of translation anywhere is 1."""
        return self.shape.displacement(node)

    def along(self, member: str, points: int = 101) -> Diagram:
        """The shape of a member, to the same scale."""
        return self.shape.along(member, points)


def wind_speed(model: Model, spec: Modal, frequency: float, width: float) -> float | None:
    """f d / St. `width` is the section's in the direction in which it moves, which is across the wind."""
    section = model.sections[section_names(model.members[spec.member or ""])[0]]
    strouhal, width = spec.strouhal or STROUHAL.get(getattr(section, "shape", "")), spec.width or width
    return frequency * width / strouhal if strouhal and np.isfinite(width) else None


def widths_moved(mesh: Mesh, state: State, rows: Ints, vectors: Floats) -> list[float | None]:
    """For each mode, the size of the elements `rows` along local y or z, whichever they move along more.

    On a taper it is a mean, weighted by the square of the motion. None where they mostly twist or slide.
    """
    samples, panels = mesh.topology.members.sample(mesh.member[rows], mesh.span[rows])
    moves, (polar, sizes) = (
        motions(mesh, state, rows, samples, panels),
        extents(mesh.topology.members, samples, panels),
    )
    out: list[float | None] = []
    for vector in vectors:
        motion = dot(moves, vector[mesh.elements.nodes[rows]].reshape(-1, 1, 1, 12)[samples.owner])
        squares = dot(samples.axes, motion[:, :, None, :3]) ** 2 * samples.length[..., None]
        squares[..., 0] += polar * dot(samples.axes[:, :, 0], motion[..., 3:]) ** 2 * samples.length
        totals, weighted = (samples.total(each).sum(axis=0) for each in (squares, squares[..., 1:] * sizes))
        axis = int(totals[1:].argmax())
        out.append(float(weighted[axis] / totals[1 + axis]) if totals[1:].sum() > totals[0] else None)
    return out
