from intrados.bridges.builder import Builder
from intrados.model.schema import FrameBridge


def build_frame(builder: Builder, bridge: FrameBridge) -> None:
    pass
