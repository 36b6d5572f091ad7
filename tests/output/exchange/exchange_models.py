"""Models with closed-form answers, for the tests of exported files."""

import builders as b

P, RISE = 30.0, 2.0
ODD = "=1+2;\"<&>' é\N{GREEK CAPITAL LETTER OMEGA}/]]>"


def beam(name="beam", case="load"):
    """Simply supported, with a point load at 0.3 in one case and an end thrust of 1 in another."""
    tree = b.frame({"A": [0, 0, 0], "B": [b.L, 0, 0]}, {name: b.member("A", "B", section="deep")}, b.SIMPLE)
    return tree | {
        "plane": "xz",
        "supports": {"A": "hinged", "B": ["uz"]},
        "cases": {case: {"loads": [b.point(0.3, name, fz=-P)]}, "push": {"loads": [b.nodal("B", fx=-1)]}},
        "analyses": {
            "first": {"type": "linear", "neglect": ["shear"]},
            "stability": {"type": "buckling", "load": "push", "modes": 2, "neglect": ["shear"]},
            "ring": {"type": "modal", "neglect": ["shear"]},
        },
        "outputs": {name: {"analysis": "first", "load": case, "node": "A", "value": "fz"}},
    }


AREA, MODULUS, STIFFNESS = 0.2 * 0.45, 0.2 * 0.45**2 / 6, b.E * 0.2 * 0.45**3 / 12


def sag(x):
    """Of `beam`, downwards."""
    near, other = (x, 7.0) if x <= 3 else (b.L - x, 3.0)
    return P * other * near * (b.L**2 - other**2 - near**2) / (6 * STIFFNESS * b.L)


def moment(x):
    return min(0.7 * P * x, 0.3 * P * (b.L - x))


def rolled():
    """A cantilever that an end moment bends into an arc of 1 radian for each unit of the load factor."""
    tree = b.span(b.CANTILEVER, b.nodal("B", my=-b.EI / b.L))
    return tree | {
        "plane": "xz",
        "analyses": {"roll": {"type": "path", "load": "load", "until": {"factor": 1}}},
    }


def staged():
    """A cantilever is built in halves, and loaded at its tip; a truck then crosses it."""
    stages = [{"name": "half", "add": [{"member": "beam", "to": 0.5}]}, {"name": "whole", "add": ["beam"]}]
    stages.append({"name": "loaded", "apply": ["load"]})
    after = {"after": {"analysis": "build"}}
    return b.span(b.CANTILEVER, b.nodal("B", fz=-P)) | {
        "plane": "xz",
        "analyses": {
            "build": {"type": "stages", "stages": stages, "camber": ["beam"]},
            "later": {"type": "modal", **after},
            "truck": {"type": "moving", "lane": ["beam"], "vehicle": {"axles": [P]}},
            "lines": {"type": "influence", "lane": ["beam"]},
        },
        "outputs": {
            "root": {"analysis": "lines", "member": "beam", "at": 0, "value": "My"}
            | {"unit_load": {"member": "beam", "at": 1}}
        },
    }
