"""The pieces of a lane, on each of which an influence line is cubic."""

import numpy as np

from intrados.analyses.traffic.cubics import APART, Lines
from intrados.analyses.traffic.functionals import Inside
from intrados.analyses.traffic.quantity import Sections, for_envelopes
from intrados.elements.members import Members, Neglect
from intrados.elements.torsion import POLAR, SHEAR_Y, SHEAR_Z
from intrados.fem.assembly.division import Division, as_given
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.structure.structure import Structure
from intrados.loads.lanes import AnyRoute, Route, Track
from intrados.numerics.arrays import Bools, Floats, expand

_PIECES = 64  # at least, on a member whose lines are not cubic; the error is then about 1e-7
_GRADED = 4 / _PIECES * 0.8 ** np.arange(1, 24)
# Times the length in which warping dies away. A cubic between each two follows that to 2e-5.
_LAYERED = np.append(-4 * np.log(1 - np.arange(1, 8) / 8), 14.0)


def _twisted(members: Members, neglect: Neglect, track: Track) -> Bools:
    """[member of the track] those that warp, and that its load may twist."""
    out = members.warps[track.member] & ("warping" not in neglect)
    if out.any():
        member, ends = track.member[out], np.tile([0.0, 1.0], (out.sum(), 1))
        axes, constants = members.axis(member, ends).axes, members.torsion_at(member, ends)
        arm = track.offset[out, None] - constants[..., [SHEAR_Y, SHEAR_Z]]
        torque = np.abs(arm[..., 0] * axes[..., 2, 2] - arm[..., 1] * axes[..., 1, 2]).max(axis=1)
        out[out] = ~members.uniform[member] | (torque > 1e-9 * np.sqrt(constants[..., POLAR].max(axis=1)))
    return np.asarray(out)


def _in_layers(members: Members, m: int, span: Floats) -> Floats:
    """Parameters near the ends of these elements, where the lines of a load that twists are not cubic."""
    reach = members.decay(np.full(len(span), m), span)[..., None] * _LAYERED
    inside = (reach > 0) & (reach < 0.4 * np.diff(span)[..., None])
    return np.append((span[..., None] + reach * [[1], [-1]])[inside], span.mean(axis=1))


def _breaks(mesh: Mesh, track: Track, i: int, twisted: bool) -> Floats:
    """Stations on the track's member i, between which lines are cubic, or as good as."""
    members, m = mesh.topology.members, track.plans[i].member
    span = mesh.span[slice(*np.searchsorted(mesh.member, [m, m + 1]))]
    t = [span[:, 0], np.ones(1)]
    if not members.uniform[m] or members.secant[m]:
        widths = np.diff(span)[:, 0]
        counts = np.ceil(widths * _PIECES * (1 - 1e-9)).astype(np.int64)
        element, step = expand(counts)
        t[0] = span[element, 0] + widths[element] * step / counts[element]
        # Where the axis starts upright, lines go as the square root of the station.
        steps = np.abs(np.diff(track.station(i, np.linspace(0, 1, _PIECES + 1))))
        t += [np.abs(end - _GRADED) for end in (0, 1) if steps[-end] < 0.6 * steps[1 - 3 * end]]
    if m in members.tapers:
        t.append(members.breaks.imag[members.breaks.real == m])
    if twisted:
        t.append(_in_layers(members, m, span))
    return track.station(i, np.concatenate(t))


class LanePieces:
    """One lane on a mesh. The lines of values at nodes are cubic between its `breaks`."""

    def __init__(self, mesh: Mesh, route: Route) -> None:
        self.route, members = route, mesh.topology.members
        twisted = ((track, _twisted(members, mesh.neglect, track).tolist()) for track in route.loaded)
        found = [_breaks(mesh, track, *one) for track, flags in twisted for one in enumerate(flags)]
        self.breaks = self._distinct(np.concatenate(found))

    def _distinct(self, stations: Floats) -> Floats:
        stations = np.sort(stations)
        return np.asarray(stations[np.diff(stations, prepend=-np.inf) > APART * self.route.length])

    def stations_of(self, sections: Sections) -> tuple[Floats, Floats]:
        """The station of each; and 1 where its member runs with the lane, -1 against it, 0 if off it."""
        stations, way = np.zeros((2, len(sections.t)))
        for track in self.route.loaded:
            for i in np.flatnonzero(np.isin(track.member, sections.member)).tolist():
                own = sections.member == track.plans[i].member
                stations[own], way[own] = track.station(i, sections.t[own]), 1 if track.forwards[i] else -1
        return stations, way

    def breaks_with(self, stations: Floats) -> Floats:
        after = np.searchsorted(self.breaks[1:-1], stations) + 1
        gaps = np.minimum(stations - self.breaks[after - 1], self.breaks[after] - stations)
        return self._distinct(np.append(self.breaks, stations[gaps > APART * self.route.length]))

    def with_jumps(self, smooth: Lines, steps: Lines, inside: Inside) -> Lines:
        """The lines with a break at each section, and with their `steps` on the part before it."""
        stations, way = self.stations_of(inside.sections)
        breaks = self.breaks_with(stations[way != 0])
        passed = way[:, None] * (stations[:, None] - (breaks[:-1] + breaks[1:]) / 2) > 0
        cubics = smooth.cut(breaks)
        added = steps.cut(breaks) * passed[..., None]
        if np.diff(inside.row).all():
            cubics[inside.row] += added
        else:  # a composite force may have several beams
            np.add.at(cubics, inside.row, added)
        return Lines(cubics, breaks)


def spread(breaks: Floats, fractions: Floats) -> Floats:
    """The stations at these fractions of each piece."""
    return np.asarray(breaks[:-1, None] + np.outer(np.diff(breaks), fractions)).ravel()


def coarsest(structure: Structure, routes: list[AnyRoute], neglect: Neglect) -> Division:
    """First order is exact on any mesh. Short elements serve only to give breaks to lines that need them."""
    members, given = structure.members, as_given(structure)
    divided = np.zeros(len(members.names), dtype=bool)
    for track in (track for route in routes for track in route.loaded):
        cubic = members.uniform[track.member] & ~members.secant[track.member]
        divided[track.member] |= ~cubic | _twisted(members, neglect, track)
    fine = for_envelopes(structure).parts
    return given._replace(parts=np.where(divided[structure.skeleton.segments.member], fine, given.parts))
