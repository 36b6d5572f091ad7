"""Stresses, kern moments and the thrust line, from the section forces.

A section is reduced to a row of `terms`: 1 / A; z / Iy and |y| / Iz of its outermost corners at four levels,
from the bottom up; 1 / Wt; z of the upper and lower kern points; and 1 if it is round. Terms that a section
does not know are zero, so `refuse_unknown` comes first.
"""

import numpy as np

from intrados.errors import wrong_input
from intrados.fem.structure.structure import Structure
from intrados.fem.structure.topology import Topology
from intrados.model import STRESS_VALUES, SolidCircle, Tube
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


def terms_in_panels(structure: Topology, member: Ints, t: Floats) -> Floats:
    """[row, point, term]. The mean of a row's `t` decides its side of a step in a taper."""
    members = structure.members
    out = members.of_sections(_of_section, _TERMS, member, t)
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
    return _coefficients(terms_at(structure, member, t, after))[:, LINEAR.index(value)]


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
