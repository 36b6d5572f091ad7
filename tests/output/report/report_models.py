"""The model that the report's tests share."""

import builders as b

P = 30.0
ODD = '</script><b id="odd">$x_{$ & {{ 7*7 }} <!-- "é"'


def odd_beam():
    """Simply supported, with a load at its middle. Every name is markup, and one `expect` is missed."""
    nodes = {ODD: [0, 0, 0], "B": [b.L, 0, 0]}
    beam = {ODD: b.member(ODD, "B", section=ODD)}
    reaction = {"analysis": ODD, "load": ODD, "node": ODD, "value": "fz"}
    return b.frame(nodes, beam, {ODD: "hinged", "B": ["uz"]}) | {
        "title": ODD,
        "plane": "xz",
        "materials": {"steel": {"E": b.E, "G": b.G, "alpha": 0.012}},
        "sections": {ODD: b.PLAIN},
        "cases": {ODD: {"loads": [b.point(0.5, ODD, fz=-P)]}, "push": {"loads": [b.nodal("B", fx=-1e4)]}},
        "analyses": {ODD: {"type": "linear"}, "stability": {"type": "buckling", "load": "push", "modes": 2}},
        "outputs": {ODD: reaction | {"expect": P, "tolerance": "1%"}, "loose": reaction | {"expect": 12}},
    }
