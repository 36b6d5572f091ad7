"""A deck on lines of members. It turns with a single line, and spans between several by the lever rule."""

from typing import NamedTuple, NoReturn

import numpy as np

from intrados.analyses.footfall.deck import Deck, DeckMotion, walking_axes
from intrados.analyses.participation import Equilibrium
from intrados.errors import Fault, ModelError, Place
from intrados.fem.structure.structure import Structure
from intrados.loads.table import Loads, loads_of
from intrados.model import LineLoad, Offset
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Floats, Ints, cross, dot, keys, norm, snap, unit

_ALONG, _ACROSS = 600, 40  # intervals between the points at which the motion is taken
_PANELS = 128  # at least, along a line, so that the motion can be taken as linear between their points
_JOINT = 0.01  # of the structure's size: the widest gap between two members that follow one another
_IN_LINE = np.cos(np.radians(60))
_ALIKE = 0.5  # the least ratio of the lengths of two lines, and the least cosine between them
_LEVEL = np.array([1.0, 1.0, 0.0])


class _Line(NamedTuple):
    member: Ints
    backward: Ints  # 1 for a member that is drawn against the line
    points: Floats  # [member, point, 3] at equal steps of each member's parameter, in the line's direction
    stations: Floats  # [member, point] their fractions of the line's length in plan
    length: float


def _points(structure: Structure, member: Ints) -> Floats:
    t = np.tile(np.linspace(0.0, 1.0, _PANELS + 1), (len(member), 1))
    return np.asarray(structure.members.start[member, None] + structure.members.axis(member, t).point)


