"""Each `kind` of member, with the family of elements that models it."""

from intrados.elements.bar import Bar
from intrados.elements.beam.element import Beam
from intrados.elements.members import Kind
from intrados.elements.open_beam.cubic_twist import CubicTwistBeam
from intrados.elements.open_beam.element import OpenBeam
from intrados.elements.spring import Spring

KINDS: dict[str, Kind] = {
    "beam": Kind(Beam(), flexural=True, open_family=OpenBeam(), twisting_family=CubicTwistBeam()),
    "truss": Kind(Bar(), axial_only=True),
    "cable": Kind(Bar(), axial_only=True, tension_only=True),
    "rigid": Kind(Beam(), rigid=True),
    "spring": Kind(Spring(), discrete=True),
}
CONNECTORS = Beam()  # arms, links, and the rotational springs of supports
