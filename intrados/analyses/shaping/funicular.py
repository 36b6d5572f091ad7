"""Gives funicular members the shape of their own line of thrust.

A rib that neither bends nor shortens does not move. So each round holds its nodes still, reads what the
rest of the structure puts on them, adds the loads on the rib itself, and draws the line of thrust. The
nodes on the rib move to that line, and the weights of rib and columns change, until all settles.
"""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from intrados.analyses.shaping.thrust_line import NoThrustLineError, ThrustLine, thrust_line
from intrados.elements.family import ELASTIC
from intrados.elements.members import Members
from intrados.errors import Fault, ModelError, SolveError
from intrados.fem.assembly.loading import place
from intrados.fem.solvers.equilibrium import accept
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import Structure, prepare
from intrados.geometry.height_curves import Heights
from intrados.loads.table import Loads
from intrados.model import FunicularAxis, Model, NodeOn, Release
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, Ints, largest, unit

_SETTLED = 1e-10  # of the rise
_ROUNDING = 2e-8  # of the rise: enough, once the rounds stop gaining
_DIVERGED = 1e3  # of the rise
_MOST_ROUNDS = 200
_PROBES = np.linspace(0.0, 1.0, 201)
_SOFTENING = 1e4  # on a post's compliance in bending: nearly a strut, but never a mechanism
_LARGE_COUPLES = 0.002  # of thrust times rise


def shaped(model: Model) -> Structure:
    """The structure, with every funicular axis found."""
    axes = {name: m.axis for name, m in model.members.items() if isinstance(m.axis, FunicularAxis)}
    if not axes:
        return prepare(model)
    prepare(model).refuse_mechanism()
    groups = _groups(model, axes)
    parabola = np.array([[1.0], [0.0], [-1.0]])
    shapes = {name: Heights(np.array([0.0, 1.0]), axis.rise * parabola) for name, axis in axes.items()}
    fraction, last = 0.5, None
    for _ in range(_MOST_ROUNDS):
        structure = prepare(model, shapes)
        _refuse_joined(structure, axes)
        lines = {name: line for group in groups for name, line in _lines(structure, group).items()}
        found = {name: lines[name].heights() for name in axes}
        miss = np.array([(found[n](_PROBES)[0] - shapes[n](_PROBES)[0]) / axes[n].rise for n in axes])
        moved = largest(miss)
        if moved <= _SETTLED or (last is not None and largest(last) <= moved <= _ROUNDING):
            return replace(prepare(model, found), notes=tuple(_notes(lines, axes)))
        if not moved < _DIVERGED:
            break
        if last is not None and (change := miss - last).any():
            # Aitken's rule. Whole steps would swing ever wider under shallow fill.
            fraction = float(np.clip(-fraction * np.vdot(last, change) / np.vdot(change, change), 0.1, 1.0))
        # Corners wait for the end: one that lagged behind its node would leave a sliver of an element.
        shapes = {name: replace(line.heights(fraction), corners=np.empty(0)) for name, line in lines.items()}
        last = miss
    worst = list(axes)[np.abs(miss).max(axis=1).argmax()]
    cause = (
        f"the search for the funicular of {shown(axes[worst].load)} does not settle: the axis still moves by "
        f"{moved:.2g} of its rise. Try a lower rise, or a load with less force along the span"
    )
    raise ModelError([Fault(("members", worst, "axis"), cause)])


def _refuse_joined(structure: Structure, axes: dict[str, FunicularAxis]) -> None:
    """A plate would keep its own shape, and so part from the member."""
    if shells := structure.layout.shells:
        grid, names = shells.grid, structure.members.names
        plates = dict(zip(grid.seams.member.tolist(), grid.plate[grid.seams.row].tolist(), strict=True))
        for name, p in ((names[m], p) for m, p in plates.items() if names[m] in axes):
            cause = f"it lies in plate {shown(grid.surfaces.names[p])}, which cannot follow a funicular"
            raise ModelError([Fault(("members", name, "axis"), f"{cause}; give both the same fixed shape")])


def _groups(model: Model, axes: dict[str, FunicularAxis]) -> list[dict[str, FunicularAxis]]:
    """Members to be held together. One that stands on another is held separately, so that it loads it."""
    near: dict[str, set[str]] = defaultdict(set)
    for member in model.members.values():
        for node in member.nodes:
            near[node].update(member.nodes)
    carriers = {name: node.on for name, node in model.nodes.items() if isinstance(node, NodeOn)}
    under: dict[str, set[str | None]] = {}
    for name in axes:
        unsupported = [end for end in model.members[name].nodes if end not in model.supports]
        under[name] = {carriers.get(node) for end in unsupported for node in near[end]}
    groups: dict[tuple[str, bool], dict[str, FunicularAxis]] = defaultdict(dict)
    for name, axis in axes.items():
        stands = any(other in under[name] and name not in under[other] for other in axes)
        groups[axis.load, stands][name] = axis
    return list(groups.values())


