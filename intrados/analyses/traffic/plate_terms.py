"""The `Functionals` of a structure with plates, which give what a static analysis reads on the same mesh."""

import numpy as np

from intrados.analyses.traffic import functionals
from intrados.analyses.traffic.adjoint import Adjoint
from intrados.analyses.traffic.functionals import PER_END, Functionals, Motions, OnShells
from intrados.analyses.traffic.plate_places import shells_at
from intrados.analyses.traffic.quantity import Quantity, Sections, Spot, containing
from intrados.elements.family import ELASTIC
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.system import State, System
from intrados.fem.results import composite, seams
from intrados.fem.results.composite_section import CompositeSection, composite_section
from intrados.fem.results.plate_recovery import Recovery
from intrados.fem.results.plates import PlateResults, edge_shares
from intrados.fem.results.recovery import SAINT_VENANT, SIGNS, WIDTH, values_at
from intrados.fem.results.shell_cuts import corner_points
from intrados.fem.solvers.equilibrium import Solution, accept
from intrados.loads.table import no_loads
from intrados.model import FREEDOMS, REACTIONS
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.numerics.arrays import Floats, Ints, cross, spin_matrix

_NONE = np.empty(0, dtype=np.int64)


def _without_beams(force: Floats) -> Functionals:
    return Functionals(_NONE, _NONE, np.empty((0, 2, PER_END)), force)


def _each_with_each(count: int, entries: Ints) -> tuple[Ints, Ints]:
    return np.arange(count).repeat(len(entries)), np.tile(entries, count)


def _on_shells(
    count: int,
    rows: Ints,
    ends: Floats | float = 0.0,
    means: Floats | float = 0.0,
    direct: Floats | float = 0.0,
) -> OnShells:
    """From [value, row, ...] weights."""
    parts = zip((ends, means, direct), ((4, 6), (8,), (4,)), strict=True)
    flat = (np.broadcast_to(part, (count, len(rows), *shape)).reshape(-1, *shape) for part, shape in parts)
    return OnShells(*_each_with_each(count, rows), *flat)


def _motions(nodes: Ints, weights: Floats, arms: Floats | float = 0.0) -> Motions:
    """From [value, node, 6] weights."""
    arms = np.broadcast_to(arms, (len(weights), len(nodes), 3)).reshape(-1, 3)
    return Motions(*_each_with_each(len(weights), nodes), arms, weights.reshape(-1, 6))


def loaded_nodes(adjoint: Adjoint) -> Ints:
    return adjoint.mesh.topology.skeleton.alias[adjoint.held.loads.nodes.node] if adjoint.held else _NONE


def on_members(adjoint: Adjoint, weights: Floats, sections: Sections) -> Functionals:
    """As `functionals.on_members`, with the forces of beams in a plate smoothed: see `fem.results.seams`."""
    mesh, found = adjoint.mesh, functionals.on_members(adjoint.mesh, weights, sections)
    element, fraction = containing(mesh, sections)
    segment = mesh.segment[element]
    after, shares = seams.steps(mesh, loaded_nodes(adjoint))
    after, shares = after[segment], shares[segment]
    shares = (
        shares * seams.parabolas(mesh.topology.skeleton.segments.span[segment], sections.t[:, None])[:, 0]
    )
    local = weights[..., :6].copy()
    local[..., 3] += weights[..., SAINT_VENANT]
    axes = mesh.topology.members.axis(sections.member, sections.t[:, None]).axes[:, 0]
    nearest = mesh.elements.nodes[element, (fraction > 0.5).astype(np.int64)]
    axes = adjoint.turned(nearest[:, None].repeat(3, axis=1), axes)
    on_step = ((local * SIGNS).reshape(len(local), -1, 2, 3) @ axes).reshape(local.shape)
    value, section, end = np.nonzero(on_step.any(axis=2)[..., None] & (shares != 0))
    added = np.zeros((2, len(value), 2, PER_END))
    added[0, :, 1, WIDTH:] = added[1, :, 0, WIDTH:] = on_step[value, section] * shares[section, end, None]
    if adjoint.held:  # what the initial load adds is seen on axes that turn
        ends = adjoint.held.balance.forces.ends
        step = ((ends[after - 1, 1] + ends[after, 0]) * shares[..., None]).sum(axis=1)
        turning = np.cross(on_step.reshape(len(local), -1, 2, 3), step.reshape(-1, 2, 3)).sum(axis=2)
        between = np.column_stack([1 - fraction, fraction])[..., None]
        found.weights[..., 9:12] += (turning[:, :, None] * between).reshape(-1, 2, 3)
    return found._replace(
        row=np.append(found.row, np.tile(value * len(element) + section, 2)),
        element=np.concatenate([found.element, after[section, end] - 1, after[section, end]]),
        weights=np.concatenate([found.weights, *added]),
    )


