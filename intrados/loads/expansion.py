"""The coefficients of thermal expansion of members, which in a filled one lie between its materials'."""

import numpy as np

from intrados.elements.members import Members
from intrados.loads.strains import VaryingStrains
from intrados.model import Model
from intrados.model.checks.properties import section_names
from intrados.model.checks.stresses import fill_of
from intrados.numerics.arrays import Floats, Ints
from intrados.sections.properties import SectionType


def _added_by_fill(kind: SectionType, dimensions: Floats) -> Floats:
    """Wall and fill stay plane together, so each counts by its share of EA, EIy or EIz."""
    assert kind.fill
    return ((kind.fill.alpha or 0.0) - (kind.material.alpha or 0.0)) * kind.fill_shares(dimensions)


def expansion(model: Model, members: Members, chosen: Ints) -> tuple[Floats, list[VaryingStrains]]:
    """[member, 3] the mean alpha in stretching and in bending about y and z, and what varies in tapers."""
    sections = [model.sections[section_names(one)[0]] for one in members.given[chosen]]
    alpha, uneven = (
        np.outer([model.materials[one.material].alpha or 0.0 for one in sections], [1.0, 1, 1]),
        [],
    )
    for row in (row for row, section in enumerate(sections) if fill_of(section)):
        m = int(chosen[row])
        if m not in members.tapers:
            alpha[row] += _added_by_fill(*members.prismatic[members.section[m]])
            continue
        samples, panels = members.sample(np.array([m]), np.array([[0.0, 1.0]]))
        added = members.of_sections(_added_by_fill, 3, panels.member, panels.t)
        mean = samples.total(added * samples.length[..., None])[0] / samples.total(samples.length)[0]
        alpha[row] += mean
        uneven.append(VaryingStrains.through(panels, (added - mean) @ np.eye(6)[[0, 4, 5]]))
    return alpha, uneven