def _carried_nodes(structure: Structure, m: int) -> tuple[Ints, Floats]:
    """The distinct nodes inside a member, and their parameters."""
    alias = structure.skeleton.alias
    found = {n: t for n, (on, t) in structure.layout.carried.items() if on == m and alias[n] == n}
    return np.array(list(found), dtype=np.int64), np.array(list(found.values()))


def _with_soft_posts(structure: Structure, ribs: list[int]) -> Members:
    """A short, fixed column would give a held rib a shear that the slightest sway would release."""
    members, ends = structure.members, structure.skeleton.alias[structure.layout.ends]
    straight = members.flexural.copy()
    straight[list(members.curves)] = False
    softening = np.ones(members.compliance.shape)
    for m in ribs:
        steep = (unit(members.along) @ members.up[m]) ** 2 > 0.5
        posts = np.flatnonzero(straight & steep & np.isin(ends, _carried_nodes(structure, m)[0]).any(axis=1))
        axes = members.start_axes(posts)
        softening[posts, 3 + np.abs(axes @ members.across[m]).argmax(axis=1)] = _SOFTENING
    return replace(members, softening=softening)


def _arriving(structure: Structure, ribs: list[int], loads: Loads) -> Floats:
    """[node, 6] what all else puts on the nodes of `ribs` while those are held. Only forces count."""
    supports, carried = structure.supports, np.concatenate([_carried_nodes(structure, m)[0] for m in ribs])
    if not len(carried):
        return np.zeros(supports.fixed.shape)
    fixed = supports.fixed.copy()
    fixed[carried] = True
    for m in ribs:
        member = structure.model.members[structure.members.names[m]]
        release = member.release or Release()
        # Past a pin the node rotates with whatever else meets there, such as a tie.
        for node, released in zip(member.nodes, (release.start, release.end), strict=True):
            fixed[structure.node(node), : 3 if "My" in released else 6] = True
    layout = replace(structure.layout, members=_with_soft_posts(structure, ribs))
    held = replace(structure, layout=layout, supports=replace(supports, fixed=fixed))
    elsewhere = ~np.isin(loads.members.member, ribs)
    loads = loads._replace(
        nodes=loads.nodes._replace(values=loads.nodes.values * [[1.0], [0.0]]),
        members=loads.members._replace(values=loads.members.values * elsewhere[:, None, None]),
        strains=0 * loads.strains,
        varying=structure.loads(None).varying,
        shell_strains=None,
    )
    first = FirstOrder.as_given(held, ("axial",))
    loading = place(first.mesh, loads)[0]
    solution = accept(first.system, ELASTIC, loads, loading, first.balance(loading, first.active(loading)))
    # A support of the node's own takes its share first.
    return -supports.to_global(supports.to_own(solution.reactions) * ~supports.fixed)


def _lines(structure: Structure, axes: dict[str, FunicularAxis]) -> dict[str, ThrustLine]:
    members, load = structure.members, next(iter(axes.values())).load
    loads = structure.loads(load)
    try:
        arriving = _arriving(structure, [members.index[name] for name in axes], loads)
    except SolveError as error:
        raise SolveError(f"in the search for the funicular of {shown(load)}, {error}") from None
    lines = {}
    for name, axis in axes.items():
        m = members.index[name]
        nodes, at = _carried_nodes(structure, m)
        try:
            lines[name] = thrust_line(members, m, loads.members, at, arriving[nodes], axis.rise)
        except NoThrustLineError as error:
            cause = f"no funicular of {shown(load)} is found at this rise, as {error}"
            cause += "; name another load, or change the shape"
            raise ModelError([Fault(("members", name, "axis", "load"), cause)]) from None
    return lines


def _notes(lines: dict[str, ThrustLine], axes: dict[str, FunicularAxis]) -> list[str]:
    return [
        f"member {shown(name)} is the funicular of the forces in {shown(axes[name].load)}, but couples of "
        f"{line.couples:.1%} of thrust times rise reach it too, and will bend it"
        for name, line in lines.items()
        if line.couples > _LARGE_COUPLES
    ]