def _reactions(adjoint: Adjoint, nodes: Ints, weights: Floats) -> Functionals:
    """Of [value, node, 6] weights on the reactions: the forces on all that meets there, less the load."""
    mesh, shells, count = adjoint.mesh, adjoint.shells, len(weights)
    nodes, which = np.unique(nodes, return_inverse=True)
    table, number = np.zeros((count, len(nodes) + 1, 6)), np.full(len(mesh.points), -1)
    np.add.at(table.swapaxes(0, 1), which, weights.swapaxes(0, 1))
    number[nodes] = np.arange(len(nodes))
    ends = number[mesh.elements.nodes[: len(mesh.elements.nodes) - len(mesh.grounds)]]
    element, corners = np.flatnonzero((ends >= 0).any(axis=1)), number[shells.grid.nodes]
    rows = np.flatnonzero((corners >= 0).any(axis=1) & shells.standing)
    on_beams, on_corners = np.zeros((count, len(element), 2, PER_END)), table[:, corners[rows]]
    on_beams[..., WIDTH:] = table[:, ends[element]]
    force = (np.abs(table) @ np.repeat([1.0, mesh.topology.size], 3)).max(axis=1)
    terms = _on_shells(count, rows, on_corners, direct=-(on_corners * adjoint.wrenches[rows]).sum(axis=-1))
    entries = *_each_with_each(count, element), on_beams.reshape(-1, 2, PER_END)
    return Functionals(*entries, force, shells=terms if len(rows) else None)


def _picked(names: list[str], among: tuple[str, ...]) -> Floats:
    """[name, among] 1 where they are the same."""
    return np.asarray(np.array(names)[:, None] == np.array(among), dtype=np.float64)


def _at_node(adjoint: Adjoint, names: list[str], node: str) -> Functionals:
    nodes, supports = np.array([adjoint.mesh.topology.node(node)]), adjoint.mesh.topology.supports
    axes = supports.axes(nodes)
    own = (axes.swapaxes(1, 2) * ~supports.by_edges[nodes, None]) @ axes
    found = _reactions(adjoint, nodes, (_picked(names, REACTIONS) @ own).swapaxes(0, 1))
    return found._replace(motions=_motions(nodes, _picked(names, FREEDOMS)[:, None]))


def _of_edge(adjoint: Adjoint, names: list[str], spot: Spot) -> Functionals:
    grid, held, picked = adjoint.shells.grid, adjoint.held, _picked(names, REACTIONS)
    points = grid.points + (held.state.u[: len(grid.points), :3] if held else 0.0)
    shares = edge_shares(adjoint.shells, adjoint.mesh.topology.supports, points)
    nodes, parts, ends = shares[grid.surfaces.index[spot.plate], spot.edge or ""]
    out = _reactions(adjoint, nodes, (picked @ parts).swapaxes(0, 1))
    if not held:
        return out
    forces = np.einsum("nij,nj->ni", parts[:, :3], held.reactions[nodes])  # whose arms change
    forces = np.concatenate([forces, np.tile(-forces.sum(axis=0) / 2, (2, 1))])
    weights = np.pad(forces @ spin_matrix(picked[:, 3:]), ((0, 0), (0, 0), (0, 3)))
    return out._replace(motions=_motions(np.append(nodes, ends), weights))


def _on_plate(adjoint: Adjoint, names: list[str], spot: Spot) -> Functionals:
    shells, (rows, shapes) = adjoint.shells, shells_at(adjoint.shells, spot)
    if names[0] in FREEDOMS:
        weights = _picked(names, FREEDOMS)[:, None] * shapes.reshape(-1, 1) / len(rows)
        motions = _motions(shells.grid.nodes[rows].ravel(), weights, shells.arms[rows].repeat(4, axis=0))
        return _without_beams(np.zeros(len(names)))._replace(motions=motions)
    recovery = Recovery.of(adjoint.mesh.topology)
    shares = np.bincount(recovery.cells[np.searchsorted(shells.rows, rows[0])], shapes[0], len(recovery.node))
    picked, loaded = _picked(names, PLATE_FORCES), loaded_nodes(adjoint)
    means = np.array([recovery.transposed(np.outer(shares, one), loaded) for one in picked])
    used = np.flatnonzero(means.any(axis=(0, 2)))
    force = np.where([name[0] == "M" for name in names], 1.0, 1 / shells.thickness[rows[0]])
    return _without_beams(force)._replace(shells=_on_shells(len(names), used, means=means[:, used]))


