"""The data of Nettleton's design example 1.16, in kip and ft."""

import math
from typing import Any

from intrados.model import Units
from intrados.verification import nettleton as n

NETTLETON = "Douglas A. Nettleton, with J. S. Torkelson, *Arch Bridges*, Federal Highway Administration"
UNITS = Units(force="kip", length="ft")
IN, KSI = 1 / 12, 144.0
SPAN, RISE, SPACING, PANEL = 425.0, 70.0, 28.0, 32.5
ARCH: dict[str, Any] = {"span": SPAN, "rise": RISE}
E, AREA, INERTIA = 29000 * KSI, 241 * IN**2, 272700 * IN**4
STRUTS: dict[str, Any] = {"rib_inertia": 48100 * IN**4, "strut_inertia": 29200 * IN**4}
WIND, PAIR_INERTIA = 0.6, 656.0
RADIUS, HALF_ANGLE = n.circle_radius(**ARCH), n.circle_half_angle(**ARCH)
HALF_ARC = RADIUS * math.radians(HALF_ANGLE)
ROUNDED_HALF_LENGTH = 1.06 * SPAN / 2
"""His estimate of half a parabolic axis."""
