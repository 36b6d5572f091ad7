from intrados.bridges.builder import Builder
from intrados.errors import Place
from intrados.model.expansion import Tree
from intrados.model.schema import AnyBridgeLoad


def on_members(builder: Builder, load: AnyBridgeLoad, place: Place) -> list[Tree]:
    return []
