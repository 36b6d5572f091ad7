"""Member loads at the points of panels."""

import numpy as np

from intrados.elements.loading import Densities
from intrados.elements.members import Members
from intrados.geometry.members import Panels
from intrados.geometry.quadrature import Samples
from intrados.loads.series import covered, terms_at
from intrados.loads.table import FOLLOWER, LOCAL, PROJECTED, SHAPED, WEIGHT, MemberLoads
from intrados.numerics.arrays import Ints, dot

_BATCH = 16_384  # pairs of a load and a panel; loads that overlap make as many as the square of their number


def densities(members: Members, loads: MemberLoads, samples: Samples, panels: Panels) -> Densities:
    out = Densities(np.zeros((2, *panels.t.shape, 6)), np.zeros((2, *panels.t.shape, 3, 3)))
    if not len(loads.member):
        return out
    load, panel = covered(loads.member, loads.span, panels)
    for start in range(0, len(load), _BATCH):
        pairs = load[start : start + _BATCH], panel[start : start + _BATCH]
        _add(out, members, loads, samples, panels, pairs)
    return out


def _add(
    out: Densities,
    members: Members,
    loads: MemberLoads,
    samples: Samples,
    panels: Panels,
    pairs: tuple[Ints, Ints],
) -> None:
    load, panel = pairs
    point = panels.t[panel, 0] == panels.t[panel, -1]
    keep = point == (loads.span[load, 0] == loads.span[load, 1])
    load, panel, point = load[keep], panel[keep], point[keep]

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
        share = (members.fraction(member, panels.t[panel[varies]]) - ends[:, :1]) / np.diff(ends)
        rate[varies] += (share * size[varies])[..., None] * np.diff(values[varies], axis=1)
    if (seen := flags[:, PROJECTED]).any():
        square = axes[seen, :, 0] ** 2
        rate[seen, :, :3] *= np.sqrt(square[..., [1, 2, 0]] + square[..., [2, 0, 1]])
    if (local := flags[:, LOCAL]).any():
        rate[local] = (rate[local].reshape(-1, size.shape[1], 2, 3) @ axes[local]).reshape(
            -1, size.shape[1], 6
        )

    sort = flags[:, FOLLOWER].astype(np.int64)
    np.add.at(out.loads, (sort, panel), rate)
    if (aside := loads.offset[load].any(axis=1)).any():
        arm = np.einsum("pk,pgki->pgi", loads.offset[load[aside]], axes[aside, :, 1:])
        np.add.at(out.levers, (sort[aside], panel[aside]), arm[..., None] * rate[aside, :, None, :3])
