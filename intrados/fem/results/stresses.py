"""Stresses, kern moments and the thrust line, from the section forces.

A section is reduced to a row of `terms`: 1 / A; z / Iy and |y| / Iz of its outermost corners at four levels,
from the bottom up; 1 / Wt; z of the upper and lower kern points; and 1 if it is round. Terms that a section
does not know are zero, so `refuse_unknown` comes first.
"""

from collections.abc import Callable

import numpy as np

from intrados.errors import wrong_input
from intrados.fem.structure.structure import Structure
from intrados.fem.structure.topology import Topology
from intrados.model import STRESS_VALUES, Section, SolidCircle, Tube
from intrados.model.checks.stresses import why_not
from intrados.model.schema.outputs import LINEAR_STRESSES
from intrados.model.wording import listed, shown
from intrados.numerics.arrays import Bools, Floats, Ints, cross, norm
from intrados.sections.fibres import kern
from intrados.sections.properties import SectionType

LINEAR, NOT_LINEAR = LINEAR_STRESSES, STRESS_VALUES[len(LINEAR_STRESSES) :]
_AXIAL, _Z, _Y, _TWIST, KERN, _ROUND, _TERMS = 0, slice(1, 5), slice(5, 9), 9, slice(10, 12), 12, 13
# The level and the sign of y for each of the first six values. Left is +y.
_LEVEL, _HAND = np.array([3, 0, 3, 3, 0, 0]), np.array([0.0, 0.0, 1.0, -1.0, 1.0, -1.0])
_ASIDE = 1e-8  # of a member's parameter: far enough to be on one side of a step


def _why_not(structure: Structure, member: str, value: str) -> str:
    model = structure.model
    return why_not(value, member, model.members[member], model.sections, not model.plane)


def known(structure: Structure, member: str) -> list[str]:
    return [value for value in STRESS_VALUES if not _why_not(structure, member, value)]


def refuse_unknown(structure: Structure, member: str, value: str) -> None:
    if reason := _why_not(structure, member, value):
        raise wrong_input(reason)


def _of_section(kind: SectionType, dimensions: Floats) -> Floats:
    outline, _ = kind.outline(dimensions)
    out = np.empty((*dimensions.shape[:-1], _TERMS))
    out[..., _AXIAL], out[..., _TWIST] = 1 / outline.A, 1 / outline.Wt
    out[..., _Z] = (outline.levels - outline.centroid[..., None]) / outline.Iy[..., None]
    out[..., _Y] = outline.widths / (2 * outline.Iz[..., None])
    out[..., KERN] = np.stack(kern(outline), axis=-1) * [1, -1]
    out[..., _ROUND] = isinstance(kind.section, SolidCircle | Tube)
    return np.asarray(np.nan_to_num(out))


def of_any_section(kind: SectionType, dimensions: Floats) -> Floats:
    """The terms, with the radius of gyration for each fibre that is not known.

    The extreme fibres of a symmetric section lie at least that far out, so the stresses err low.
    """
    out = _of_section(kind, dimensions)
    if isinstance(kind.section, Section):
        outline, _ = kind.outline(dimensions)
        for fibres, inertia, signs in ((_Z, outline.Iy, [-1, -1, 1, 1]), (_Y, outline.Iz, [1, 1, 1, 1])):
            least = np.multiply.outer(1 / np.sqrt(outline.A * inertia), signs)
            out[..., fibres] = np.where(out[..., fibres] == 0, least, out[..., fibres])
    return out


def of_bars(kind: SectionType, dimensions: Floats) -> Floats:
    """The terms that `not_linear` needs to give the stresses of the outermost bars, in uncracked concrete."""
    outline, _ = kind.outline(dimensions)
    bars = getattr(kind.section, "reinforcement", None)
    assert bars
    corners = []
    for i, layer in enumerate(bars.layers):
        cover, levels = dimensions[..., len(kind.keys) + 2 * i + 1], np.moveaxis(outline.levels, -1, 0)
        if layer.face == "sides":
            heights = np.maximum(levels[1], cover), np.minimum(levels[2], levels[3] - cover)
            corners += [(height, outline.sides / 2 - cover) for height in heights]
        elif layer.face == "around":
            corners.append((cover, levels[3] / 2 - cover))
        else:
            height, level = (levels[3] - cover, 3) if layer.face == "top" else (cover, 0)
            corners.append((height, np.maximum(outline.widths[..., level] / 2 - cover, 0.0)))
    z, y = (np.stack(np.broadcast_arrays(*part), axis=-1) for part in zip(*corners, strict=True))
    # The two lowest and the two highest.
    outer = np.argsort(z, axis=-1)[..., np.clip([0, 1, len(corners) - 2, len(corners)], 0, len(corners) - 1)]
    out = np.zeros((*dimensions.shape[:-1], _TERMS))
    out[..., _AXIAL] = 1 / outline.A
    out[..., _Z] = (np.take_along_axis(z, outer, -1) - outline.centroid[..., None]) / outline.Iy[..., None]
    out[..., _Y] = np.take_along_axis(y, outer, -1) / outline.Iz[..., None]
    out *= kind.bar_ratio + bars.deduct_concrete
    out[..., _ROUND] = isinstance(kind.section, SolidCircle | Tube)
    return out


