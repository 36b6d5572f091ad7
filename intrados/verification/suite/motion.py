"""Moving loads, a hanger that snaps and walkers, against a simple beam's sine modes, in kN and m."""

import math

import numpy as np

from intrados.verification.suite.benchmarks import compared
from intrados.verification.suite.references import PEER, closed_form
from intrados.verification.suite.rows import Benchmark, Group
from intrados.verification.suite.sine_modes import SimpleBeam, hslm_a

MODES, POINTS = 99, 8001
TRAINS = {"HSLM-A1": (18, 18.0, 2.0, 170.0), "HSLM-A10": (11, 27.0, 2.0, 210.0)}
"""The count and the length of the coaches, the length of a bogie, and the axle's load."""
_SOURCES = {
    "moving-force": "Frýba's series, for Yang and Yau's beam under the weight of their vehicle",
    "train-at-resonance": "One mode, with a coach in each period. It is run again with HSLM-A10",
    "hanger-snaps": "A beam under its own weight loses the rod that held up its middle",
    "footbridge": "The first mode in resonance with the walkers of HiVoSS, without their mass (`density`)",
}


def _moving_force() -> list[Benchmark]:
    beam, speed = SimpleBeam(25, 2.87e6 * 2.9, 2.303), 27.78
    drop, _ = beam.crossed(56.4, np.zeros(1), speed, np.linspace(0, 2 * beam.span / speed, POINTS), MODES)
    reference = "Moving force: least uz at midspan, m", closed_form(-drop.max(), PEER)
    return compared("moving-force", _SOURCES["moving-force"], {"drop": reference})


def _train(name: str) -> list[Benchmark]:
    beam, (coaches, length, bogie, load) = SimpleBeam(30, 7.3863e7, 25, 0.01), TRAINS[name]
    offsets, speed = hslm_a(coaches, length, bogie), 3 * length
    times = np.linspace(0, (offsets[-1] + beam.span) / speed + 1, POINTS)
    drop, acceleration = beam.crossed(load, offsets, speed, times, 1)
    title = f"{name} at {3.6 * speed:g} km/h"
    references = {
        "drop": (f"{title}: least uz at midspan, m", closed_form(-drop.max(), PEER)),
        "acceleration": (f"{title}: greatest az, m/s²", closed_form(-acceleration.min(), PEER)),
    }
    changes = {"vehicle": name, "speed": speed}
    return compared("train-at-resonance", _SOURCES["train-at-resonance"], references, changes)


def _snap() -> list[Benchmark]:
    beam, weight, rod = SimpleBeam(30, 4e6, 3, 0.02), 3 * 9.80665, 30e6 * 0.01 / 8
    unheld = 5 * weight * beam.span**4 / (384 * beam.stiffness)
    force = unheld / (1 / rod + beam.span**3 / (48 * beam.stiffness))
    drop = force / rod + beam.released(force, np.linspace(0, 1.5, POINTS), MODES).max()
    reference = "A hanger snaps: least uz at midspan, m", closed_form(-drop, PEER)
    return compared("hanger-snaps", _SOURCES["hanger-snaps"], {"drop": reference})


def _walkers(density: float) -> list[Benchmark]:
    """The frequency is on the plateau, where a walker's force is the whole 280 N."""
    beam = SimpleBeam(50, 2.05e7, 2.5, 0.015)
    count = density * 3 * beam.span
    in_step = 10.8 * math.sqrt(beam.damping * count) if density < 1 else 1.85 * math.sqrt(count)
    peak = beam.at_resonance(0.28 * in_step / beam.span)
    reference = f"Footbridge with {density:g} walkers per m²: acceleration, m/s²", closed_form(peak, PEER)
    return compared("footbridge", _SOURCES["footbridge"], {"acceleration": reference}, density=density)


def group() -> Group:
    found = [
        *_moving_force(),
        *_train("HSLM-A1"),
        *_train("HSLM-A10"),
        *_snap(),
        *_walkers(0.2),
        *_walkers(1),
    ]
    source = (
        "The mesh and the step choose themselves, and so do the modes, except under the trains. Each "
        "expected figure is a sum of sine modes that the suite works out, and none is a print. The axles of "
        "the trains and the walkers' load come from secondary sources, so these test the solver, and not our "
        "reading of the codes."
    )
    return Group("motion", "Moving loads, a snapping hanger and walkers", source, benchmarks=found)
