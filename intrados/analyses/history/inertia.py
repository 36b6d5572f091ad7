"""The mass of single elements, and what their own inertia adds to the forces at their ends."""

from collections.abc import Iterator

import numpy as np

from intrados.analyses.modal.motions import SmallMotions
from intrados.analyses.traffic.functionals import Functionals
from intrados.analyses.traffic.linearised import Linearised
from intrados.elements.family import Ends
from intrados.fem.assembly.mass import mass_matrix
from intrados.fem.assembly.system import Matrix
from intrados.fem.results.recovery import WIDTH
from intrados.loads.table import no_loads
from intrados.model.units import gravity
from intrados.numerics.arrays import Floats, Ints


def mass_of(motions: SmallMotions, rows: Ints) -> Matrix:
    """Of these elements of members alone, with the weights that are added along them."""
    mesh, state = motions.about.mesh, motions.about.state
    added = no_loads(mesh.topology.members)._replace(members=motions.added.members)
    g = gravity(motions.job.model.units.length)
    return mass_matrix(mesh, state, rows, added, g, short_waves=motions.short_waves, plates=False)


def _apart(nodes: Ints) -> Iterator[Ints]:
    """The places of these [element, 2] in sets, of which none has two elements that meet."""
    left = list(enumerate(nodes.tolist()))
    while left:
        taken, chosen, rest = set[int](), [], []
        for i, ends in left:
            if taken.isdisjoint(ends):
                taken.update(ends)
                chosen.append(i)
            else:
                rest.append((i, ends))
        left = rest
        yield np.array(chosen)


def _element_masses(motions: SmallMotions, rows: Ints) -> Floats:
    """[element, 12, dof of the element] the rows of each matrix that belong to its two nodes."""
    elements = motions.mesh.elements
    out = np.zeros((len(rows), 2, elements.slots.shape[1], 6, 6))
    for some in _apart(elements.nodes[rows]):
        values, slots = mass_of(motions, rows[some]).values, elements.slots[rows[some]]
        own, mirrored = slots[:, :2], slots[:, :, :2].swapaxes(1, 2)
        across = np.where(mirrored[..., None, None] >= 0, values[mirrored].swapaxes(3, 4), 0.0)
        out[some] = np.where(own[..., None, None] >= 0, values[own], across)
    return out.swapaxes(2, 3).reshape(len(rows), 12, -1)


def _per_end_force(linearised: Linearised, motions: SmallMotions, rows: Ints) -> Floats:
    """[element, value at its ends, 12] under each unit force on its ends, with its nodes held."""
    state, every = motions.about.state, np.tile(rows, 13)
    nodes, forces = (
        motions.mesh.elements.nodes[every],
        np.eye(13, 12).repeat(len(rows), axis=0).reshape(-1, 2, 6),
    )
    turned = state.quaternions[nodes if motions.held else nodes[:0]]
    ends = Ends(forces, state.u[nodes], turned, np.zeros((len(every), 2, 2)))
    values = np.concatenate([linearised.at_sections(every, ends), forces], axis=-1)
    values = values.reshape(13, len(rows), 2 * (WIDTH + 6))
    return np.asarray((values[:12] - values[12]).transpose(1, 2, 0))


def inertia_of(linearised: Linearised, motions: SmallMotions, wanted: Functionals, shapes: Floats) -> Floats:
    """[value, mode] what the end forces M x of the elements give, for [dof, mode] shapes x."""
    out, mesh = np.zeros((wanted.size, shapes.shape[1])), motions.mesh
    if not (real := wanted.element < len(mesh.member)).any():
        return out
    rows, which = np.unique(wanted.element[real], return_inverse=True)
    dofs = (6 * mesh.elements.blocks[rows].clip(0)[..., None] + np.arange(6)).reshape(len(rows), -1)
    rates = _per_end_force(linearised, motions, rows) @ _element_masses(motions, rows)
    weights = (wanted.weights[real].reshape(len(which), 1, -1) @ rates[which])[:, 0]
    np.add.at(out, wanted.row[real], (weights[:, None] @ shapes[dofs[which]])[:, 0])
    return out
