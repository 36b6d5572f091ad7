"""Member loads at the points of panels."""

import numpy as np

from intrados.elements.loading import Densities
from intrados.elements.members import Members
from intrados.geometry.members import Panels
from intrados.geometry.quadrature import Samples
from intrados.loads.series import covered, terms_at
from intrados.loads.table import FOLLOWER, LOCAL, PROJECTED, SHAPED, WEIGHT, MemberLoads
from intrados.numerics.arrays import Bools, Ints, dot

_Pairs = tuple[Ints, Ints, Bools]  # a load, a panel that it acts on, and whether it is a point load
_BATCH = 16_384  # pairs of a load and a panel; loads that overlap make as many as the square of their number


def densities(members: Members, loads: MemberLoads, samples: Samples, panels: Panels) -> Densities:
    out = Densities(np.zeros((2, *panels.t.shape, 6)), np.zeros((2, *panels.t.shape, 3, 3)))
    if not len(loads.member):
        return out
    all_loads, all_panels = covered(loads.member, loads.span, panels)
    for start in range(0, len(all_loads), _BATCH):
        load, panel = all_loads[start : start + _BATCH], all_panels[start : start + _BATCH]
        # A point load acts only on a panel of no length, and a distributed load only on the others.
        point = panels.t[panel, 0] == panels.t[panel, -1]
        keep = point == (loads.span[load, 0] == loads.span[load, 1])
        _add(out, members, loads, samples, panels, (load[keep], panel[keep], point[keep]))
    return out


def _add(
    out: Densities, members: Members, loads: MemberLoads, samples: Samples, panels: Panels, pairs: _Pairs
) -> None:
    load, panel, point = pairs
    values, flags, axes = loads.values[load], loads.flags[load], samples.axes[panel]
    size = np.where(point[:, None], 1.0, samples.length[panel])
    size *= np.where(flags[:, WEIGHT, None], samples.weight[panel], 1.0)
    if (shaped := flags[:, SHAPED]).any():
        terms = terms_at(loads.span[load[shaped]], panels.t[panel[shaped]])
        size[shaped] *= dot(terms, loads.series[load[shaped], None])
    rate = values[:, :1] * size[..., None]
    varies = np.flatnonzero((values[:, 0] != values[:, 1]).any(axis=1))
    if len(varies):
        member = loads.member[load[varies]]
        ends = members.fraction(member, loads.span[load[varies]])
        fraction = (members.fraction(member, panels.t[panel[varies]]) - ends[:, :1]) / np.diff(ends)
        rate[varies] += (fraction * size[varies])[..., None] * np.diff(values[varies], axis=1)
    if (projected := flags[:, PROJECTED]).any():
        square = axes[projected, :, 0] ** 2
        rate[projected, :, :3] *= np.sqrt(square[..., [1, 2, 0]] + square[..., [2, 0, 1]])
    if (local := flags[:, LOCAL]).any():
        rotated = rate[local].reshape(-1, size.shape[1], 2, 3) @ axes[local]
        rate[local] = rotated.reshape(-1, size.shape[1], 6)

    follower = flags[:, FOLLOWER].astype(np.int64)
    np.add.at(out.loads, (follower, panel), rate)
    if (eccentric := loads.offset[load].any(axis=1)).any():
        arm = np.einsum("pk,pgki->pgi", loads.offset[load[eccentric]], axes[eccentric, :, 1:])
        levers = arm[..., None] * rate[eccentric, :, None, :3]
        np.add.at(out.levers, (follower[eccentric], panel[eccentric]), levers)
