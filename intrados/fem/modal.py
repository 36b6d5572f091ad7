from intrados.fem.refine import MeshedResult
from intrados.fem.structure import Structure
from intrados.model import Modal, Output


class ModalResult(MeshedResult):
    pass


def analyse(structure: Structure, spec: Modal, outputs: list[Output]) -> ModalResult:
    return ModalResult(0, None, ())


def read(result: ModalResult, output: Output) -> float:
    return 0.0
