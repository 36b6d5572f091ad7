"""The rib and its loads as the arguments of the summation methods."""

from typing import Any

import numpy as np

from intrados.verification import summation
from intrados.verification.checking.survey.actions import Action
from intrados.verification.checking.survey.forms import Form
from intrados.verification.checking.survey.rib import Rib

NAMES = {"two-hinged": "Geisler's sums", "fixed": "elastic centre"}


def segments(rib: Rib) -> dict[str, Any]:
    """With EI for I, and so a modulus of one. A skew frame is seen along its abutments."""
    samples = rib.samples
    plane = np.array([[1.0, 0.0, 0.0], rib.up])
    (x, y), way = plane @ (samples.points - rib.start).T, plane @ samples.tangent.T
    foreshortened = np.hypot(*way)
    # A skew deck's section is square to the roadway, and so narrower than a cut along the abutments.
    inertia = 1 / samples.compliance[:, 4] / foreshortened
    return {"x": x, "y": y, "ds": samples.length * foreshortened, "inertia": inertia, "span": rib.span}


def weights(action: Action, knees: tuple[float, ...] = ()) -> list[tuple[float, float]]:
    at, sums = action.lumped(action.weights, knees)
    return list(zip((at * action.rib.span).tolist(), sums.tolist(), strict=True))


def summed(rib: Rib, form: Form, **loads: Any) -> summation.PlaneForces:
    method = summation.fixed_arch if form == "fixed" else summation.two_hinged_frame
    return method(**segments(rib), end_height=float(rib.chord @ rib.up), modulus=1.0, **loads)
