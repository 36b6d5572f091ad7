from intrados.fem.structure import Structure, prepare
from intrados.model import Model


def shaped(model: Model) -> Structure:
    return prepare(model)