def _following(points: Floats, gap: float) -> dict[int, int]:
    """For each end that has one, the end that carries on from it. Member m has the ends 2 m and 2 m + 1."""
    from scipy.spatial import KDTree

    ends, outward = points[:, [0, -1]].reshape(-1, 3), points[:, [0, -1]] - points[:, [1, -2]]
    outward = unit(outward.reshape(-1, 3) * _LEVEL)
    a, b = KDTree(ends).query_pairs(gap, output_type="ndarray").T
    step = ends[b] - ends[a]
    ahead = dot(step, outward[a])
    # A neighbouring line may be nearer than the far side of a joint, but it lies to one side.
    aside = norm((step - ahead[:, None] * outward[a]) * _LEVEL)
    meet = (dot(outward[a], outward[b]) < -_IN_LINE) & (a // 2 != b // 2)
    meet &= (ahead >= -1e-3 * gap) & (aside <= np.abs(ahead) + 1e-3 * gap)
    found = dict[int, int]()
    for i in np.flatnonzero(meet)[np.argsort(norm(step[meet]), kind="stable")]:
        if a[i] not in found and b[i] not in found:
            found |= {int(a[i]): int(b[i]), int(b[i]): int(a[i])}
    return found


def _line(member: Ints, points: Floats, entries: list[int]) -> _Line:
    """`entries` are the ends by which the line enters its members."""
    rows, backward = np.divmod(entries, 2)
    own = np.where(backward[:, None, None], points[rows, ::-1], points[rows])
    flat = own.reshape(-1, 3) * _LEVEL
    run = np.append(0.0, np.cumsum(norm(np.diff(flat, axis=0))))
    return _Line(member[rows], backward, own, run.reshape(len(rows), -1) / run[-1], float(run[-1]))


def _chains(count: int, following: dict[int, int]) -> list[list[int]]:
    """Each starts from a free end; a ring, from any."""
    chains, seen = [], set[int]()
    for start in sorted(range(2 * count), key=following.__contains__):
        chain, end = list[int](), start
        while end >= 0 and end // 2 not in seen:
            seen.add(end // 2)
            chain.append(end)
            end = following.get(end ^ 1, -1)
        chains += [chain] if chain else []
    return chains


def _resampled(stations: Floats, values: Floats) -> Floats:
    """[station, ...] from [point, ...] values."""
    order, wanted = np.argsort(stations, kind="stable"), np.linspace(0.0, 1.0, _ALONG + 1)
    place = np.interp(wanted, stations[order], np.arange(len(order)))
    low = np.minimum(place.astype(np.int64), len(order) - 2)
    beyond = (place - low).reshape(-1, *[1] * (values.ndim - 1))
    return np.asarray(values[order[low]] * (1 - beyond) + values[order[low + 1]] * beyond)


def _trapezoid(count: int) -> Floats:
    return np.concatenate([[0.5], np.ones(count - 1), [0.5]])


class MemberDeck(Deck):
    """A strip of this `width`, centred at `y` to the left of the middle of the lines, looking towards +X."""

    def __init__(self, structure: Structure, names: list[str], width: float, y: float, place: Place) -> None:
        self._structure, self._place = structure, place
        self._lines = self._chained(np.array([structure.members.index[name] for name in names]))
        on = np.array([_resampled(one.stations.ravel(), one.points.reshape(-1, 3)) for one in self._lines])
        self._axes = walking_axes(np.gradient(on.mean(axis=0), axis=0, edge_order=2))
        left = self._axes[:, 1]
        order = np.argsort(dot(on, left).mean(axis=1))
        self._lines, on = [self._lines[i] for i in order], on[order]
        middle = (on[0] + on[-1]) / 2
        lines_at, ys = dot(on - middle, left), y + width * np.linspace(-0.5, 0.5, _ACROSS + 1)
        self._refuse_unless_abreast(on, lines_at)
        self._shares, self._arms = self._levers(lines_at, ys), ys[:, None] * left[:, None]
        # [station, point across, 3] On a skew deck the ends of the lines, and so its own, are staggered.
        surface = np.einsum("lsa,lsi->sai", self._shares, on) + self._arms * (len(on) == 1)
        along = dot(np.gradient(surface, axis=0, edge_order=2), self._axes[:, None, 2])
        self._areas = np.abs(along) * np.outer(_trapezoid(_ALONG), _trapezoid(_ACROSS)) * width / _ACROSS
        self.area, self._ys, self._width = float(self._areas.sum()), ys, width

    def _refuse(self, message: str) -> NoReturn:
        raise ModelError([Fault(self._place, message)])

    def _named(self, members: Ints) -> str:
        return few([self._structure.members.names[m] for m in members])

    def _chained(self, member: Ints) -> list[_Line]:
        points, size = _points(self._structure, member), self._structure.size
        if (upright := norm(np.diff(points, axis=1) * _LEVEL).sum(axis=1) < 1e-9 * size).any():
            self._refuse(f"member {self._named(member[upright])} is upright; list only those along the deck")
        lines, heading = [], np.array([1.0, 1e-6, 0.0])
        for chain in _chains(len(member), _following(points, _JOINT * size)):
            line = _line(member, points, chain)
            if (line.points[-1, -1] - line.points[0, 0]) @ heading < 0:
                line = _line(member, points, [end ^ 1 for end in reversed(chain)])
            lines.append(line)
            heading = (lines[0].points[-1, -1] - lines[0].points[0, 0]) * _LEVEL
        return lines

    def _refuse_unless_abreast(self, on: Floats, lines_at: Floats) -> None:
        lines, members = self._lines, self._structure.members
        if len(lines) == 1:
            bars = lines[0].member[members.axial_only[lines[0].member]]
            if len(bars) and not self._structure.plane:
                cause = f"the truss or cable {self._named(bars)} cannot keep a deck from turning"
                self._refuse(f"{cause}; list the members under both its sides")
            return
        lengths = np.array([line.length for line in lines])
        odd = lengths < _ALIKE * lengths.max()
        odd |= (dot(unit(np.diff(on, axis=1) * _LEVEL), self._axes[1:, 2]) < _ALIKE).any(axis=1)
        odd[1:] |= np.diff(lines_at, axis=0).min(axis=1) < 1e-6 * self._structure.size
        if odd.any():
            name = shown(members.names[lines[odd.argmax()].member[0]])
            cause = f"the line of members that starts with {name} does not run beside the others"
            self._refuse(f"{cause}; list only those that run along the deck, from end to end with no gap")

    @staticmethod
    def _levers(lines_at: Floats, ys: Floats) -> Floats:
        """[line, station, point across] each line's share in the motion there, and in a load there."""
        out = np.zeros((*lines_at.shape, len(ys)))
        if len(lines_at) == 1:
            return out + 1
        bay = ((lines_at[..., None] <= ys).sum(axis=0) - 1).clip(0, len(lines_at) - 2)
        station, point = np.indices(bay.shape)
        low, high = lines_at[bay, station], lines_at[bay + 1, station]
        out[bay + 1, station, point] = beyond = (ys - low) / (high - low)
        out[bay, station, point] = 1 - beyond
        return out

    def _offsets(self, m: int, backward: bool) -> list[Offset | None]:
        """Two halves of a crowd on one line, placed so that they have its rotary inertia."""
        if len(self._lines) > 1 or self._structure.plane:
            return [None]
        centre = float(self._areas.sum(axis=0) @ self._ys) / self.area
        axes = self._structure.members.axis(np.array([m]), np.array([[0.5]])).axes[0, 0]
        _, y, z = (axes @ walking_axes(axes[0] * (-1 if backward else 1))[1]).round(12).tolist()
        arms = (centre + side * self._width / 12**0.5 for side in (-1, 1))
        return [Offset(y=arm * y, z=arm * z) for arm in arms]

    def weights(self, pressure: float) -> Loads:
        structure, loads = self._structure, []
        for line, shares in zip(self._lines, self._shares, strict=True):
            carried = np.append(0.0, np.cumsum((shares * self._areas).sum(axis=1)))
            bounds = np.concatenate([[0.0], (np.arange(_ALONG) + 0.5) / _ALONG, [1.0]])
            for m, backward, stations in zip(line.member.tolist(), line.backward, line.stations, strict=True):
                low, high = np.interp(stations[[0, -1]], bounds, carried)
                weight = float(pressure * (high - low) / (np.ptp(stations) * line.length))
                offsets, name = self._offsets(m, bool(backward)), structure.members.names[m]
                fz = -weight / len(offsets)
                loads += [LineLoad(member=name, fz=fz, per="projection", offset=one) for one in offsets]
        return loads_of(structure.model, structure.layout, loads)

    def _along(self, line: _Line, about: Equilibrium, vectors: Floats) -> Floats:
        """[station, mode, 6] the motion of one line."""
        mesh, stations, motions = about.mesh, [], []
        cuts = snap(np.linspace(0.0, 1.0, -(-_PANELS // len(line.member)) + 1))
        edges, row = np.sort(keys(line.member[:, None], cuts).ravel()), np.argsort(line.member)
        for rows in mesh.batches(np.flatnonzero(np.isin(mesh.member, line.member))):
            family, samples, panels, *_ = batch = mesh.sample(rows, edges)
            moves = family.shape_functions(batch, about.state.quaternions[mesh.elements.nodes[rows]])
            own = vectors[:, mesh.elements.blocks[rows, : moves.shape[-1] // 6]]
            own = own.reshape(len(vectors), len(rows), -1)[:, samples.owner]
            motions.append(np.einsum("pgid,mpd->pgmi", moves, own).reshape(-1, len(vectors), 6))
            place = row[np.searchsorted(line.member[row], panels.member)][:, None]
            step = np.abs(line.backward[place] - panels.t) * _PANELS + place * (_PANELS + 1)
            stations.append(np.interp(step.ravel(), np.arange(line.stations.size), line.stations.ravel()))
        return _resampled(np.concatenate(stations), np.concatenate(motions))

    def motion(self, about: Equilibrium, vectors: Floats) -> DeckMotion:
        lines = np.array([self._along(line, about, vectors) for line in self._lines])

        def of_mode(mode: int) -> Floats:
            moved = self._shares.transpose(1, 2, 0) @ lines[:, :, mode, :3].swapaxes(0, 1)
            if len(lines) == 1:
                moved += cross(lines[0, :, None, mode, 3:], self._arms)
            return np.asarray((moved @ self._axes.swapaxes(1, 2)).reshape(-1, 3))

        return DeckMotion(self._areas.ravel(), of_mode)