def _at_rest(adjoint: Adjoint) -> Solution:
    mesh, loads = adjoint.mesh, no_loads(adjoint.mesh.topology.members)
    system, (loading,) = System(mesh), place(mesh, loads)
    return accept(system, ELASTIC, loads, loading, system.balance(ELASTIC, State.at_rest(mesh), loading))


def _turning(
    held: Solution, cut: CompositeSection, found: composite.Weights, values: Floats
) -> tuple[Floats, Floats]:
    """The [beam, 6] and [4 x row, 6] weights on the motions, as the initial forces move and the cut turns."""
    plates, loads = PlateResults(held), held.loads.on_shells
    points, axes = composite.beam_frames(held, cut.beams, values)
    shift, turn = (found.beams[0] * SIGNS / cut.beams.share[0]).reshape(2, 3) @ axes[0]
    wrenches = cut.of_nodes[..., None] * plates.nodal.ends[cut.rows]
    wrenches += 0.0 if loads is None else cut.of_loads @ loads[cut.rows]
    of_beams = ((values[:, :6] * SIGNS * cut.beams.share[:, None]).reshape(-1, 2, 3) @ axes).reshape(-1, 6)
    force, moment = np.hsplit(np.concatenate([of_beams, wrenches.reshape(-1, 6)]), 2)
    arms = (
        np.concatenate([points, corner_points(held, plates.shells, cut.rows)[0].reshape(-1, 3)]) - points[0]
    )
    out, beams = np.hstack([cross(force, np.broadcast_to(turn, force.shape)), 0 * force]), slice(len(points))
    out[beams, 3:] = np.cross(force, shift + np.cross(turn, arms))[beams] + np.cross(moment[beams], turn)
    out[0, :3] -= out[:, :3].sum(axis=0)
    out[0, 3:] += np.cross(shift, force.sum(axis=0)) + np.cross(
        turn, (moment + cross(arms, force)).sum(axis=0)
    )
    return out[beams], out[len(points) :]


def composite_forces(adjoint: Adjoint, names: list[str], quantity: Quantity) -> Functionals:
    assert quantity.section is not None
    (member,), (t,), (after,) = (part.tolist() for part in quantity.section)
    cut = composite_section(adjoint.mesh.topology, member, t, after, quantity.width)
    sections, state = Sections(*cut.beams[1:4]), adjoint.held or _at_rest(adjoint)
    values = values_at(state, *sections, smooth=False)
    found = [composite.weights_of(state, cut, name.removeprefix("composite_"), values) for name in names]
    beams, ends, loads, means = map(np.array, zip(*found, strict=True))
    weights, motions = np.zeros((len(names), len(values), PER_END)), None
    weights[..., :6] = beams
    if adjoint.held:
        weights[..., 6:12], of_nodes = map(
            np.array, zip(*(_turning(state, cut, one, values) for one in found), strict=True)
        )
        motions = _motions(adjoint.shells.grid.nodes[cut.rows].ravel(), of_nodes)
    out = functionals.on_members(adjoint.mesh, weights, sections)
    return out._replace(
        row=out.row // len(values),
        force=out.force[:: len(values)],
        inside=out.inside and out.inside._replace(row=out.inside.row // len(values)),
        shells=_on_shells(len(names), cut.rows, ends, means, -loads[..., 2]) if len(cut.rows) else None,
        motions=motions,
    )


def off_members(adjoint: Adjoint, names: list[str], quantity: Quantity) -> Functionals:
    """The named values at the node or on the plate where `quantity` is."""
    if quantity.spot is None:
        return _at_node(adjoint, names, quantity.node or "")
    return (_on_plate if quantity.spot.edge is None else _of_edge)(adjoint, names, quantity.spot)


def deflections(nodes: Ints) -> Functionals:
    """`uz` of each."""
    motions = Motions(np.arange(count := len(nodes)), nodes, np.zeros((count, 3)), np.eye(6)[[2] * count])
    return _without_beams(np.zeros(count))._replace(motions=motions)
