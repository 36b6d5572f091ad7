"""A steel girder under a narrow slab with nu = 0, for which the theory of composite beams holds."""

from builders import EA, EI, WEIGHT, A, L, frame, member

EC, WIDTH, THICKNESS, HEIGHT, DENSITY = 3e7, 0.4, 0.2, 0.3, 25.0
SLAB_EA, SLAB_EI = EC * WIDTH * THICKNESS, EC * WIDTH * THICKNESS**3 / 12
WET, STEEL = DENSITY * WIDTH * THICKNESS, WEIGHT * A
PAIR = 1 / (1 / EA + 1 / SLAB_EA)
COMPOSITE = EI + SLAB_EI + PAIR * HEIGHT**2
CONCRETE = {"E": EC, "nu": 0, "unit_weight": DENSITY, "creeps": True}


def with_slab(tree, x=L, y=(-WIDTH / 2, WIDTH / 2), **keys):
    corners = {"P": [0, y[0], 0], "Q": [x, y[0], 0], "R": [x, y[1], 0], "S": [0, y[1], 0]}
    slab = {"nodes": list(corners), "material": "concrete", "thickness": THICKNESS, "offset": HEIGHT}
    return tree | {
        "nodes": tree["nodes"] | corners,
        "materials": tree["materials"] | {"concrete": CONCRETE},
        "plates": {"slab": slab | {"divisions": [40, 2]} | keys},
    }


def girder(spans=1, **keys):
    """From A to B, or on to C. A case "top" of 5 per length lies on the slab."""
    names = "ABC"[: spans + 1]
    nodes = {name: [i * L, 0, 0] for i, name in enumerate(names)}
    if spans > 1:
        nodes["B"] = {"on": "girder", "at": 0.5}
    supports = {name: ["ux"] * (name == "A") + ["uy", "uz", "rx"] for name in names}
    tree = frame(nodes, {"girder": member("A", names[-1])}, supports)
    top = {"top": {"loads": [{"type": "pressure", "plate": "slab", "fz": -5 / WIDTH}]}}
    return with_slab(tree, spans * L, **keys) | {"cases": top}


def length(low, high):
    return {"plate": "slab", "from": low, "to": high}


def sag(load, stiffness):
    return -5 * load * L**4 / (384 * stiffness)


def in_girder(stage, value, at=0.5):
    return stage.value(value, member="girder", at=at)


def in_slab(stage, value, at=0.5):
    """The whole width's."""
    return WIDTH * stage.value(value, plate="slab", at=(at, 0.25))
