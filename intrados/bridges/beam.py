from intrados.bridges.builder import Builder
from intrados.model.schema import BeamBridge


def build_beam(builder: Builder, bridge: BeamBridge) -> None:
    pass
