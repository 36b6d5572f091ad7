from intrados.fem.structure import Structure


def cambered(structure: Structure) -> Structure:
    return structure
