"""A bridge description turned into a plain model."""

from functools import partial

from intrados.bridges.arch import build_arch
from intrados.bridges.barrel import build_barrel, on_barrel
from intrados.bridges.beam import build_beam
from intrados.bridges.builder import Builder
from intrados.bridges.deck_loads import on_members
from intrados.bridges.frame import build_frame
from intrados.bridges.walkway import walkway_of
from intrados.errors import Fault, ModelError, SolveError
from intrados.model import AnyBridge, ArchBridge, BarrelBridge, BeamBridge, FrameBridge
from intrados.model.expansion import Expansion, Known
from intrados.numerics.overflow import within_range


def expand(bridge: AnyBridge, known: Known) -> Expansion:
    builder = Builder(known)
    loads = partial(on_members, builder)
    try:
        with within_range():
            match bridge:
                case ArchBridge():
                    build_arch(builder, bridge)
                case FrameBridge():
                    build_frame(builder, bridge)
                case BeamBridge():
                    build_beam(builder, bridge)
                case BarrelBridge():
                    loads = partial(on_barrel, builder, build_barrel(builder, bridge))
    except SolveError as error:
        raise ModelError([Fault(("bridge",), str(error))]) from None
    builder.stop_if_refused()
    parts = builder.tables, builder.origins, loads, builder.checks, builder.asides
    return Expansion("bridge", *parts, walkway_of(builder.deck))
