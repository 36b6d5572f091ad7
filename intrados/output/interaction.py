"""The table of how rib and deck share the work."""

import math
from contextlib import suppress

import numpy as np

from intrados.analyses.interaction.solve import InteractionResult
from intrados.errors import SolveError
from intrados.model import Model
from intrados.output.table import Cell, Table, heading, without_idle

_POINTS = 9


def sharing_table(model: Model, name: str, result: InteractionResult) -> Table:
    found, alone, note = result.along(_POINTS), [None] * _POINTS, "Moments are sagging, over all ribs."
    noise = 1e-9 * np.abs([found.rib_moment, found.deck_moment, found.couple]).max()
    with suppress(SolveError):
        alone = (result.along(_POINTS, alone=True).rib_moment).tolist()
    with suppress(SolveError):
        share = result.value("rib_wind_share")
        note += f" Of the lateral load, ribs and bracing carry {share:.1%} and the deck {1 - share:.1%}."
    rows: list[list[Cell]] = []
    for i, x in enumerate(found.x.tolist()):
        moments = [found.rib_moment[i], found.deck_moment[i], found.couple[i], alone[i]]
        shares = [found.rib_share[i], found.deck_share[i], found.couple_share[i]]
        cleaned = [None if moment is None else float(moment) * (abs(moment) > noise) for moment in moments]
        rows.append([x, *cleaned, *(None if math.isnan(share) else f"{share:.1%}" for share in shares)])
    unit = heading(model, "My").removeprefix("My")
    columns = [heading(model, "ux")[1:], *(part + unit for part in ("rib", "deck", "couple", "rib alone"))]
    return without_idle(Table(f"Rib and deck: {name}", [*columns, "rib", "deck", "couple"], rows, note), 4)
