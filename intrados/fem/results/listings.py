"""A whole response at once: its reactions and its extremes, for JSON and for tidy tables."""

from typing import Any

import numpy as np

from intrados.fem.results import diagrams
from intrados.fem.results.response import (
    MEMBER_VALUES,
    ON_MEMBERS,
    Extremes,
    Response,
    extremes_of,
    member_numbers,
    stresses_of,
)
from intrados.model import REACTIONS, STRESS_VALUES
from intrados.numerics.arrays import Floats, Ints


def response_tree(response: Response, full: bool) -> dict[str, Any]:
    """For JSON. With `full`, the extremes of every member and plate too."""
    nodes = response.structure.model.supports
    reactions = {node: dict(zip(REACTIONS, response.reaction(node).tolist(), strict=True)) for node in nodes}
    tree = {"imbalance": response.imbalance, "reactions": reactions}
    if response.structure.layout.shells:
        from intrados.fem.results.plate_peaks import plates_tree

        tree |= plates_tree(response, full)
    return tree | {"extremes": every_extreme(response)} if full else tree


def listed_extremes(response: Response) -> tuple[Ints, Ints, Floats]:
    """A row for every value on every member: which member of the model, which of `ON_MEMBERS`, and the
    four `Extremes`. The eccentricity is left out where N comes to zero.
    """
    names, known = response.structure.model.members, stresses_of(response)
    if not len(members := member_numbers(response, names)):
        return members, members, np.empty((0, 4))
    has = np.ones((len(names), len(ON_MEMBERS)), dtype=bool)
    has[:, len(MEMBER_VALUES) :] = diagrams.presence([known.get(name, ()) for name in names], STRESS_VALUES)
    least, _, greatest, _ = extremes_of(response, members, "N").T
    has[:, ON_MEMBERS.index("eccentricity")] &= np.maximum(least, -greatest) > response.rounding[0]
    found = np.zeros((*has.shape, 4))
    for i in np.flatnonzero(has.any(axis=0)).tolist():
        found[:, i] = extremes_of(response, members, ON_MEMBERS[i])
    member, value = np.nonzero(has)
    return member, value, found[has]


def every_extreme(response: Response) -> dict[str, dict[str, dict[str, float]]]:
    """The extremes of every value on every member, by member and then by value."""
    trees: list[dict[str, dict[str, float]]] = [{} for _ in response.structure.model.members]
    for member, value, found in zip(*(one.tolist() for one in listed_extremes(response)), strict=True):
        trees[member][ON_MEMBERS[value]] = dict(zip(Extremes._fields, found, strict=True))
    return dict(zip(response.structure.model.members, trees, strict=True))
