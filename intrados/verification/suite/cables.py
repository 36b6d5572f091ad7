"""Cables that sag, against Irvine's equations, and a lost hanger, against OpenSeesPy."""

import math

from intrados.verification.suite.benchmarks import compared
from intrados.verification.suite.catenaries import Catenary, loaded_joint, square_net
from intrados.verification.suite.references import closed_form, opensees
from intrados.verification.suite.rows import Benchmark, Group

SPANS = (20, 40, 60, 80)  # at the usual fifth, 100, the strain is 17% and the run rightly warns
_SOURCES = {
    "sagging-stay": "A stay 130 m long between pins, under its own weight",
    "hanging-cable": "O'Brien's cable, with a load at two fifths of its span",
    "heated-cable": "Peyrot and Goulois's cable, from slack to taut as its low end moves out (`span`)",
    "cable-net": "Saafan's net of twelve cables. By symmetry, the equations have two unknowns",
    "hanger-loss": "A tied arch loses the second of seven hangers, with an amplification of 2",
}


def _against(
    file: str, title: str, exact: dict[str, tuple[str, float]], **parameters: float
) -> list[Benchmark]:
    references = {key: (f"{title}: {words}", closed_form(value)) for key, (words, value) in exact.items()}
    return compared(file, _SOURCES[file], references, None, **parameters)


def _stay() -> list[Benchmark]:
    pull, lift = Catenary(129.95, 78.5 * 0.004, 195e6 * 0.004).forces(120, -50)
    exact = {
        "pull": ("fx at the low end, kN", -pull),
        "lift": ("fz there, kN", lift),
        "tension": ("N there, kN", math.hypot(pull, lift)),
    }
    return _against("sagging-stay", "Stay", exact)


def _hanging() -> list[Benchmark]:
    left, right = (Catenary(length, 0.04612, 131e6 * 548.4e-6) for length in (125.847, 186.855))
    across, down, pull = loaded_joint(left, right, 304.8, (121.92, 29.276), 35.586)
    exact = {"along": ("ux, m", across), "down": ("uz, m", -down), "pull": ("fx at its start, kN", -pull)}
    return _against("hanging-cable", "Cable with a load", exact)


def _heated(span: float) -> list[Benchmark]:
    pull, lift = Catenary(100, 1, 3e7, 6.5e-6 * 100).forces(span, 60)
    exact = {"pull": ("fx at the low end, lb", pull), "lift": ("fz there, lb", 100 - lift)}
    return _against("heated-cable", f"Heated cable over {span} in", exact, span=span)


def _net() -> list[Benchmark]:
    inner, outer = (Catenary(length, 1.459e-3, 82.737e6 * 146.45e-6) for length in (30.419, 31.76))
    outward, down = square_net(inner, outer, 30.48, 9.144, 35.586)
    exact = {
        "along": ("ux of a crossing, m", outward),
        "across": ("uy, m", outward),
        "down": ("uz, m", -down),
    }
    return _against("cable-net", "Net", exact)


def _lost_hanger() -> list[Benchmark]:
    shown = {
        "tie_moment": "My of the tie there, kN m",
        "neighbour": "N of the next, kN",
        "drop": "uz there, m",
    }
    references = {
        key: (f"Lost hanger: {words}", opensees("lost_hanger", key)) for key, words in shown.items()
    }
    return compared("hanger-loss", _SOURCES["hanger-loss"], references)


def group() -> Group:
    found = [
        *_stay(),
        *_hanging(),
        *(one for span in SPANS for one in _heated(span)),
        *_net(),
        *_lost_hanger(),
    ]
    source = (
        "Each is solved with the default settings. The closed forms are Irvine's equations of the elastic "
        "catenary, whose roots the suite finds without the solver. The data of the three named problems are "
        "as commonly quoted, and were not read in the papers, so the expected figures are recomputed and no "
        "print is cited. Heat is a free strain of the cold length."
    )
    return Group("cables", "Cables and a lost hanger", source, benchmarks=found)
