"""A whole bridge from a short description."""

from intrados.model.fields import Q
from intrados.model.schema.arches import ArchBridge
from intrados.model.schema.frames import BarrelBridge, BeamBridge, FrameBridge

__all__ = ["AnyBridge"]

AnyBridge = ArchBridge[Q] | FrameBridge[Q] | BeamBridge[Q] | BarrelBridge[Q]
