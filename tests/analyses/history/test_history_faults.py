"""Input that a history refuses, by the name of the key."""

import pytest
from in_motion import beam, on_beam, run

from intrados import ModelError

LOAD = {"load": "load", "curve": [[0, 1]], "duration": 1, "damping": 0.01}
TRAIN = {"lane": ["beam"], "vehicle": "HSLM-A1", "speed": 50, "damping": 0.01}
WEIGHT = {"type": "self_weight"}


@pytest.mark.parametrize(
    ("history", "words"),
    [
        (LOAD | {"damping": -0.01}, r"h\.damping: must be a share of critical"),
        (LOAD | {"damping": 2}, r"h\.damping.*0\.01 for 1%"),
        (LOAD | {"damping": None}, r"h\.damping"),
        (LOAD | {"duration": 1e9}, r"h\.duration.*limit of 5,000,000 steps"),
        (LOAD | {"duration": 20_000}, r"h\.duration.*limit of 5,000,000 steps"),
        (LOAD | {"duration": None}, r"h\.duration.*needs this key"),
        (LOAD | {"curve": [[1, 1]]}, r"h\.curve.*start at time 0"),
        (LOAD | {"curve": []}, r"h\.curve.*start at time 0"),
        (LOAD | {"curve": [[0, 0], [2, 1], [1, 0]]}, r"h\.curve.*earlier than"),
        (LOAD | {"curve": [[0, 0], [1, 0], [2, 1]]}, r"h\.curve.*zero throughout"),
        (LOAD | {"speed": 3}, r"h\.speed: has no effect"),
        (LOAD | {"remove": "beam"}, "has both load and remove"),
        (LOAD | {"modes": 2, "cutoff": 20}, r"h\.cutoff"),
        ({"damping": 0}, "nothing moves"),
        ({"damping": 0, "remove": "beam", "duration": 1}, r"h\.initial"),
        (TRAIN | {"speed": 1e-6}, r"h\.speed.*limit of 5,000,000 steps"),
        (
            TRAIN | {"vehicle": "HSLM-A", "speed": {"from": 0.02, "to": 0.03}},
            r"h\.speed.*limit of 200,000,000",
        ),
        (TRAIN | {"speed": 0}, r"h\.speed.*greater than zero"),
        (TRAIN | {"speed": "200 km"}, r"h\.speed: must be a speed"),
        (TRAIN | {"speed": []}, r"h\.speed"),
        (TRAIN | {"speed": {"from": 60, "to": 50}}, "swap the two"),
        (TRAIN | {"speed": {"from": 50, "to": 60, "step": 1e-20}}, "limit of 1,000 speeds"),
        (TRAIN | {"duration": 3}, r"h\.duration: has no effect"),
        (TRAIN | {"lane": None}, r"h\.lane.*needs this key"),
        (TRAIN | {"lane": []}, r"h\.lane: is empty"),
        (TRAIN | {"vehicle": "LM1"}, '"LM1" has a uniform load'),
        (TRAIN | {"vehicle": "HS20-truck"}, "a spacing that varies"),
        (TRAIN | {"vehicle": {"axles": [1], "uniform": 2}}, r"vehicle\.uniform"),
        (TRAIN | {"vehicle": {"axles": [1, 1], "spacings": [[1, 2]]}}, "cannot vary"),
        (TRAIN | {"vehicle": {"axles": [1, 1]}}, "2 axles need 1"),
    ],
)
def test_a_faulty_analysis(history, words):
    with pytest.raises(ModelError, match=words):
        run(beam(WEIGHT, **history))


@pytest.mark.parametrize(
    ("history", "output", "words"),
    [
        (TRAIN, on_beam("uz", 0.5, None), r"x\.extreme"),
        (TRAIN, on_beam("uz", 0.5, "min", vehicle="HSLM-A2"), "does not cross"),
        (TRAIN, on_beam("uz", 0.5, "min", speed=60), 'the nearest is "180 km/h"'),
        (LOAD, on_beam("uz", 0.5, "min", speed=60), "no vehicle crosses"),
        (LOAD, on_beam("az", 0.5, "min", amplification=True), r"x\.amplification"),
        (
            {"remove": "beam", "initial": "load", "duration": 1, "damping": 0},
            on_beam("N", 0, "min"),
            "breaks",
        ),
    ],
)
def test_a_faulty_output(history, output, words):
    with pytest.raises(ModelError, match=words):
        run(beam(WEIGHT, outputs={"x": output}, **history))


@pytest.mark.parametrize(
    ("load", "keys", "words"),
    [
        ({"type": "movement", "node": "B", "uz": -0.01}, {}, "cannot follow a curve"),
        ({"type": "temperature", "change": 10}, {"modes": 3}, r"h\.modes.*static part"),
    ],
)
def test_a_load_that_modes_cannot_follow(load, keys, words):
    with pytest.raises(ModelError, match=words):
        run(beam(load, **LOAD, **keys))
