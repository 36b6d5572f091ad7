from intrados.bridges.builder import Builder
from intrados.model.schema import ArchBridge


def build_arch(builder: Builder, bridge: ArchBridge) -> None:
    pass
