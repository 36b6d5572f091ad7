"""The geometry of a member that is exposed to earth, fill or wind."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from intrados.elements.members import Members
from intrados.loads.series import between, fit
from intrados.model import Channel, Model, Polygon, SolidCircle, Tube
from intrados.numerics.arrays import Floats, norm
from intrados.sections.properties import section_type, sizes

_GRAZING = 1e-9  # radians: a member this nearly parallel to a pressure has no exposed area


def unit_vector(direction: str) -> Floats:
    """The unit vector for a word such as "-x"."""
    return np.asarray(np.eye(3)["xyz".index(direction[-1])] * (-1.0 if direction[0] == "-" else 1.0))


class Patch(NamedTuple):
    """A force per length of axis: `force` times a series on each piece of one member."""

    member: int
    force: Floats  # [3] on global axes
    span: Floats  # [piece, 2], in order
    series: Floats  # [piece, term]


@dataclass(frozen=True)
class Exposed:
    """One member. Its methods take [piece, point] parameters."""

    model: Model
    members: Members
    index: int

    @property
    def name(self) -> str:
        return self.members.names[self.index]

    @cached_property
    def pieces(self) -> Floats:
        """Spans in which the axis and section are smooth, and no coordinate of the axis turns back."""
        breaks = self.members.breaks
        return between(np.concatenate([[0.0, 1.0], breaks.imag[breaks.real == self.index]]))

    def place(self, t: Floats) -> tuple[Floats, Floats]:
        """Global points of the centroid, and local axes as rows."""
        axis = self.members.axis(np.full(len(t), self.index), t)
        return self.members.start[self.index] + axis.point, axis.axes

    def exposed_spans(self, span: Floats, component: Callable[[Floats], Floats]) -> Floats:
        """The spans at whose middle this `component` of the unit tangent is positive."""
        tangent = self.place(span.mean(axis=1, keepdims=True))[1][:, 0, 0]
        return np.asarray(span[component(tangent) > _GRAZING])

    def patch(self, force: Floats, size: Callable[[Floats], Floats], span: Floats) -> list[Patch]:
        """`force` times `size` on these spans; no patch if that size is zero."""
        span, series = fit(size, span)
        return [Patch(self.index, force, span, series)] if series.any() else []

    def extent(self, t: Floats, towards: Floats, unknown: float) -> Floats:
        """The maximum of y a + z b over the section, for `towards` = (a, b).

        `unknown` stands for a size that the section was not given.
        """
        towards = np.where(np.abs(towards) > _GRAZING, towards, 0.0)
        given = self.model.members[self.name].section
        if given is None:
            return np.full(t.shape, unknown)
        kind = section_type(self.model, given if isinstance(given, str) else given[0][1])
        dimensions = sizes(kind.section)
        if taper := self.members.tapers.get(self.index):
            dimensions = taper.sizes_at(self.members.curve(self.index).distance(t))
        outline, _ = kind.outline(dimensions)
        y = np.nan_to_num(outline.widths / 2, nan=unknown)
        z = np.nan_to_num(outline.levels - outline.centroid[..., None], nan=unknown)
        a, b = towards[..., :1], towards[..., 1:]
        if isinstance(kind.section, Channel | Polygon) and outline.corners is not None:
            return np.asarray((a * outline.corners[..., 0] + b * outline.corners[..., 1]).max(axis=-1))
        if isinstance(kind.section, SolidCircle | Tube):
            return np.asarray(norm(towards) * y[..., 0] + b[..., 0] * (z[..., 0] + z[..., -1]) / 2)
        return np.asarray((np.where(a, np.abs(a) * y, 0.0) + np.where(b, b * z, 0.0)).max(axis=-1))