def terms_in_panels(
    structure: Topology, member: Ints, t: Floats, read: Callable[[SectionType, Floats], Floats] = _of_section
) -> Floats:
    """[row, point, term]. The mean of a row's `t` decides its side of a step in a taper."""
    members = structure.members
    out = members.of_sections(read, _TERMS, member, t)
    out[members.axial_only[member], :, _AXIAL + 1 :] = 0.0
    if len(rows := np.flatnonzero(members.secant[member])):
        tangent = members.axis(member[rows], t[rows]).axes[..., 0, :]
        cosine = norm(cross(tangent, members.up[member[rows], None]))[..., None]
        out[rows, :, _Z] *= cosine
        out[rows, :, KERN] /= np.maximum(cosine, _ASIDE)
    return out


def terms_at(structure: Topology, member: Ints, t: Floats, after: Bools) -> Floats:
    """[place, term]. An end has only its inner side."""
    aside = np.where((after | (t < _ASIDE)) & (t < 1 - _ASIDE), t + _ASIDE, t - _ASIDE)
    return terms_in_panels(structure, member, np.column_stack([t, aside]))[:, 0]


def _coefficients(terms: Floats) -> Floats:
    """[..., value in LINEAR, section force]"""
    out = np.zeros((*terms.shape[:-1], len(LINEAR), 6))
    out[..., :6, 0] = terms[..., _AXIAL, None]
    out[..., :6, 4], out[..., :6, 5] = -terms[..., _Z][..., _LEVEL], -terms[..., _Y][..., _LEVEL] * _HAND
    out[..., 6, 3] = terms[..., _TWIST]
    out[..., 7:, 0], out[..., 7:, 4] = terms[..., KERN], 1.0
    return out


def coefficients(structure: Structure, value: str, member: Ints, t: Floats, after: Bools) -> Floats:
    """[place, 6] multipliers of N, Vy, Vz, T, My, Mz that add up to `value`, at places as in `values_at`."""
    if value not in LINEAR:
        raise wrong_input(f"{shown(value)} is not linear in the forces; use {listed(LINEAR)}")
    for m in np.unique(member):
        refuse_unknown(structure, structure.members.names[m], value)
    return np.pad(
        _coefficients(terms_at(structure, member, t, after))[:, LINEAR.index(value)], ((0, 0), (0, 9))
    )


def linear(terms: Floats, forces: Floats) -> Floats:
    """The values of `LINEAR`, on the last axis."""
    return np.asarray((_coefficients(terms) @ forces[..., :6, None])[..., 0])


def not_linear(terms: Floats, forces: Floats) -> Floats:
    """The greatest and least stress in the section, and the eccentricity, which is zero where N is."""
    thrust, moment = forces[..., 0], forces[..., 4]
    upright, sideways = -moment[..., None] * terms[..., _Z], np.abs(forces[..., 5:6]) * terms[..., _Y]
    is_round, rim = terms[..., _ROUND] > 0.5, np.hypot(upright[..., 0], sideways[..., 0])
    greatest = np.where(is_round, rim, (upright + sideways).max(axis=-1))
    least = np.where(is_round, -rim, (upright - sideways).min(axis=-1))
    eccentricity = np.divide(-moment, thrust, out=np.zeros(thrust.shape), where=np.abs(thrust) > 1e-150)
    axial = thrust * terms[..., _AXIAL]
    return np.stack([axial + greatest, axial + least, eccentricity], axis=-1)


def evaluate(terms: Floats, forces: Floats) -> Floats:
    """The values of `STRESS_VALUES`, on the last axis."""
    return np.concatenate([linear(terms, forces), not_linear(terms, forces)], axis=-1)


def uncertainty(structure: Topology, member: str, value: str, errors: Floats) -> float:
    """How far a stress or a kern moment on this member is moved by these errors in the six forces."""
    t = np.array([0.0, 0.5, 1.0])
    terms = terms_at(structure, np.full(3, structure.members.index[member]), t, t < 1)
    moved = (np.abs(_coefficients(terms)) @ errors).min(axis=0)
    return float(moved[LINEAR.index(value)] if value in LINEAR else moved[:6].max())
