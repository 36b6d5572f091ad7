"""A barrel arch, as one curved plate. Its springings lie along Y, whatever its skew."""

import numpy as np

from intrados.bridges import haunches
from intrados.bridges.builder import Builder
from intrados.bridges.deck_loads import on_members
from intrados.bridges.shell_frame import abutment_lines, add_spanning_plate, drift
from intrados.errors import Fault, ModelError, Place
from intrados.geometry.axes import make_curve
from intrados.geometry.curves import Curve
from intrados.model import AnyBridgeLoad, BarrelBridge, FrameDeck, FunicularAxis
from intrados.model.expansion import Tree


def build_barrel(builder: Builder, bridge: BarrelBridge) -> Curve:
    """Returns its centre line."""
    ring = FrameDeck(depth=bridge.depth, haunch=bridge.haunch)
    haunches.check_profile(builder, ring, "")
    if builder.known.plane:
        builder.refuse("type", 'a barrel needs a model in space; remove plane = "xz", or use type = "arch"')
    if isinstance(bridge.axis, FunicularAxis):
        builder.refuse("axis", 'only a rib finds its own shape; use type = "arch", and copy that as a spline')
    if (rise := getattr(bridge.axis, "rise", None)) is not None and rise <= 0:
        builder.refuse("axis.rise", "a barrel rises above its springings; make it greater than zero")
    builder.stop_if_refused()
    sizes = [("width", bridge.width), ("axis.rise", rise), *haunches.sizes(ring, "")]
    builder.check_proportions(bridge.span, sizes)
    builder.stop_if_refused()
    curve = _centre_line(bridge)
    springings = abutment_lines(builder, bridge, "springing", 0.0)
    keys = {"axis": bridge.axis, "edges": dict.fromkeys(("DA", "BC"), bridge.footings)}
    thickness = haunches.thickness(haunches.depths(ring))
    add_spanning_plate(builder, bridge, "barrel", springings, "", thickness=thickness, **keys)
    return curve


def _centre_line(bridge: BarrelBridge) -> Curve:
    chord = bridge.span * np.array([1.0, drift(bridge), 0.0])
    try:
        return make_curve(bridge.axis, np.zeros(3), chord, np.array([0.0, 0.0, 1.0]))
    except ModelError as error:
        raise ModelError(Fault(("bridge", "axis", *one.place), one.message) for one in error.faults) from None


def on_barrel(builder: Builder, curve: Curve, load: AnyBridgeLoad, place: Place) -> list[Tree]:
    """Deck loads are placed by fractions of the plan, and a circular plate counts those of its arc."""

    def on_curve(position: list[float]) -> list[float]:
        # A horseshoe passes twice over a springing, and the road is on the upper part.
        found = curve.at_x(position[0] * float(curve.chord[0]))
        return [float(found[np.abs(found - 0.5).argmin()]), position[1]]

    return [
        {key: on_curve(value) if key in ("from", "to", "at") else value for key, value in part.items()}
        for part in on_members(builder, load, place)
    ]
