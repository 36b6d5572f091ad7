"""Models as trees, in kN and m, for the tests to vary."""

import tomllib
from pathlib import Path

import numpy as np
from typer.testing import CliRunner

import intrados
from intrados.cli import app
from intrados.fem.solvers import refinement

ROOT = Path(__file__).parent.parent
E, G, WEIGHT, ALPHA = 2e8, 8e7, 78.0, 1.2e-5
A, IY, IZ, J = 0.02, 4e-4, 1.5e-4, 2.5e-4
EA, EI, EIZ, GJ = E * A, E * IY, E * IZ, G * J
L = 10.0
PLAIN = {"material": "steel", "A": A, "Iy": IY, "Iz": IZ, "J": J}
SECTIONS = {
    "plain": PLAIN,
    "soft": PLAIN | {"Asy": 1e-3, "Asz": 6e-4},
    "heavy": {**PLAIN, "A": 3 * A, "Iy": 5 * IY, "Iz": 2 * IZ, "J": 4 * J},
    "deep": {"material": "steel", "shape": "rectangle", "width": 0.2, "depth": 0.45},
    "flat": {"material": "steel", "shape": "rectangle", "width": 0.3, "depth": 0.15},
    "wire": {"material": "steel", "A": 1e-3},
}
_GIRDER = {"material": "steel", "shape": "I", "depth": 0.4, "width": 0.3, "flange": 0.03, "web": 0.02}
_OFF_CENTRE = {"shear_centre": {"y": -0.06, "z": 0.09}, "beta_y": -0.2, "beta_z": 0.15}
_ZED = [[0, 0], [0.2, 0], [0.2, 0.37], [0.45, 0.37], [0.45, 0.4], [0.17, 0.4], [0.17, 0.03], [0, 0.03]]
OPEN_SECTIONS = {
    "open": SECTIONS["soft"] | {"J": 2e-5, "Iw": 4e-6} | _OFF_CENTRE,
    "angle": PLAIN | {"J": 2e-5, "Iw": 0} | _OFF_CENTRE,
    "girder": _GIRDER | {"bottom_width": 0.2},
    "haunch": _GIRDER | {"depth": 0.7, "bottom_width": 0.35},
    "zed": {"material": "steel", "shape": "polygon", "points": _ZED},
}
SIMPLE = {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz"]}
CANTILEVER = {"A": "fixed"}
CLAMPED = {"A": "fixed", "B": "fixed"}
COMPONENTS = ("fx", "fy", "fz", "mx", "my", "mz")


def example_file(name):
    """One of examples/, or a document's worked example."""
    file = ROOT / "examples" / f"{name}.toml"
    return file if file.exists() else ROOT / "intrados/verification/suite/models" / file.name


def example(name):
    return tomllib.loads(example_file(name).read_text(encoding="utf-8"))


def member(first, second, **keys):
    kind = keys.get("kind", "beam")
    section = {} if kind in ("rigid", "spring") else {"section": "plain" if kind == "beam" else "wire"}
    return {"nodes": [first, second], **section, **keys}


def frame(nodes, members, supports, loads=(), **tables):
    """`loads` make the case "load"."""
    return {
        "units": {"force": "kN", "length": "m"},
        "materials": {"steel": {"E": E, "G": G, "unit_weight": WEIGHT, "alpha": ALPHA}},
        "sections": SECTIONS,
        "nodes": nodes,
        "members": members,
        "supports": supports,
        **({"cases": {"load": {"loads": list(loads)}}} if loads else {}),
        **tables,
    }


def span(supports, *loads, end=(L, 0, 0), nodes=None, **keys):
    """The one member "beam", from A at the origin to B."""
    points = {"A": [0, 0, 0], "B": list(end), **(nodes or {})}
    return frame(points, {"beam": member("A", "B", **keys)}, supports, loads)


def with_open_sections(tree):
    """With those of `OPEN_SECTIONS` that its members name."""
    named = str([one.get("section") for one in tree["members"].values()])
    return tree | {
        "sections": tree["sections"] | {k: v for k, v in OPEN_SECTIONS.items() if f"'{k}'" in named}
    }


def nodal(node, **keys):
    return {"type": "nodal", "node": node, **keys}


def point(at, on="beam", **keys):
    return {"type": "point", "member": on, "at": at, **keys}


def line(on="beam", between=None, **keys):
    stretch = {"from": between[0], "to": between[1]} if between else {}
    return {"type": "line", "member": on, **stretch, **keys}


def on(at, carrier="beam"):
    return {"on": carrier, "at": at}


def parabola(rise):
    return {"shape": "parabola", "rise": rise}


def circle(rise):
    return {"shape": "circle", "rise": rise}


def run(tree):
    return intrados.run(intrados.load(tree))


def solve(tree, *neglect):
    """The first-order response to the case "load"."""
    return run(tree | {"analyses": {"first": {"type": "linear", "neglect": neglect}}})["first"]["load"]


def value(response, name, at, side="after", of="beam"):
    return response.value(name, member=of, at=at, side=side)


def assert_close(found, expected, tolerance=1e-9):
    """Equal to within a share of the largest expected figure."""
    np.testing.assert_allclose(found, expected, rtol=0, atol=tolerance * np.abs(expected).max())


def _random_beam(rng, first, second, **keys):
    sections = ["plain", "soft", [[0, "deep"], [0.4, "flat"], [1, "deep"]], [[0, "plain"], [1, "heavy"]]]
    choices = {
        "axis": (parabola, circle)[rng.integers(2)](rng.uniform(-1, 1)),
        "roll": rng.uniform(-180, 180),
        "offset": dict(zip("yz", rng.uniform(-0.3, 0.3, 2).tolist(), strict=True)),
    }
    chosen = {key: choice for key, choice in choices.items() if rng.random() < 0.6}
    up = rng.normal(size=3).tolist()
    return member(first, second, section=sections[rng.integers(4)], up=up, divisions=3, **chosen, **keys)


def random_forces(rng, size, names=COMPONENTS):
    return {name: size * rng.normal() for name in names}


def random_frame(seed, *, cable=True):
    """A space frame with every kind of member, joint and support, and loads that need no vertical."""
    rng = np.random.default_rng(seed)
    places = {"A": (0, 0, 0), "B": (12, 0, 0), "C": (6, 6, 0), "P": (1, 0, 5), "Q": (6, 1, 7)}
    places |= {"R": (11, 0, 5), "S": (1, 3, 6)}
    nodes = {name: (place + rng.uniform(-0.7, 0.7, 3)).tolist() for name, place in places.items()}
    nodes["M"] = on(rng.uniform(0.25, 0.45), "left")
    members = {
        "west": _random_beam(rng, "A", "P"),
        "left": _random_beam(rng, "P", "Q"),
        "right": _random_beam(rng, "Q", "R", hinges=[rng.uniform(0.55, 0.7)]),
        "east": _random_beam(rng, "R", "B"),
        "prop": _random_beam(rng, "M", "B", release={"start": ["My", "Mz"], "end": ["T"]}),
        "post": member("C", "Q", axis=parabola(rng.uniform(-1, 1)), up=[1.0, 0.0, 0.0], divisions=4),
        "arm": member("P", "S", kind="rigid", up=[0.0, 0.0, 1.0]),
        "tie": member("S", "R", kind="truss", up=[0.0, 0.0, 1.0]),
        "stay": member("S", "C", kind="cable" if cable else "truss", up=[0.0, 0.0, 1.0]),
    }
    skew = dict(zip("xyz", rng.uniform(-60, 60, 3).tolist(), strict=True))
    supports = {
        "A": {"fix": ["ux", "uy", "uz", "rx", "ry", "rz"]},
        "B": {"fix": ["ux", "uy", "uz", "rz"], "springs": {"rx": 3e4, "ry": 5e4}},
        "C": {"fix": ["ux", "uz"], "springs": {"uy": 2e4, "rx": 1e4}, "skew": skew},
    }
    forces, aside = COMPONENTS[:3], {"y": 0.2, "z": -0.3}
    trapezoid = {name: (4 * rng.normal(size=2)).tolist() for name in COMPONENTS}
    loads = [
        nodal("Q", **random_forces(rng, 20), offset=rng.normal(size=3).tolist()),
        nodal("M", **random_forces(rng, 20, forces)),
        point(0.37, "west", **random_forces(rng, 20), offset=aside),
        point(0.81, "right", **random_forces(rng, 20), axes="local"),
        point(0.3, "arm", **random_forces(rng, 10)),
        line("left", (0.1, 0.85), **trapezoid, offset=aside),
        line("east", (0.0, 1.0), **random_forces(rng, 3), axes="local", follower=True, offset=aside),
        line("post", (0.0, 1.0), **random_forces(rng, 3, forces)),
        line("tie", (0.2, 0.9), **random_forces(rng, 1, forces)),
        {"type": "temperature", "change": 10.0, "gradient_z": 15.0, "members": ["right", "west"]},
        {"type": "strain", "value": -3e-4 * rng.normal(), "members": ["stay"]},
        {"type": "movement", "node": "C", "ux": 2e-3, "uz": -1e-3},
        {"type": "movement", "node": "A", "uy": 1e-3, "rx": 5e-4, "ry": -3e-4},
    ]
    return frame(nodes, members, supports, loads)


def command(*arguments):
    """Run the command line in this process."""
    return CliRunner().invoke(app, [str(argument) for argument in arguments], catch_exceptions=False)


def halve_everywhere(monkeypatch):
    """Refine as release 9bc28ff did: from the coarsest mesh, and every element each time."""
    monkeypatch.setattr(refinement._Meshes, "is_guided", False)
    monkeypatch.setattr(refinement, "_FEWEST", 0)
