"""Sagging cables in first order: each keeps the direction of its chord, and has the catenary's law along it.

About one state that law is a bar's, with Ernst's equivalent modulus and a free elongation.
"""

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from intrados.elements.catenary.element import mean_direction, tension_and_load
from intrados.elements.members import Members
from intrados.elements.registry import KINDS
from intrados.errors import SolveError
from intrados.fem.assembly.loading import Loading
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Balance
from intrados.fem.solvers.active_set import names_of
from intrados.numerics.arrays import Floats, Ints, dot, norm, unit

if TYPE_CHECKING:
    from intrados.fem.solvers.first_order import FirstOrder

_MOST_ROUNDS = 60
_SETTLED = 1e-8  # the change of a force, over itself; what is left is the square of this
_STEP = 1e-4  # of the load, in central differences


class EquivalentBars(NamedTuple):
    """[cable] for elongation = free + `offset` + `slope` . W + `softening` N L / EA, under a whole load W."""

    rows: Ints  # the elements
    force: Floats  # N, about which they are linearised
    softening: Floats
    offset: Floats
    slope: Floats  # [cable, 3]

    def elongation(self, loading: Loading) -> Floats:
        """The part that is in proportion to the load."""
        return dot(self.slope, loads_on(loading, self.rows))


def loads_on(loading: Loading, rows: Ints) -> Floats:
    """[cable, 3] W"""
    out, own = np.zeros((len(rows), 3)), loading.loaded[rows]
    out[own >= 0] = loading.elements.lumped[own[own >= 0]].sum(axis=1)
    return out


def _stiffness(mesh: Mesh, rows: Ints) -> Floats:
    return np.asarray(mesh.elements.stiffness[mesh.elements.shape[rows], 0, 0])


def _about(mesh: Mesh, rows: Ints, loading: Loading, force: Floats) -> EquivalentBars:
    chord, load = mesh.elements.chord[rows], loads_on(loading, rows)
    along, length = unit(chord), norm(chord) + (loading.free[rows, 0] if len(loading.free) else 0.0)
    tension, step = force[:, None] * along, _STEP * norm(load)
    direction, softness = mean_direction(tension, load)
    softening, offset = 1 + length * softness * _stiffness(mesh, rows), length * (dot(direction, along) - 1)
    changes = np.multiply.outer([1.0, -1.0], step[:, None, None] * np.eye(3))
    further, less = dot(mean_direction(tension[:, None], load[:, None] + changes)[0], along[:, None])
    slope = (further - less) * (length / (2 * step))[:, None]
    # The sag depends only on W / N, so the slope along W is known exactly.
    missed = (1 - softening) * force / _stiffness(mesh, rows) - dot(slope, load)
    return EquivalentBars(rows, force, softening, offset, slope + (missed / dot(load, load))[:, None] * load)


def straightened(members: Members, chosen: Ints) -> Members:
    """With these members as cables that do not sag, and so can go slack."""
    kind = members.kind.copy()
    kind[chosen] = members.kinds.index(KINDS["cable"])
    return replace(members, kind=kind)


def _unloaded_straight(mesh: Mesh, rows: Ints) -> Mesh:
    if not len(rows):
        return mesh
    layout = replace(mesh.topology.layout, members=straightened(mesh.topology.members, mesh.member[rows]))
    return replace(mesh, topology=replace(mesh.topology, layout=layout))


def _as_bars(mesh: Mesh, loading: Loading, bars: EquivalentBars) -> tuple[Mesh, Loading]:
    stiffness = mesh.elements.stiffness.copy()
    stiffness[mesh.elements.shape[bars.rows], 0, 0] /= bars.softening
    free = loading.free.copy() if len(loading.free) else np.zeros((len(loading.loaded), mesh.elements.width))
    free[bars.rows, 0] += bars.offset + bars.elongation(loading)
    return replace(mesh, elements=mesh.elements._replace(stiffness=stiffness)), loading._replace(free=free)


def settle(first: "FirstOrder", loading: Loading) -> tuple["FirstOrder", Loading, EquivalentBars]:
    """The bars that stand for the cables under just this load, by Newton's method; and their solver and load.

    It starts from cables that are nearly straight, and lets a force fall only to a quarter in each round.
    """
    every = first.mesh.sagging
    size = norm(loads_on(loading, every))
    mesh, rows = _unloaded_straight(first.mesh, every[size == 0]), every[size > 0]
    axial = _stiffness(mesh, rows) * norm(mesh.elements.chord[rows])
    force = np.cbrt(size[size > 0] ** 2 * axial) + size[size > 0]
    for _ in range(_MOST_ROUNDS):
        bars = _about(mesh, rows, loading, force)
        own, placed = _as_bars(mesh, loading, bars)
        solver = first.on(own)
        balance = solver.balance(placed, solver.active(placed))
        found = balance.forces.basic[rows, 0]
        rounding = 1e-13 * (axial / bars.softening + solver.system.largest_force(balance))
        if not (unsettled := np.abs(found - force) > _SETTLED * force + rounding).any():
            return solver, placed, bars
        force = np.maximum(found, force / 4)
        if (force < 1e-9 * size[size > 0]).any():
            break
    chosen = np.isin(np.arange(len(loading.loaded)), rows[unsettled])
    raise SolveError(
        f"the sagging cable {names_of(mesh, chosen)} would have to push, or to turn far, so first order "
        'has no answer. Prestress it, or use type = "nonlinear"'
    )


def softening_in(mesh: Mesh, ends: Floats) -> Floats:
    """[sagging cable] its compliance along its tension, over a straight one's; infinite if it is slack."""
    rows = mesh.sagging
    tension, load = tension_and_load(ends[rows])
    axial = _stiffness(mesh, rows) * norm(mesh.elements.chord[rows])
    found = 1 + axial * mean_direction(tension, load)[1]
    return np.where(tension.any(axis=1), found, np.inf)


def has_kink(mesh: Mesh, before: Balance, after: Balance) -> bool:
    """Whether the stiffness of some cable differs so much between two states that it acts as going slack."""
    one, other = softening_in(mesh, before.forces.ends), softening_in(mesh, after.forces.ends)
    return bool((np.maximum(one, other) > 1.5 * np.minimum(one, other)).any())


def hung_at_once(mesh: Mesh, before: Loading, after: Loading) -> Loading:
    """`before`, in which each cable that has no load yet is given its load and its length from `after`.

    Its tension would grow as a root of the load, which no step from zero can follow. It is also drawn a
    little tighter, so that one that hangs plumb does not start slack at its foot.
    """
    rows = mesh.sagging
    size = norm(loads_on(after, rows))
    if not (new := (size > 0) & ~loads_on(before, rows).any(axis=1)).any():
        return before
    rows, lumped, free = rows[new], before.elements.lumped.copy(), before.free.copy()
    lumped[after.loaded[rows]] = after.elements.lumped[after.loaded[rows]]
    free[rows, 0] = after.free[rows, 0] - size[new] / _stiffness(mesh, rows)
    return before._replace(elements=before.elements._replace(lumped=lumped), free=free)
