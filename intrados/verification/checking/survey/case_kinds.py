"""Tells the kind of load that a case is, by its loads and its name."""

import re
from typing import Literal

import numpy as np

from intrados.model import Camber, Earth, Movement, Strain, Temperature, Wind
from intrados.verification.checking.survey.actions import Action
from intrados.verification.checking.survey.roles import LIVE, is_dead

Kind = Literal[
    "live",
    "wind",
    "wind on traffic",
    "braking",
    "earth",
    "prestress",
    "creep",
    "strain",
    "temperature",
    "gradient",
]
_NO_FORCE = (Temperature, Strain, Movement, Camber)


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![a-z])({pattern})", re.IGNORECASE)


CREEP = _words("creep")
_ACCIDENT = _words("(earth)?quake|seism|collision|accident|centrifugal")
_PRESTRESS, _LASTING = (
    _words("pre.?(stress|tension)|post.?tension|camber|tuning"),
    _words("shrink|creep|jack"),
)
_EARTH, _SURCHARGE = _words("earth|soil|backfill"), _words("surcharge")
_WIND, _ON_TRAFFIC = _words("wind"), _words("wl(?![a-z])|wind.*(live|traffic|vehicle|truck)")
_BRAKING = _words("brak|traction|lf(?![a-z])")


def _free_strain(action: Action) -> Kind:
    """Shrinkage and prestress are often given as a change of temperature."""
    if action.has(Camber) or _PRESTRESS.search(action.name):
        return "prestress"
    if _LASTING.search(action.name) or not action.has(Temperature):
        return "strain"
    return "temperature" if action.loads.strains[:, 0].any() else "gradient"


def _weighs_elsewhere(action: Action) -> bool:
    """On another span, or over a springing."""
    loads = action.loads
    given = np.concatenate([loads.nodes.values[:, 0], loads.members.values.sum(axis=1)])
    if loads.on_shells is not None:
        given = np.concatenate([given, np.pad(loads.on_shells[..., :3].reshape(-1, 3), ((0, 0), (0, 3)))])
    return not action.sizes.any() and bool(given[:, 2].any() and not given[:, [0, 1, 3, 4, 5]].any())


def _is_braking(action: Action) -> bool:
    """A `[bridge]` turns a braking load into line loads, so only the model as it was written tells."""
    written = action.rib.structure.model.to_dict().get("cases", {}).get(action.name, {})
    loads = written.get("loads", ())
    return bool(_BRAKING.search(action.name)) or any(load.get("type") == "braking" for load in loads)


def kind_of(action: Action) -> Kind | None:
    """None if it belongs to no load group."""
    name = action.name
    if all(isinstance(load, _NO_FORCE) for load in action.entries):
        return _free_strain(action)
    if is_dead(action) or _ACCIDENT.search(name):
        return None
    if action.has(Earth) or _EARTH.search(name):
        return None if LIVE.search(name) or _SURCHARGE.search(name) else "earth"
    if _PRESTRESS.search(name):
        return "prestress"
    if action.is_weight or _weighs_elsewhere(action):
        return "live"
    if _ON_TRAFFIC.search(name):
        return "wind on traffic"
    if action.has(Wind) or _WIND.search(name) or action.sizes.argmax() == 1:
        return "wind"
    return "braking" if _is_braking(action) else None
