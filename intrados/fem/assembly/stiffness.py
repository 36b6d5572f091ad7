"""The constant arrays of each distinct element. Symbols are those of `elements.beam`."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from intrados.elements.flexibility import fields, flexibility, second_order
from intrados.elements.members import BEAM, Members
from intrados.geometry.quadrature import Samples
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, cross, norm
from intrados.numerics.overflow import PastLimitError
from intrados.numerics.sparsity import components

_BATCH = 1024  # elements sampled at once, which bounds the memory
_MOST_SPREAD = 1e14
_AXIAL = np.array([1.0, 0, 0, 0, 0, 0])


class ElementMatrices(NamedTuple):
    stiffness: Floats  # [shape, 6, 6] K
    second_order: Floats  # [shape, 6, 6, 6] H
    removed: Floats  # [shape, 6, 6] G'
    bend: Floats  # [shape, 6] v0 under a unit free curvature about y

    @classmethod
    def zeros(cls, count: int) -> "ElementMatrices":
        return cls(*(np.zeros((count, *shape)) for shape in ((6, 6), (6, 6, 6), (6, 6), (6,))))


def batches(rows: Ints) -> Iterator[Ints]:
    return (rows[i : i + _BATCH] for i in range(0, len(rows), _BATCH))


def compliances(samples: Samples, neglect: tuple[str, ...], bar: Bools) -> tuple[Floats, Floats]:
    """The compliance that K stands for, and the true one, which lacks the axial part if that is neglected."""
    full = samples.compliance * [1, 0, 0, 1, 1, 1] if "shear" in neglect else samples.compliance
    if bar.any():
        full = np.where(bar[:, None, None], full * _AXIAL, full)
    return full, np.where(bar[:, None, None], full, full * (1 - _AXIAL)) if "axial" in neglect else full


def _root(flexibility: Floats, stiffness: Floats) -> Floats:
    """G' for the flexibility to be removed, trimmed so that rounding never removes more than there is."""
    scale = np.sqrt(np.einsum("eii->ei", stiffness))[:, None]
    sizes, directions = np.linalg.eigh(flexibility * scale * scale.swapaxes(1, 2))
    root = (directions * np.sqrt(np.maximum(sizes, 0.0))[:, None]).swapaxes(1, 2) / scale
    shares, mix = np.linalg.eigh(root @ stiffness @ root.swapaxes(1, 2))
    return np.asarray(mix.swapaxes(1, 2) @ root / np.sqrt(np.maximum(shares, 1.0))[..., None])


def _inverse(flexibility: Floats) -> Floats:
    """A K that is all rounding would still pass the check of equilibrium, so it is stopped here."""
    stiffness = np.linalg.inv(flexibility)
    spread = np.einsum("eii,eii->ei", stiffness, flexibility)  # at least 1, and grows as digits are lost
    if not (spread.min() > 0.5 and spread.max() < 10 * _MOST_SPREAD):
        raise np.linalg.LinAlgError("a flexibility is singular to working precision")
    return np.asarray(stiffness)


def _refuse_lopsided(members: Members, member: Ints, compliance: Floats) -> None:
    """Between nodes, the rounding of the largest moment would turn the softest axis as much as any load."""
    turning = compliance[:, 0, 3:]
    least = np.where(turning > 0, turning, np.inf).min(axis=1)
    if (lopsided := turning.max(axis=1) / _MOST_SPREAD > least).any():
        raise PastLimitError(
            f"GJ, EIy and EIz of member {shown(members.names[member[lopsided.argmax()]])} are too far apart "
            f"in size: over {_MOST_SPREAD:g} to 1. Check their units; for no stiffness, give a `release`"
        )


def fill_members(
    out: ElementMatrices, members: Members, member: Ints, span: Floats, neglect: tuple[str, ...]
) -> None:
    """Set the shapes of beams and bars, which are the first rows of `out`."""
    for rows in batches(np.flatnonzero(members.bar[member])):
        samples, _ = members.sample(member[rows], span[rows])
        out.stiffness[rows, 0, 0] = 1 / samples.total(samples.length * samples.compliance[..., 0])
    for rows in batches(np.flatnonzero(members.kind[member] == BEAM)):
        samples, panels = members.sample(member[rows], span[rows])
        full, true = compliances(samples, neglect, members.bar[panels.member])
        _refuse_lopsided(members, panels.member, full)
        stiffness = _inverse(flexibility(samples, full))
        out.stiffness[rows] = stiffness = (stiffness + stiffness.swapaxes(1, 2)) / 2
        out.second_order[rows] = second_order(samples, fields(samples, full, stiffness))
        if not np.isfinite(out.second_order[rows].sum()):  # compiled code overflows in silence
            raise OverflowError
        turn = samples.axes[:, :, 1] * samples.length[..., None]
        out.bend[rows] = samples.total(np.concatenate([cross(samples.arm, turn), turn], axis=-1))
        if "axial" in neglect:
            out.removed[rows] = _root(flexibility(samples, full - true), stiffness)


def fill_constraints(
    out: ElementMatrices,
    elements: tuple[Ints, Floats, Ints],
    rigid: Ints,
    held: Floats,
    springs: Floats,
    size: float,
) -> None:
    """Set the shapes of the elements `rigid`, which hold the directions `held`.

    Their K cancels out, but digits are kept only if it is about that of what they touch.
    `elements` is the nodes, chord and shape of all.
    """
    nodes, chord, shape = elements
    diagonal = np.einsum("sii->si", out.stiffness).reshape(-1, 2, 3).max(axis=2)[shape]
    cluster = components(max(nodes.max() + 1, len(springs)), nodes[rigid])
    scale = np.zeros((len(cluster), 2))
    np.maximum.at(scale, cluster[nodes], diagonal[:, None])
    np.maximum.at(scale, cluster[: len(springs)], springs.reshape(-1, 2, 3).max(axis=2))
    anywhere = scale[:, 0].max() or scale[:, 1].max() / size**2 or 1.0
    shift, turn = scale[cluster[nodes[rigid, 0]]].T
    shift = np.where(shift > 0, shift, np.where(turn > 0, turn / size**2, anywhere))
    reach = np.maximum(norm(chord[rigid]), np.where(turn > 0, 0.0, size))
    stiffness = np.column_stack([shift, np.maximum(turn, shift * reach**2 / 12)]).repeat(3, axis=1)[..., None]
    out.stiffness[shape[rigid]] = held.swapaxes(1, 2) @ (stiffness * held)
    out.removed[shape[rigid]] = held / np.sqrt(stiffness)
